/* NETDATA, which TSO's TRANSMIT writes. */
#include "xlat/base/cleanup.h"
#include "xlat/container/bytes.h"
#include "xlat/container/dataset.h"
#include "xlat/container/library.h"
#include "xlat/container/text.h"

#include <string.h>

enum {
    SEGMENT_HEADER_SIZE = 2,
    SEGMENT_FIRST = 0x80,
    SEGMENT_LAST = 0x40,
    SEGMENT_CONTROL = 0x20,
    SEGMENT_NUMBER = 0x10,
    SEGMENT_UNUSED = 0x0F,
    SEGMENTS_TO_TRUST = 12, /* after damage */

    RUN_SIZE_MAX = 16 * 1024,
    PADDING_MAX = 4096, /* between two transmissions in one file */

    CONTROL_NAME_SIZE = 6,
    RECORD_NUMBER_SIZE = 4,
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

static bool is_segment(const uint8_t header[SEGMENT_HEADER_SIZE], bool is_first)
{
    return header[0] >= SEGMENT_HEADER_SIZE &&
           (header[1] & (SEGMENT_FIRST | SEGMENT_UNUSED)) == (is_first ? SEGMENT_FIRST : 0);
}

/* Reads a logical record. */
static int read_record(struct block_reader *reader, uint64_t offset, struct block *block,
                       struct problem *problem)
{
    *block = (struct block){.offset = offset, .end = offset};
    int result = 0;
    for (bool is_first = true, is_last = false; result == 0 && !is_last; is_first = false) {
        const uint8_t *header = NULL;
        if ((result = block_peek(reader, block->end, SEGMENT_HEADER_SIZE, &header, problem)) < 0) {
            return result;
        }
        if (!is_segment(header, is_first)) {
            return block_damage(problem, block->end, "the chain of NETDATA segments is broken");
        }
        block->is_mark |= is_first && (header[1] & (SEGMENT_CONTROL | SEGMENT_NUMBER));
        block->end += SEGMENT_HEADER_SIZE;
        is_last = header[1] & SEGMENT_LAST;
        result = block_join(reader, block, header[0] - (size_t)SEGMENT_HEADER_SIZE, is_first,
                            is_last, problem);
    }
    return result;
}

static bool unpack_segments(const uint8_t *in, size_t in_size, uint8_t *out, size_t size)
{
    enum {
        CARD_SIZE = 80
    };
    const uint8_t *end = in + in_size;
    while (end - in >= SEGMENT_HEADER_SIZE) {
        /* With a constant step, the next header's address does not wait for this one's length. */
        while (size >= CARD_SIZE && end - in > SEGMENT_HEADER_SIZE + CARD_SIZE + 1 &&
               in[0] == SEGMENT_HEADER_SIZE + CARD_SIZE) {
            memcpy(out, in + SEGMENT_HEADER_SIZE, CARD_SIZE);
            in += SEGMENT_HEADER_SIZE + CARD_SIZE;
            out += CARD_SIZE;
            size -= CARD_SIZE;
        }
        size_t step = in[0] - (size_t)SEGMENT_HEADER_SIZE;
        if (step > size || in[0] > end - in) {
            return false;
        }
        memcpy(out, in + SEGMENT_HEADER_SIZE, step);
        in += SEGMENT_HEADER_SIZE + step;
        out += step;
        size -= step;
    }
    return in == end && size == 0;
}

/* The N of INMR0N; 0 for anything else. */
static int control_number(const uint8_t *record, size_t size)
{
    static const uint8_t prefix[] = {0xC9, 0xD5, 0xD4, 0xD9, 0xF0};
    bool is_named = size >= CONTROL_NAME_SIZE && memcmp(record, prefix, sizeof prefix) == 0;
    return is_named && record[5] > 0xF0 && record[5] <= 0xF9 ? record[5] - 0xF0 : 0;
}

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
        record->size >= CONTROL_NAME_SIZE + 4 ? big32(record->data + CONTROL_NAME_SIZE) : 0;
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
    int result = read_units(xmit, record, CONTROL_NAME_SIZE + 4, &step, problem);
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

static int end_file(struct xmit *xmit, struct problem *problem)
{
    struct dataset dataset = xmit->dataset;
    xmit->dataset.member = NULL;
    return dataset.member ? dataset_end(&dataset, problem) : 0;
}

static int start_file(struct xmit *xmit, uint64_t offset, struct problem *problem)
{
    int result = end_file(xmit, problem);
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
                         read_record,
                         .packing = attributes->format == MEMBER_F ? PACK_BYTES : PACK_RECORD,
                         .unpack = unpack_segments};
    if (file->is_enciphered) {
        member->is_unreadable = true;
        block_damage(problem, offset,
                     "the data set is encrypted; RECEIVE it on the host with its key");
        return dataset_add_gap(&xmit->dataset, problem);
    }
    return 0;
}

static bool starts_transmission(const uint8_t *bytes)
{
    return bytes[0] >= SEGMENT_HEADER_SIZE + CONTROL_NAME_SIZE && is_segment(bytes, true) &&
           (bytes[1] & SEGMENT_CONTROL) &&
           control_number(bytes + SEGMENT_HEADER_SIZE, CONTROL_NAME_SIZE) == 1;
}

/* Returns 1 unless another transmission follows, whose files would otherwise go unnoticed. */
static int check_end(const struct source *source, uint64_t offset, struct problem *problem)
{
    uint8_t rest[PADDING_MAX];
    ssize_t got = source_read(source, rest, sizeof rest, offset, problem);
    for (ssize_t at = 0; at + SEGMENT_HEADER_SIZE + CONTROL_NAME_SIZE <= got; at++) {
        if (starts_transmission(rest + at)) {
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
    switch (control_number(record->data, record->size)) {
    case 1:
        return read_units(xmit, record, CONTROL_NAME_SIZE, &unused, problem);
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

/* Where bytes are lost inside a record, only the next one's header shows it. */
static int check_next(struct xmit *xmit, const struct block *record, struct problem *problem)
{
    struct block_reader *reader = &xmit->reader;
    uint8_t copy[SEGMENT_HEADER_SIZE];
    const uint8_t *header = copy;
    if (window_at_hand(&reader->window, record->end) >= SEGMENT_HEADER_SIZE) {
        block_peek(reader, record->end, SEGMENT_HEADER_SIZE, &header, problem);
    } else {
        ssize_t got = source_read(&reader->source, copy, sizeof copy, record->end, problem);
        if (got < SEGMENT_HEADER_SIZE) {
            return got < 0 ? (int)got : 0;
        }
    }
    return is_segment(header, true)
               ? 0
               : block_damage(problem, record->end, "the chain of NETDATA segments is broken");
}

/* Returns 1 if sound records start here, or INMR06 after some. */
static int resumes_at(struct block_reader *reader, uint64_t offset, struct problem *problem)
{
    bool is_first = true;
    for (int i = 0; i < SEGMENTS_TO_TRUST; i++) {
        const uint8_t *bytes = NULL;
        int result =
            block_peek(reader, offset, SEGMENT_HEADER_SIZE + CONTROL_NAME_SIZE, &bytes, problem);
        if (result < 0 || !is_segment(bytes, is_first)) {
            return result == -EBADMSG ? 0 : result;
        }
        if (bytes[1] & (SEGMENT_CONTROL | SEGMENT_NUMBER)) {
            return control_number(bytes + SEGMENT_HEADER_SIZE, CONTROL_NAME_SIZE) > 0;
        }
        is_first = bytes[1] & SEGMENT_LAST;
        offset += bytes[0];
    }
    return 1;
}

/* Notes the damage, and moves `*offset` to where the chain goes on, or to the end. */
static int skip_damage(struct xmit *xmit, uint64_t *offset, struct problem *problem)
{
    int result = reader_note_damage(&xmit->container->top->damage, problem);
    if (result == 0 && xmit->dataset.member) {
        result = dataset_add_gap(&xmit->dataset, problem);
    }
    while (result == 0 && ++*offset < xmit->reader.source.size) {
        result = resumes_at(&xmit->reader, *offset, problem);
    }
    return result < 0 ? result : 0;
}

/* Makes one block of a fixed record and the sound ones like it that follow in the window. */
static void extend_run(struct xmit *xmit, struct block *record)
{
    const struct dataset *dataset = &xmit->dataset;
    if (!record->is_verbatim || !dataset->member || !dataset->member->spans || dataset->is_unload ||
        dataset->packing != PACK_BYTES || record->size != dataset->member->attributes.lrecl) {
        return;
    }
    const uint8_t *first = record->data - SEGMENT_HEADER_SIZE;
    size_t stride = SEGMENT_HEADER_SIZE + record->size;
    size_t at_hand = size_min(window_at_hand(&xmit->reader.window, record->offset), RUN_SIZE_MAX);
    size_t count = 1;
    while (count * stride + SEGMENT_HEADER_SIZE <= at_hand &&
           memcmp(first + count * stride, first, SEGMENT_HEADER_SIZE) == 0) {
        count++;
    }
    /* Nothing has vouched for the last of them yet. */
    if (count > 2) {
        *record = (struct block){record->offset, record->offset + (count - 1) * stride,
                                 .size = (count - 1) * record->size};
    }
}

static int read_records(struct xmit *xmit, struct problem *problem)
{
    int result = 0;
    for (uint64_t offset = 0; result == 0;) {
        struct block record;
        result = read_record(&xmit->reader, offset, &record, problem);
        if (result == 0 && record.is_mark && record.size > RECORD_NUMBER_SIZE &&
            control_number(record.data, record.size) == 0) {
            result = block_damage(problem, offset, "a control record does not have its name");
        } else if (result == 0 && !record.is_mark) {
            result = xmit->dataset.member
                         ? check_next(xmit, &record, problem)
                         : block_damage(problem, offset, "data comes before INMR03");
        }
        if (result == -EBADMSG) {
            offset = record.end > offset + 256 ? record.end - 256 : offset;
            result = skip_damage(xmit, &offset, problem);
            result = result == 0 && offset >= xmit->reader.source.size ? 1 : result;
        } else if (result == 0) {
            if (!record.is_mark) {
                extend_run(xmit, &record);
            }
            offset = record.end;
            result = record.is_mark ? take_control(xmit, &record, problem)
                                    : dataset_add(&xmit->dataset, &record, problem);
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
    result = result < 0 ? result : end_file(&xmit, problem);
    block_reader_finish(&xmit.reader);
    free(xmit.files);
    return result;
}

static int recognize_xmit(const struct source *source, const uint8_t *head, struct problem *problem)
{
    (void)source;
    (void)problem;
    return starts_transmission(head);
}

const struct container_type container_xmit = {
    .name = "XMIT",
    .skips_descriptors = true,
    .recognize = recognize_xmit,
    .read = read_xmit,
    .read_block = read_record,
    .unpack = unpack_segments,
};
