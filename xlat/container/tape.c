/* The data sets of a tape, with standard labels or with none. */
#include "xlat/base/cleanup.h"
#include "xlat/container/aws.h"
#include "xlat/container/dataset.h"
#include "xlat/container/library.h"
#include "xlat/container/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    LABEL_SIZE = 80,
    LABEL_NAME_SIZE = 17,
    BLOCK_COUNT_MODULUS = 1000000,
    DAMAGE_COST = 2 * 1024 * 1024, /* a block that does not expand takes time too */
    FIRST_YEAR = 1965,             /* MVS 3.8 leaves the century blank to this day */
};

/* What comes next. */
enum stage {
    STAGE_HEADER, /* labels, or the mark that closes the tape */
    STAGE_DATA,
    STAGE_TRAILER,
    STAGE_END,
};

struct tape {
    struct container *container;
    struct block_reader reader;
    bool is_labelled;
    bool is_ansi;
    enum stage stage;
    uint64_t blocks;      /* since the last mark */
    uint64_t data_blocks; /* of the data set whose trailer is being read */
    bool has_trailer;
    bool is_lost; /* after damage, until a mark or a label */
    unsigned position;
    struct dataset dataset; /* without a member between data sets */
};

/* Writes a label in ASCII; all zeros for a block that cannot be one. */
static void read_label(const struct tape *tape, const struct block *block,
                       uint8_t label[LABEL_SIZE])
{
    memset(label, 0, LABEL_SIZE);
    if (block->size == LABEL_SIZE && tape->is_ansi) {
        memcpy(label, block->data, LABEL_SIZE);
    } else if (block->size == LABEL_SIZE) {
        text_from_ebcdic(label, block->data, LABEL_SIZE);
    }
}

static bool is_label(const uint8_t *label, const char *name)
{
    return memcmp(label, name, strlen(name)) == 0;
}

static struct raw_name field(const uint8_t *label, size_t at, size_t size)
{
    while (size > 0 && label[at + size - 1] == ' ') {
        size--;
    }
    return (struct raw_name){label + at, size, false};
}

/* cYYDDD */
static struct date read_date(const uint8_t *text)
{
    int year = text_number(text + 1, 2);
    int century = text_number(text, 1);
    if (year < 0) {
        return (struct date){0};
    }
    year += century >= 0 ? 2000 + 100 * century : 1900 + year < FIRST_YEAR ? 2000 : 1900;
    return date_of_ordinal(year, text_number(text + 3, 3));
}

static int start_dataset(struct tape *tape, struct raw_name label_name, struct problem *problem)
{
    int result = dataset_end(&tape->dataset, problem);
    uint8_t name[16 + LABEL_NAME_SIZE];
    size_t size = (size_t)snprintf((char *)name, 16, "%04u-", ++tape->position);
    memcpy(name + size, label_name.bytes, label_name.size);
    struct raw_name whole = {name, label_name.size ? size + label_name.size : size - 1, false};
    struct container *container = tape->container;
    struct member *member = NULL;
    if (result < 0 ||
        (result = reader_add(container, container->top, whole, &member, problem)) < 0) {
        return result;
    }
    member->attributes.format = MEMBER_U;
    member->attributes.system = tape->is_ansi ? MEMBER_OF_VMS : MEMBER_OF_MVS;
    tape->dataset = (struct dataset){container, member, container->source, aws_read_block,
                                     .packing = PACK_RECORD};
    return 0;
}

static int note_other_volume(struct tape *tape, uint64_t offset, const char *verb,
                             struct problem *problem)
{
    block_damage(problem, offset, "the data set %s another volume, and only a part is on this tape",
                 verb);
    return dataset_add_gap(&tape->dataset, problem);
}

static int take_hdr1(struct tape *tape, const uint8_t *label, uint64_t offset,
                     struct problem *problem)
{
    /* That of a tape that has been labelled and never written. */
    if (is_label(label, "HDR1000000000000000000000000000")) {
        tape->stage = STAGE_END;
        return 0;
    }
    int result = start_dataset(tape, field(label, 4, LABEL_NAME_SIZE), problem);
    if (result < 0) {
        return result;
    }
    struct member *member = tape->dataset.member;
    member->created = member->changed = read_date(label + 41);
    reader_note_fact(member, "data set number", field(label, 31, 4));
    return tape->position == 1 && text_number(label + 27, 4) > 1
               ? note_other_volume(tape, offset, "begins in", problem)
               : 0;
}

static void take_hdr2(struct tape *tape, const uint8_t *label)
{
    struct member_attributes *attributes = &tape->dataset.member->attributes;
    int blksize = text_number(label + 5, 5);
    int lrecl = text_number(label + 10, 5);
    blksize = blksize > 0 || tape->is_ansi ? blksize : text_number(label + 71, 9);
    attributes->blksize = blksize > 0 ? (uint32_t)blksize : 0;
    attributes->lrecl = lrecl > 0 ? (uint32_t)lrecl : 0;
    bool is_ansi_variable = tape->is_ansi && label[4] == 'D';
    attributes->format = label[4] == 'F' && lrecl > 0          ? MEMBER_F
                         : label[4] == 'V' || is_ansi_variable ? MEMBER_V
                                                               : MEMBER_U;
    if (attributes->format != MEMBER_U) {
        attributes->blocked = label[38] == 'B' || label[38] == 'R';
        attributes->spanned = label[38] == 'S' || label[38] == 'R';
    }
    attributes->control = label[36] == 'A'                     ? MEMBER_ASA
                          : label[36] == 'M' && !tape->is_ansi ? MEMBER_MACHINE
                                                               : MEMBER_NO_CONTROL;
    tape->dataset.packing = is_ansi_variable ? PACK_ANSI : library_packing(attributes);
}

static int take_trailer(struct tape *tape, const uint8_t *label, uint64_t offset,
                        struct problem *problem)
{
    tape->has_trailer = true;
    if (is_label(label, "EOV1")) {
        return note_other_volume(tape, offset, "goes on in", problem);
    }
    int count = text_number(label + 54, 6);
    if (count > 0 && (uint64_t)count != tape->data_blocks % BLOCK_COUNT_MODULUS) {
        tape->dataset.has_hidden_gap = !tape->dataset.member->damage;
        block_damage(problem, offset, "the label counts %d blocks, but the data set has %" PRIu64,
                     count, tape->data_blocks);
        return dataset_add_gap(&tape->dataset, problem);
    }
    return 0;
}

static int note_damage(struct tape *tape, const struct problem *problem)
{
    int result =
        tape->dataset.member && !tape->has_trailer ? dataset_add_gap(&tape->dataset, problem) : 0;
    return result < 0 ? result : reader_note_damage(&tape->container->top->damage, problem);
}

static int take_data(struct tape *tape, const struct block *block, struct problem *problem)
{
    int result = tape->dataset.member ? 0 : start_dataset(tape, raw_name_of(""), problem);
    if (result == 0 && tape->is_lost) {
        problem_set(problem, EBADMSG, "%s", tape->container->top->damage);
        result = reader_note_damage(&tape->dataset.member->damage, problem);
    }
    return result < 0 ? result : dataset_add(&tape->dataset, block, problem);
}

static int take_block(struct tape *tape, const struct block *block, struct problem *problem)
{
    if (!tape->is_labelled || (tape->stage == STAGE_DATA && !tape->is_lost)) {
        return take_data(tape, block, problem);
    }
    uint8_t label[LABEL_SIZE];
    read_label(tape, block, label);
    if (is_label(label, "HDR1")) {
        tape->stage = STAGE_HEADER;
        tape->is_lost = tape->has_trailer = false;
        return take_hdr1(tape, label, block->offset, problem);
    }
    if (tape->dataset.member && (is_label(label, "EOF1") || is_label(label, "EOV1"))) {
        tape->stage = STAGE_TRAILER;
        tape->is_lost = false;
        return take_trailer(tape, label, block->offset, problem);
    }
    if (tape->stage == STAGE_DATA) {
        return take_data(tape, block, problem);
    }
    static const char *const groups[] = {"VOL", "UVL", "HDR", "UHL", "EOF", "EOV", "UTL"};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        if (is_label(label, groups[i])) {
            if (is_label(label, "HDR2") && tape->dataset.member && !tape->dataset.member->spans) {
                take_hdr2(tape, label);
            }
            return 0;
        }
    }
    /* A file with no labels follows. It is given as on an unlabelled tape. */
    int result = 0;
    if (tape->dataset.member && !tape->has_trailer) {
        block_damage(problem, block->offset, "a label or a tape mark is missing");
        result = note_damage(tape, problem);
    }
    if (result == 0 && (tape->stage == STAGE_TRAILER || !tape->dataset.member)) {
        result = start_dataset(tape, raw_name_of(""), problem);
        tape->is_labelled = tape->container->top->damage != NULL;
    }
    tape->stage = STAGE_DATA;
    tape->has_trailer = false;
    return result < 0 ? result : take_data(tape, block, problem);
}

static int take_mark(struct tape *tape, uint64_t offset, struct problem *problem)
{
    bool is_empty = tape->blocks == 0 && !tape->is_lost;
    tape->data_blocks = tape->blocks;
    tape->blocks = 0;
    tape->is_lost = false;
    if (!tape->is_labelled) {
        tape->position += offset == 0;
        tape->stage = is_empty && offset > 0 ? STAGE_END : STAGE_DATA;
        return dataset_end(&tape->dataset, problem);
    }
    if (tape->stage == STAGE_DATA || (tape->stage == STAGE_HEADER && tape->dataset.member)) {
        tape->stage++;
        return 0;
    }
    int result = 0;
    if (tape->stage == STAGE_TRAILER && !tape->has_trailer) {
        block_damage(problem, offset, "the data set has no EOF1 label, so it may not be whole");
        result = note_damage(tape, problem);
    }
    tape->stage = is_empty && tape->stage == STAGE_HEADER ? STAGE_END : STAGE_HEADER;
    return result < 0 ? result : dataset_end(&tape->dataset, problem);
}

static void take_first(struct tape *tape, const struct block *block)
{
    uint8_t label[LABEL_SIZE];
    tape->is_ansi = block->size == LABEL_SIZE && is_label(block->data, "VOL1");
    read_label(tape, block, label);
    tape->is_labelled = is_label(label, "VOL1");
    if (tape->is_labelled) {
        reader_note_fact(tape->container->top, "volume", field(label, 4, 6));
        reader_note_fact(tape->container->top, "owner", field(label, 41, 10));
    }
}

static int take_next(struct tape *tape, struct block *block, struct problem *problem)
{
    uint64_t offset = block->end;
    const struct dataset *dataset = &tape->dataset;
    tape->reader.skims = tape->stage == STAGE_DATA && dataset->member && dataset->member->spans &&
                         dataset->packing == PACK_BYTES;
    int result = aws_check_block(&tape->reader, offset, block, problem);
    size_t cost = result == -EBADMSG ? DAMAGE_COST : block->is_verbatim ? 0 : block->size;
    if (result == -EBADMSG) {
        tape->is_lost = true;
        tape->blocks++;
        result = note_damage(tape, problem);
    } else if (result == 0 && block->is_mark) {
        result = take_mark(tape, offset, problem);
    } else if (result == 0) {
        if (offset == 0) {
            take_first(tape, block);
        }
        tape->blocks++;
        result = take_block(tape, block, problem);
    }
    return result < 0 ? result
                      : workspace_count_expansion(tape->container->workspace, cost, problem);
}

static int read_tape(struct container *container, struct problem *problem)
{
    struct tape tape = {.container = container};
    block_reader_init(&tape.reader, &container->source);
    struct block block = {0};
    int result = 0;
    while (result == 0 && tape.stage != STAGE_END && block.end < container->source.size) {
        result = take_next(&tape, &block, problem);
    }
    if (result == 0 && tape.stage != STAGE_END && (tape.dataset.member || tape.blocks > 0)) {
        result = block_damage(problem, block.end, "the file is cut short");
    }
    result = result == -EBADMSG ? note_damage(&tape, problem) : result;
    result = result < 0 ? result : dataset_end(&tape.dataset, problem);
    /* Marks take 6 bytes each, and a blank label's group has one. */
    if (tape.stage == STAGE_END && container->source.size - block.end > LABEL_SIZE) {
        char text[64];
        snprintf(text, sizeof text, "%" PRIu64 " bytes", container->source.size - block.end);
        reader_note_fact(container->top, "after the closing tape marks", raw_name_of(text));
    }
    block_reader_finish(&tape.reader);
    return result;
}

const struct container_type container_tape = {
    .name = "tape",
    .recognize = aws_recognize,
    .read = read_tape,
};
