/* What AMATERSE and TRSMAIN write: one data set, which is expanded as a whole when it is listed. */
#include "xlat/base/cleanup.h"
#include "xlat/container/bytes.h"
#include "xlat/container/dataset.h"
#include "xlat/container/library.h"
#include "xlat/container/terse_codes.h"

#include <string.h>

enum {
    TYPE_PACK = 2,
    TYPE_SPACK = 5,
    TYPE_LIBRARY_PACK = 7,
    TYPE_LIBRARY_SPACK = 9,

    FLAG_UNDEFINED = 0x80,
    FLAG_ASA = 0x40,
    FLAG_MACHINE = 0x20,
    FLAG_MVS = 0x04,

    FILE_UNIT = 1024, /* the files are FB 1024 */
    TRAILER_MAX = 32 * FILE_UNIT,
    WRITE_SIZE = 256 * 1024,

    ITEM_HEAD_SIZE = 4,
    ITEM_DESCRIPTION = 1,
    ITEM_ENTRY = 2,
    ITEM_BLOCK = 4,
    ITEM_END = 0xFF,
    ITEM_ENTRY_SIZE = 18, /* before the user data */
};

struct header {
    bool is_spack;
    bool is_library;
    bool has_marks;
    struct member_attributes attributes;
};

/* Writes fixed records as they are, and others behind descriptors. */
struct expansion {
    struct workspace *workspace;
    const struct terse_job *job;
    bool has_marks;
    struct buffer record;
    struct buffer out;
};

static bool read_header(const uint8_t *bytes, struct header *header)
{
    uint8_t type = bytes[0];
    uint8_t flags = bytes[4];
    uint32_t lrecl = big16(bytes + 2) ? big16(bytes + 2) : big32(bytes + 8);
    uint32_t blksize = big16(bytes + 6);
    bool is_fixed = bytes[1] == 0;
    *header = (struct header){
        .is_spack = type == TYPE_SPACK || type == TYPE_LIBRARY_SPACK,
        .is_library = type == TYPE_LIBRARY_PACK || type == TYPE_LIBRARY_SPACK,
    };
    header->has_marks = header->is_library || !is_fixed;
    enum member_format format = is_fixed ? MEMBER_F : MEMBER_V;
    format = header->has_marks && (flags & FLAG_UNDEFINED) ? MEMBER_U : format;
    uint32_t host_lrecl = lrecl + (format == MEMBER_V ? DESCRIPTOR_SIZE : 0);
    header->attributes = (struct member_attributes){
        .format = format,
        .control = flags & FLAG_ASA       ? MEMBER_ASA
                   : flags & FLAG_MACHINE ? MEMBER_MACHINE
                                          : MEMBER_NO_CONTROL,
        .lrecl = host_lrecl,
        .blksize = blksize,
        .blocked = format != MEMBER_U && blksize > host_lrecl + (is_fixed ? 0 : DESCRIPTOR_SIZE),
    };
    return (header->is_spack || header->is_library || type == TYPE_PACK) && bytes[1] <= 1 &&
           (lrecl > 0 || format == MEMBER_U) && lrecl <= BLOCK_SIZE_MAX &&
           (big32(bytes + 8) == 0 || big32(bytes + 8) == lrecl) &&
           (flags & FLAG_MVS ? blksize > 0 : big32(bytes + 4) == 0) &&
           (format != MEMBER_F || blksize % lrecl == 0);
}

static int recognize_terse(const struct source *source, const uint8_t *head,
                           struct problem *problem)
{
    struct header header;
    if (!read_header(head, &header)) {
        return 0;
    }
    struct terse_job job = {source_of_memory(head, size_min(source->size, HEAD_SIZE)),
                            header.is_spack, .is_wary = true};
    int result = terse_decode(&job, problem);
    if (result < 0 && result != -EBADMSG) {
        return result;
    }
    bool is_from_mvs = head[4] & FLAG_MVS;
    bool has_units = source->size % FILE_UNIT == 0;
    if (result < 0) {
        /* Either all that was offered decodes, or a code is wrong. */
        return job.offset > job.source.size && (is_from_mvs ? job.count >= 32 : has_units);
    }
    bool is_whole = header.has_marks || job.count % header.attributes.lrecl == 0;
    return is_from_mvs && is_whole && source->size - job.offset <= TRAILER_MAX &&
           (job.count >= 32 || (has_units && source->size <= 2 * FILE_UNIT) ||
            (job.count > 0 && head[4] == 0x0C));
}

static int write_out(struct expansion *expansion, struct problem *problem)
{
    size_t size = expansion->out.size;
    expansion->out.size = 0;
    return workspace_append(expansion->workspace, expansion->out.data, size, problem);
}

static int end_record(struct expansion *expansion)
{
    struct buffer *record = &expansion->record;
    struct buffer *out = &expansion->out;
    size_t size = (size_t)block_pack(PACK_RECORD, record->data, record->size, NULL);
    int result = buffer_reserve(out, size);
    if (result == 0) {
        out->size +=
            (size_t)block_pack(PACK_RECORD, record->data, record->size, out->data + out->size);
        record->size = 0;
    }
    return result;
}

static int take_symbols(void *context, const uint16_t *symbols, size_t count,
                        struct problem *problem)
{
    struct expansion *expansion = context;
    struct buffer *bytes = expansion->has_marks ? &expansion->record : &expansion->out;
    int result = buffer_reserve(bytes, count);
    for (size_t i = 0; result == 0 && i < count; i++) {
        if (symbols[i] != TERSE_RECORD_MARK) {
            bytes->data[bytes->size++] = (uint8_t)(symbols[i] - 1);
        } else if (expansion->has_marks) {
            result = end_record(expansion);
        } else {
            result =
                block_damage(problem, expansion->job->offset, "fixed records have a record mark");
        }
    }
    if (result == 0 && expansion->record.size > BLOCK_SIZE_MAX) {
        return block_damage(problem, expansion->job->offset,
                            "a record is over 16 MiB, which is the limit");
    }
    return result == 0 && expansion->out.size >= WRITE_SIZE ? write_out(expansion, problem)
                                                            : result;
}

/*
 * Any stretch of zeros reads as the end code. After a true one come a date and stale bytes, which
 * fill up the last unit, and then at most what a transfer has padded the file with.
 */
static int check_end(const struct terse_job *job, struct problem *problem)
{
    static const bool is_padding[256] = {
        [0x00] = true, [0x1A] = true, [0x20] = true, [0x40] = true, [0xFF] = true};
    uint64_t at = job->offset + 2 * (uint64_t)FILE_UNIT;
    if (at >= job->source.size) {
        return 0;
    }
    uint64_t date = 0;
    ssize_t got = source_read(&job->source, &date, sizeof date, job->offset, problem);
    bool is_true = date != 0;
    for (uint8_t bytes[4 * FILE_UNIT]; is_true && got > 0; at += sizeof bytes) {
        got = source_read(&job->source, bytes, sizeof bytes, at, problem);
        for (ssize_t i = 0; i < got; i++) {
            is_true &= is_padding[bytes[i]];
        }
    }
    if (got < 0 || is_true) {
        return (int)got;
    }
    return block_damage(problem, job->offset, "the data ends here, but the file goes on");
}

/* Expands into the workspace's temporary file. After -EBADMSG, what was sound is there. */
static int expand(struct container *container, const struct header *header, struct problem *problem)
{
    struct terse_job job = {.source = container->source, .is_spack = header->is_spack};
    /* A few codes can stand for terabytes. */
    int result = header->is_spack ? terse_decode(&job, problem) : 0;
    if (result == 0 || result == -EBADMSG) {
        result = workspace_check_room(container->workspace, job.count, problem);
    }
    if (result < 0) {
        return result;
    }
    struct expansion expansion = {container->workspace, &job, .has_marks = header->has_marks};
    job.sink = take_symbols;
    job.context = &expansion;
    result = terse_decode(&job, problem);
    int ended = result == 0 && header->has_marks && job.count > 0 ? end_record(&expansion) : 0;
    if (ended == 0 && (result == 0 || result == -EBADMSG)) {
        ended = write_out(&expansion, problem);
    }
    buffer_finish(&expansion.record);
    buffer_finish(&expansion.out);
    if (ended == 0 && result == 0 && !header->has_marks && job.count % header->attributes.lrecl) {
        return block_damage(problem, job.offset, "the data ends inside a record");
    }
    result = ended < 0 ? ended : result;
    return result == 0 ? check_end(&job, problem) : result;
}

static int read_item_data(struct block_reader *reader, uint64_t offset, struct block *block,
                          struct problem *problem)
{
    int result = block_read_record(reader, offset, block, problem);
    if (result == 0 && block->size < ITEM_HEAD_SIZE) {
        return block_damage(problem, offset, "an item has no head");
    }
    if (result == 0) {
        block->data += ITEM_HEAD_SIZE;
        block->size -= ITEM_HEAD_SIZE;
    }
    return result;
}

static int add_entry(struct container *container, struct member *library, const struct block *item,
                     struct member **member, struct problem *problem)
{
    const uint8_t *entry = item->data - ITEM_HEAD_SIZE;
    size_t size = item->size + ITEM_HEAD_SIZE;
    uint8_t head[ENTRY_HEAD_SIZE] = {0};
    if (size >= ITEM_ENTRY_SIZE) {
        memcpy(head, item->data, ENTRY_HEAD_SIZE - 1);
        head[ENTRY_HEAD_SIZE - 1] = entry[ITEM_ENTRY_SIZE - 1];
    }
    if (size < ITEM_ENTRY_SIZE + library_entry_size(head) - ENTRY_HEAD_SIZE) {
        return block_damage(problem, item->offset, "a directory entry is too short");
    }
    return library_add_entry(container, library, head, entry + ITEM_ENTRY_SIZE, member, problem);
}

/* Leaves in `*member` the one that the damage may have cut. */
static int read_items(struct container *container, struct member *library,
                      const struct source *items, struct member **member, struct problem *problem)
{
    CLEANUP(block_reader_finish) struct block_reader reader;
    block_reader_init(&reader, items);
    struct block item = {0};
    int result = 0;
    while (result == 0 && (result = read_item_data(&reader, item.end, &item, problem)) == 0) {
        uint8_t kind = item.data[2 - ITEM_HEAD_SIZE];
        if (kind == ITEM_END) {
            *member = NULL;
            return 0;
        }
        if (kind == ITEM_ENTRY) {
            *member = NULL;
            result = add_entry(container, library, &item, member, problem);
        } else if (kind != ITEM_DESCRIPTION && (kind != ITEM_BLOCK || !*member)) {
            result = block_damage(problem, item.offset, "an item is of a kind that is not known");
        }
        struct member *open = result == 0 ? *member : NULL;
        if (open && !open->spans && (kind == ITEM_BLOCK || !open->is_alias)) {
            result = reader_add_spans(container, items, read_item_data,
                                      library_packing(&open->attributes), &open->spans, problem);
        }
        if (result == 0 && open && kind == ITEM_BLOCK) {
            result = library_add_block(open->spans, &open->attributes, &item, problem);
        }
    }
    return result;
}

static int read_library(struct container *container, struct member *library,
                        const struct source *items, struct problem *problem)
{
    library->is_directory = true;
    library->attributes.organization = MEMBER_PDS;
    struct member *cut = NULL;
    int result = read_items(container, library, items, &cut, problem);
    if (result == -EBADMSG) {
        problem_prefix(problem, "in the expanded library");
        if (library->damage) {
            problem_set(problem, EBADMSG, "%s", library->damage);
        }
        result = cut ? reader_note_damage(&cut->damage, problem) : 0;
        result = result < 0 ? result : reader_note_damage(&library->damage, problem);
        result = result < 0 ? result : reader_note_damage(&container->top->damage, problem);
    }
    CLEANUP(library_index_finish) struct library_index index = {0};
    result = result < 0 ? result : library_index_init(&index, library, problem);
    return result < 0
               ? result
               : library_index_share(&index, &(struct problem){.text = "its data is missing"});
}

static int read_sequential(struct container *container, struct member *member,
                           const struct source *expanded, struct problem *problem)
{
    if (member->attributes.format == MEMBER_F) {
        member->size = expanded->size;
        int result =
            reader_add_spans(container, expanded, NULL, PACK_BYTES, &member->spans, problem);
        return result < 0 ? result : spans_add_range(member->spans, 0, expanded->size, problem);
    }
    struct dataset dataset = {container, member, *expanded, block_read_record,
                              .packing = PACK_RECORD};
    CLEANUP(block_reader_finish) struct block_reader reader;
    block_reader_init(&reader, expanded);
    int result = 0;
    for (struct block record = {0}; result == 0 && record.end < expanded->size;) {
        result = block_read_record(&reader, record.end, &record, problem);
        result = result < 0 ? result : dataset_add(&dataset, &record, problem);
    }
    return result < 0 ? result : dataset_end(&dataset, problem);
}

static int read_terse(struct container *container, struct problem *problem)
{
    uint8_t bytes[TERSE_HEADER_SIZE] = {0};
    struct header header;
    ssize_t got = source_read(&container->source, bytes, sizeof bytes, 0, problem);
    if (got < 0 || !read_header(bytes, &header)) {
        return got < 0 ? (int)got : block_damage(problem, 0, "the header is not valid");
    }
    struct member *member = NULL;
    int result = reader_add(container, container->top, raw_name_of("data"), &member, problem);
    if (result < 0) {
        return result;
    }
    member->attributes = header.attributes;
    reader_note_fact(container->top, "compression",
                     raw_name_of(header.is_spack ? "SPACK" : "PACK"));
    uint64_t start = workspace_temporary(container->workspace).size;
    result = expand(container, &header, problem);
    result = result == -EBADMSG ? reader_note_damage(&member->damage, problem) : result;
    struct source temporary = workspace_temporary(container->workspace);
    struct source expanded = source_slice(&temporary, start, UINT64_MAX);
    return result < 0 ? result
                      : (header.is_library ? read_library : read_sequential)(container, member,
                                                                             &expanded, problem);
}

const struct container_type container_terse = {
    .name = "TERSE",
    .recognize = recognize_terse,
    .read = read_terse,
};
