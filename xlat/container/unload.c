#include "xlat/container/unload.h"

#include "xlat/base/cleanup.h"
#include "xlat/container/bytes.h"
#include "xlat/container/library.h"

#include <string.h>

enum {
    COPYR1_SIZE_MIN = 52,
    COPYR1_SIZE_MAX = 64,
    COPYR1_PDSE = 0x01,
    COPYR1_STATE = 0xC0,
    COPYR1_INCOMPLETE = 0x80,
    COPYR2_SIZE = 276,
    EXTENTS = 16,
    EXTENT_SIZE = 16,

    HEADER_SIZE = 12,
    HEADER_ATTRIBUTES = 0x06, /* a PDSE's data about a member, under the member's own address */
    DIRECTORY_KEY_SIZE = 8,
    DIRECTORY_DATA_SIZE = 256,
};

struct extent {
    uint32_t cylinder;
    uint32_t head;
    uint32_t tracks_before;
};

struct unload {
    struct container *container;
    struct member *library;
    const struct spans *records;
    struct block_reader reader;
    uint64_t offset;
    uint64_t gap; /* the next offset before which records are missing, or the end */
    uint32_t tracks_per_cylinder;
    struct extent extents[EXTENTS];
    struct library_index index;
    bool lacks_entries;
};

bool unload_starts(const uint8_t *record, size_t size)
{
    return size >= COPYR1_SIZE_MIN && big24(record + 1) == 0xCA6D0F && (record[4] & 0x02);
}

int unload_read_block(struct block_reader *reader, uint64_t offset, struct block *block,
                      struct problem *problem)
{
    const uint8_t *header = NULL;
    int result = block_peek(reader, offset, HEADER_SIZE, &header, problem);
    if (result < 0) {
        return result;
    }
    size_t size = (size_t)header[9] + big16(header + 10);
    *block = (struct block){.offset = offset, .end = offset + HEADER_SIZE, .is_mark = size == 0};
    return block_join(reader, block, size, true, true, problem);
}

/* What carried the unload knows best why it is not whole. */
static int fail(const struct unload *unload, const char *cause, struct problem *problem)
{
    if (unload->library->damage) {
        return problem_set(problem, EBADMSG, "%s", unload->library->damage);
    }
    return block_damage(problem, spans_locate(unload->records, unload->offset), "%s", cause);
}

/* Takes the next block, which must lie before the next gap. */
static int take_block(struct unload *unload, uint8_t header[HEADER_SIZE], struct block *block,
                      struct problem *problem)
{
    const uint8_t *bytes = NULL;
    int result = block_peek(&unload->reader, unload->offset, HEADER_SIZE, &bytes, problem);
    if (result == 0) {
        memcpy(header, bytes, HEADER_SIZE);
        result = unload_read_block(&unload->reader, unload->offset, block, problem);
    }
    if (result == -EBADMSG || (result == 0 && block->end > unload->gap)) {
        return fail(unload, "the unload ends too soon", problem);
    }
    unload->offset = result == 0 ? block->end : unload->offset;
    return result;
}

/* Very large volumes keep more bits of the cylinder in the head's field. */
static struct extent read_address(const struct unload *unload, const uint8_t *cchh)
{
    uint32_t cylinder = big16(cchh);
    uint32_t head = big16(cchh + 2);
    if (unload->tracks_per_cylinder == 15) {
        return (struct extent){.cylinder = cylinder | head >> 4 << 16, .head = head & 0xF};
    }
    return (struct extent){.cylinder = cylinder, .head = head};
}

static uint64_t ttr_of(const struct unload *unload, const uint8_t header[HEADER_SIZE])
{
    if (header[1] >= EXTENTS) {
        return UINT64_MAX;
    }
    const struct extent *extent = &unload->extents[header[1]];
    struct extent address = read_address(unload, header + 4);
    uint32_t track = extent->tracks_before + address.head - extent->head +
                     (address.cylinder - extent->cylinder) * unload->tracks_per_cylinder;
    return (uint64_t)track << 8 | header[8];
}

static bool starts_directory_block(const uint8_t *header)
{
    return header[9] == DIRECTORY_KEY_SIZE && big16(header + 10) == DIRECTORY_DATA_SIZE;
}

/* COPYR1's size is not in it, but the first directory block follows COPYR2. 0 if none does. */
static size_t find_copyr1_size(const uint8_t *bytes, size_t size)
{
    for (size_t at = COPYR1_SIZE_MIN; at <= COPYR1_SIZE_MAX; at += 4) {
        if (at + COPYR2_SIZE + HEADER_SIZE <= size &&
            starts_directory_block(bytes + at + COPYR2_SIZE)) {
            return at;
        }
    }
    return 0;
}

static int read_headers(struct unload *unload, struct problem *problem)
{
    uint8_t bytes[COPYR1_SIZE_MAX + COPYR2_SIZE + HEADER_SIZE];
    struct source sound = source_slice(&unload->reader.source, 0, unload->gap);
    ssize_t got = source_read(&sound, bytes, sizeof bytes, 0, problem);
    if (got < 0) {
        return (int)got;
    }
    size_t size = find_copyr1_size(bytes, (size_t)got);
    if (size == 0 || !unload_starts(bytes, size)) {
        return fail(unload, "the unload has no directory after its two header records", problem);
    }
    struct member_attributes *attributes = &unload->library->attributes;
    attributes->organization = bytes[0] & COPYR1_PDSE ? MEMBER_PDSE : MEMBER_PDS;
    attributes->blksize = big16(bytes + 6);
    attributes->lrecl = big16(bytes + 8);
    library_set_recfm(attributes, bytes[10]);
    unload->tracks_per_cylinder = big16(bytes + 26);
    uint32_t tracks = 0;
    for (size_t i = 0; i < EXTENTS; i++) {
        const uint8_t *slot = bytes + size + (i + 1) * EXTENT_SIZE;
        unload->extents[i] = read_address(unload, slot + 6);
        unload->extents[i].tracks_before = tracks;
        tracks += big16(slot + 14);
    }
    unload->offset = size + COPYR2_SIZE;
    if ((bytes[0] & COPYR1_STATE) == COPYR1_INCOMPLETE) {
        fail(unload, "IEBCOPY marked the unload as incomplete", problem);
        return reader_note_damage(&unload->container->top->damage, problem);
    }
    return 0;
}

/* Returns 1 after the last entry of all. */
static int read_entries(struct unload *unload, const uint8_t *data, struct problem *problem)
{
    static const uint8_t last_name[] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF};
    size_t used = big16(data);
    size_t at = 2;
    while (used <= DIRECTORY_DATA_SIZE && at + sizeof last_name <= used) {
        const uint8_t *entry = data + at;
        if (memcmp(entry, last_name, sizeof last_name) == 0) {
            return 1;
        }
        if (at + ENTRY_HEAD_SIZE > used || (at += library_entry_size(entry)) > used) {
            break;
        }
        struct member *member = NULL;
        int result = library_add_entry(unload->container, unload->library, entry,
                                       entry + ENTRY_HEAD_SIZE, &member, problem);
        if (result < 0) {
            return result;
        }
    }
    return at == used ? 0 : fail(unload, "a directory block of the library is not valid", problem);
}

static int note_lost_entries(struct unload *unload, const struct problem *problem)
{
    unload->lacks_entries = true;
    int result = reader_note_damage(&unload->library->damage, problem);
    return result < 0 ? result : reader_note_damage(&unload->container->top->damage, problem);
}

static int read_directory(struct unload *unload, struct problem *problem)
{
    for (bool has_ended = false;;) {
        uint8_t header[HEADER_SIZE] = {0};
        struct block block = {0};
        int result = take_block(unload, header, &block, problem);
        if (result < 0 || block.is_mark) {
            return result;
        }
        if (!starts_directory_block(header)) {
            return fail(unload, "the library's directory has no end", problem);
        }
        result = has_ended ? 1 : read_entries(unload, block.data + DIRECTORY_KEY_SIZE, problem);
        has_ended = result == 1;
        if (result == -EBADMSG) {
            result = note_lost_entries(unload, problem);
        }
        if (result < 0) {
            return result;
        }
    }
}

static int add_block(struct unload *unload, struct member *member, struct block *block,
                     struct problem *problem)
{
    int result = library_add_block(member->spans, &member->attributes, block, problem);
    if (result == -EBADMSG) {
        block_damage(problem, spans_locate(unload->records, block->offset),
                     "a block does not hold whole records of the library's format");
        return reader_note_damage(&member->damage, problem);
    }
    return result;
}

/* Reads up to an end mark. After a gap, the first block that is left need not start a member. */
static int read_member(struct unload *unload, bool follows_gap, struct problem *problem)
{
    struct member *member = NULL;
    int result = 0;
    for (bool is_first = true; result == 0 && (!is_first || unload->offset < unload->gap);) {
        uint8_t header[HEADER_SIZE] = {0};
        struct block block = {0};
        if ((result = take_block(unload, header, &block, problem)) < 0) {
            break;
        }
        if (header[0] & HEADER_ATTRIBUTES) {
            continue;
        }
        if (is_first) {
            is_first = false;
            member = library_index_find(&unload->index, ttr_of(unload, header));
            /* All blocks of a PDSE's member have its address. */
            bool is_unsure = follows_gap && unload->library->attributes.organization == MEMBER_PDSE;
            member = member && !member->spans && !is_unsure ? member : NULL;
            result = !member
                         ? 0
                         : reader_add_spans(unload->container, &unload->reader.source,
                                            unload_read_block, library_packing(&member->attributes),
                                            &member->spans, problem);
        }
        if (result < 0 || block.is_mark) {
            return result;
        }
        result = member ? add_block(unload, member, &block, problem) : 0;
    }
    if (result == -EBADMSG && member && reader_note_damage(&member->damage, problem) < 0) {
        return -ENOMEM;
    }
    return result;
}

static int read_members(struct unload *unload, struct problem *problem)
{
    for (bool follows_gap = false; unload->offset < unload->reader.source.size;) {
        if (unload->offset == unload->gap) {
            unload->gap = spans_next_gap(unload->records, unload->offset);
            follows_gap = true;
        }
        int result = read_member(unload, follows_gap, problem);
        if (result < 0 && result != -EBADMSG) {
            return result;
        }
        unload->offset = result < 0 ? unload->gap : unload->offset;
        follows_gap = false;
    }
    fail(unload, "the unload ends without this member's data", problem);
    return library_index_share(&unload->index, problem);
}

static void unload_finish(struct unload *unload)
{
    block_reader_finish(&unload->reader);
    library_index_finish(&unload->index);
}

int unload_read(struct container *container, struct member *library, const struct spans *records,
                struct problem *problem)
{
    CLEANUP(unload_finish)
    struct unload unload = {container, library, records, .gap = spans_next_gap(records, 0)};
    struct source source = spans_source(records);
    block_reader_init(&unload.reader, &source);
    library->is_directory = true;
    library->attributes.organization = MEMBER_PDS;
    int result = read_headers(&unload, problem);
    result = result < 0 ? result : read_directory(&unload, problem);
    if (result == -EBADMSG) {
        result = note_lost_entries(&unload, problem);
        unload.offset = unload.gap;
    }
    result = result < 0 ? result : library_index_init(&unload.index, library, problem);
    result = result < 0 ? result : read_members(&unload, problem);
    if (result == 0 && library->damage && !unload.lacks_entries) {
        problem_set(problem, EBADMSG, "%s", library->damage);
        free(library->damage);
        library->damage = NULL;
        result = reader_note_damage(&container->top->damage, problem);
    }
    return result;
}

/* An unload by itself has the descriptors of blocks and records (2), of records (1), or none. */
static int count_descriptors(const uint8_t *head)
{
    struct descriptor found;
    for (size_t count = 2; count > 0; count--) {
        const uint8_t *record = head + count * DESCRIPTOR_SIZE;
        if (descriptor_read(RDW_IBM, record - DESCRIPTOR_SIZE, &found) &&
            found.size <= COPYR1_SIZE_MAX && unload_starts(record, found.size) &&
            (count == 1 || descriptor_read_block(RDW_IBM, head, &found))) {
            return (int)count;
        }
    }
    return unload_starts(head, HEAD_SIZE) && find_copyr1_size(head, HEAD_SIZE) ? 0 : -1;
}

static int recognize_unload(const struct source *source, const uint8_t *head,
                            struct problem *problem)
{
    (void)source;
    (void)problem;
    return count_descriptors(head) >= 0;
}

static int read_bare_unload(struct container *container, struct problem *problem)
{
    uint8_t head[HEAD_SIZE] = {0};
    ssize_t got = source_read(&container->source, head, sizeof head, 0, problem);
    int count = count_descriptors(head);
    struct member *library = NULL;
    struct spans *records = NULL;
    int result =
        got < 0 ? (int)got
                : reader_add(container, container->top, raw_name_of("data"), &library, problem);
    result = result < 0 ? result
                        : reader_add_spans(container, &container->source,
                                           count == 2 ? block_read_described : block_read_record,
                                           count == 2 ? PACK_DATA : PACK_BYTES, &records, problem);
    if (result < 0) {
        return result;
    }
    result = count > 0 ? spans_add_all(records, problem)
                       : spans_add_range(records, 0, container->source.size, problem);
    if (result == -EBADMSG) {
        result = reader_note_damage(&library->damage, problem);
    }
    return result < 0 ? result : unload_read(container, library, records, problem);
}

const struct container_type container_unload = {
    .name = "IEBCOPY unload",
    .recognize = recognize_unload,
    .read = read_bare_unload,
};
