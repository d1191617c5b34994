/* The data sets of an XMIT file, as TSO's TRANSMIT describes them in its control records. */
#include "xlat/base/cleanup.h"
#include "xlat/container/bytes.h"
#include "xlat/container/dataset.h"
#include "xlat/container/library.h"
#include "xlat/container/netdata.h"
#include "xlat/container/text.h"

#include <string.h>

enum {
    PADDING_MAX = 4096, /* between two transmissions in one file */
    FILES_MAX = 1024,
    DSNAME_SIZE = 128,
    EBCDIC_DOT = 0x4B,
};

enum unit_key {
    KEY_DSNAME = 0x0002,
    KEY_MESSAGE = 0x0028,
    KEY_BLKSIZE = 0x0030,
    KEY_LRECL = 0x0042,
    KEY_RECFM = 0x0049,
    KEY_FROM_NODE = 0x1011,
    KEY_FROM_USER = 0x1012,
    KEY_FROM_TIME = 0x1024,
    KEY_UTILITY = 0x1028,
};

/* What the INMR02 records say about one file. */
struct description {
    uint8_t name[DSNAME_SIZE];
    size_t name_size;
    uint32_t lrecl;
    uint32_t blksize;
    uint8_t recfm;
    bool is_described;
    bool is_message;
    bool is_library;
    bool is_enciphered;
};

struct xmit {
    struct container *container;
    struct block_reader reader;
    struct description *files;
    size_t described; /* the highest file number so far */
    size_t started;
    struct dataset dataset; /* without a member before the first INMR03 */
};

static uint32_t number_of(struct raw_name value)
{
    uint32_t number = 0;
    for (size_t i = 0; i < value.size; i++) {
        number = number << 8 | value.bytes[i];
    }
    return number;
}

static bool is_word(struct raw_name value, const char *word)
{
    char text[16];
    text_clean(text, sizeof text, value.bytes, value.size, true);
    return !strcmp(text, word);
}

/* YYYYMMDDhhmmss, or more or less of it. */
static struct date date_of_digits(struct raw_name value)
{
    uint8_t text[] = "00000101000000";
    text_from_ebcdic(text, value.bytes, size_min(value.size, sizeof text - 1));
    return date_at(
        date_of_day(text_number(text, 4), text_number(text + 4, 2), text_number(text + 6, 2)),
        text_number(text + 8, 2), text_number(text + 10, 2), text_number(text + 12, 2));
}

static void take_value(struct member *top, struct description *file, unsigned key,
                       struct raw_name value)
{
    switch (key) {
    case KEY_DSNAME:
        if (file->name_size + 1 + value.size <= DSNAME_SIZE) {
            if (file->name_size > 0) {
                file->name[file->name_size++] = EBCDIC_DOT;
            }
            memcpy(file->name + file->name_size, value.bytes, value.size);
            file->name_size += value.size;
        }
        break;
    case KEY_BLKSIZE:
        file->blksize = number_of(value);
        break;
    case KEY_LRECL:
        file->lrecl = number_of(value) <= BLOCK_SIZE_MAX ? number_of(value) : 0;
        break;
    case KEY_RECFM:
        file->recfm = value.size ? value.bytes[0] : 0;
        break;
    case KEY_UTILITY:
        file->is_library |= is_word(value, "IEBCOPY");
        file->is_enciphered |= is_word(value, "AMSCIPHR");
        break;
    case KEY_FROM_NODE:
    case KEY_FROM_USER:
        reader_note_fact(top, key == KEY_FROM_NODE ? "sent from" : "sent by", value);
        break;
    case KEY_FROM_TIME:
        top->changed = date_of_digits(value);
        break;
    default:
        break;
    }
}

static int read_units(struct xmit *xmit, const struct block *record, size_t at,
                      struct description *file, struct problem *problem)
{
    while (at + 4 <= record->size) {
        unsigned key = big16(record->data + at);
        unsigned count = big16(record->data + at + 2);
        file->is_message |= key == KEY_MESSAGE;
        for (at += 4; count > 0; count--) {
            size_t size = at + 2 <= record->size ? big16(record->data + at) : record->size;
            if (at + 2 + size > record->size) {
                return block_damage(problem, record->offset,
                                    "a text unit runs past the end of its control record");
            }
            take_value(xmit->container->top, file, key,
                       (struct raw_name){record->data + at + 2, size, true});
            at += 2 + size;
        }
    }
    return 0;
}

/* Each step that the file went through has an INMR02. The first describes the data set itself. */
static int describe_file(struct xmit *xmit, const struct block *record, struct problem *problem)
{
    size_t number =
        record->size >= NETDATA_NAME_SIZE + 4 ? big32(record->data + NETDATA_NAME_SIZE) : 0;
    if (number == 0 || number > FILES_MAX) {
        return block_damage(problem, record->offset, "a file's number is not from 1 to %d",
                            FILES_MAX);
    }
    if (number > xmit->described) {
        struct description *files = reallocarray(xmit->files, number, sizeof *files);
        if (!files) {
            return -ENOMEM;
        }
        memset(files + xmit->described, 0, (number - xmit->described) * sizeof *files);
        xmit->files = files;
        xmit->described = number;
    }
    struct description step = {.is_described = true};
    int result = read_units(xmit, record, NETDATA_NAME_SIZE + 4, &step, problem);
    struct description *file = &xmit->files[number - 1];
    if (!file->is_described) {
        *file = step;
    } else if (file->name_size == 0) {
        memcpy(file->name, step.name, step.name_size);
        file->name_size = step.name_size;
    }
    file->is_library |= step.is_library;
    file->is_enciphered |= step.is_enciphered;
    return result;
}

static int start_file(struct xmit *xmit, uint64_t offset, struct problem *problem)
{
    int result = dataset_end(&xmit->dataset, problem);
    if (result < 0) {
        return result;
    }
    if (xmit->started >= xmit->described || !xmit->files[xmit->started].is_described) {
        return block_damage(problem, offset, "a file starts that no INMR02 record describes");
    }
    const struct description *file = &xmit->files[xmit->started++];
    struct raw_name name = {file->name, file->name_size, true};
    if (file->is_message || name.size == 0) {
        name = raw_name_of(file->is_message ? "message" : "data");
    }
    struct container *container = xmit->container;
    struct member *member = NULL;
    if ((result = reader_add(container, container->top, name, &member, problem)) < 0) {
        return result;
    }
    struct member_attributes *attributes = &member->attributes;
    attributes->lrecl = file->lrecl;
    attributes->blksize = file->blksize;
    /* Until an unload or a cipher is undone, the records are not the data set's own. */
    library_set_recfm(attributes, file->is_library || file->is_enciphered ? 0 : file->recfm);
    attributes->lrecl += attributes->format == MEMBER_V && file->lrecl ? DESCRIPTOR_SIZE : 0;
    xmit->dataset =
        (struct dataset){container,
                         member,
                         container->source,
                         netdata_read_record,
                         .packing = attributes->format == MEMBER_F ? PACK_BYTES : PACK_RECORD,
                         .unpack = netdata_unpack};
    if (file->is_enciphered) {
        member->is_unreadable = true;
        block_damage(problem, offset,
                     "the data set is encrypted; RECEIVE it on the host with its key");
        return dataset_add_gap(&xmit->dataset, problem);
    }
    return 0;
}

/* Returns 1 unless another transmission follows, whose files would otherwise go unnoticed. */
static int check_end(const struct source *source, uint64_t offset, struct problem *problem)
{
    uint8_t rest[PADDING_MAX];
    ssize_t got = source_read(source, rest, sizeof rest, offset, problem);
    for (ssize_t at = 0; at + NETDATA_START_SIZE <= got; at++) {
        if (netdata_starts(rest + at)) {
            return block_damage(problem, offset + (uint64_t)at,
                                "another transmission starts here; split the file to read it");
        }
    }
    return got < 0 ? (int)got : 1;
}

/* Returns 1 at INMR06. */
static int take_control(struct xmit *xmit, const struct block *record, struct problem *problem)
{
    struct description unused = {0};
    switch (netdata_control_number(record->data, record->size)) {
    case 1:
        return read_units(xmit, record, NETDATA_NAME_SIZE, &unused, problem);
    case 2:
        return describe_file(xmit, record, problem);
    case 3:
        return start_file(xmit, record->offset, problem);
    case 6:
        return xmit->started < xmit->described
                   ? block_damage(problem, record->offset, "a file that was announced is missing")
                   : check_end(&xmit->container->source, record->end, problem);
    default:
        return 0;
    }
}

/* Notes the damage, and moves the record's `end` past it. Returns 1 if nothing sound follows. */
static int take_damage(struct xmit *xmit, struct block *record, struct problem *problem)
{
    int result = reader_note_damage(&xmit->container->top->damage, problem);
    if (result == 0 && xmit->dataset.member) {
        result = dataset_add_gap(&xmit->dataset, problem);
    }
    result = result < 0 ? result : netdata_skip_damage(&xmit->reader, record, problem);
    return result < 0 ? result : record->end >= xmit->reader.source.size;
}

static int take_data(struct xmit *xmit, struct block *record, struct problem *problem)
{
    struct dataset *dataset = &xmit->dataset;
    if (!dataset->member) {
        block_damage(problem, record->offset, "data comes before INMR03");
        return take_damage(xmit, record, problem);
    }
    if (dataset->member->spans && !dataset->is_unload && dataset->packing == PACK_BYTES &&
        record->size == dataset->member->attributes.lrecl) {
        netdata_join_run(&xmit->reader, record);
    }
    return dataset_add(dataset, record, problem);
}

static int read_records(struct xmit *xmit, struct problem *problem)
{
    int result = 0;
    for (struct block record = {0}; result == 0;) {
        result = netdata_check_record(&xmit->reader, record.end, &record, problem);
        if (result == -EBADMSG) {
            result = take_damage(xmit, &record, problem);
        } else if (result == 0) {
            result = record.is_mark ? take_control(xmit, &record, problem)
                                    : take_data(xmit, &record, problem);
        }
    }
    return result < 0 ? result : 0;
}

static int read_xmit(struct container *container, struct problem *problem)
{
    struct xmit xmit = {.container = container};
    block_reader_init(&xmit.reader, &container->source);
    int result = read_records(&xmit, problem);
    if (result == -EBADMSG) {
        result = reader_note_damage(&container->top->damage, problem);
    }
    result = result < 0 ? result : dataset_end(&xmit.dataset, problem);
    block_reader_finish(&xmit.reader);
    free(xmit.files);
    return result;
}

static int recognize_xmit(const struct source *source, const uint8_t *head, struct problem *problem)
{
    (void)source;
    (void)problem;
    return netdata_starts(head);
}

const struct container_type container_xmit = {
    .name = "XMIT",
    .skips_descriptors = true,
    .recognize = recognize_xmit,
    .read = read_xmit,
};
