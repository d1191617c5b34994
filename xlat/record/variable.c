/* V, VB and VBS: records or segments behind descriptors, with or without blocks. */
#include "xlat/record/descriptor.h"
#include "xlat/record/writer.h"

#include <errno.h>

enum {
    BLKSIZE_DEFAULT = 32760,
    BLKSIZE_MIN = 2 * DESCRIPTOR_SIZE + 1,
    BLOCK_CHECK_MAX = 256 * 1024, /* the largest block that is recognised after damage */
    BLOCK_COPY_MAX = RECORD_SIZE_MAX + DESCRIPTOR_SIZE, /* the largest that is kept as it was */
};

static size_t block_size_of(const struct record_options *options)
{
    size_t size = options->blksize;
    if (size == 0) {
        size_t one_record = options->recfm == RECFM_V ? options->lrecl + DESCRIPTOR_SIZE : 0;
        size = one_record > BLKSIZE_DEFAULT ? one_record : BLKSIZE_DEFAULT;
    }
    size_t most =
        descriptor_has_flags(options->rdw) ? RECORD_SIZE_MAX : descriptor_size_max(options->rdw);
    return size < BLKSIZE_MIN ? BLKSIZE_MIN : size_min(size, most + DESCRIPTOR_SIZE);
}

static void prepare_variable(struct framing *framing, const struct record_options *options,
                             const struct framing_bytes *bytes)
{
    (void)bytes;
    bool has_flags = descriptor_has_flags(options->rdw);
    bool blocked = options->bdw || options->recfm == RECFM_VBS;
    framing->rdw = options->rdw;
    framing->block_size = blocked ? block_size_of(options) : 0;
    framing->spanned = options->recfm == RECFM_VBS && has_flags;
    framing->canonical = !blocked && !has_flags;

    size_t capacity = RECORD_SIZE_MAX;
    if (options->lrecl) {
        capacity = options->lrecl - size_min(options->lrecl, DESCRIPTOR_SIZE);
    } else if (!framing->spanned && options->rdw != RDW_LEN4) {
        capacity = UNSPANNED_LRECL_MAX - DESCRIPTOR_SIZE;
    }
    if (blocked && !framing->spanned) {
        capacity = size_min(capacity, framing->block_size - DESCRIPTOR_SIZE - DESCRIPTOR_SIZE);
    }
    framing->capacity =
        size_min(capacity, has_flags ? RECORD_SIZE_MAX : descriptor_size_max(options->rdw));
}

/* Returns 1 if a block starts here and its records fill it exactly, 0 if not, or an errno. */
static int is_block(const struct framing *framing, struct window *window, uint64_t offset)
{
    const uint8_t *data;
    struct descriptor found;
    ssize_t count = window_peek(window, offset, DESCRIPTOR_SIZE, &data);
    if (count < DESCRIPTOR_SIZE || !descriptor_read_block(framing->rdw, data, &found) ||
        found.size > BLOCK_CHECK_MAX) {
        return count < 0 ? (int)count : 0;
    }
    size_t end = DESCRIPTOR_SIZE + found.size;
    count = window_peek(window, offset, end, &data);
    if (count < (ssize_t)end) {
        return count < 0 ? (int)count : 0;
    }
    size_t at = DESCRIPTOR_SIZE;
    while (at + DESCRIPTOR_SIZE <= end && descriptor_read(framing->rdw, data + at, &found) &&
           found.size <= end) {
        at += DESCRIPTOR_SIZE + found.size;
    }
    return at == end;
}

/* Reads the one or two descriptors in `size` bytes. Returns what is wrong with them, or NULL. */
static const char *read_descriptors(const struct framing *framing, const uint8_t *data, size_t size,
                                    struct record_cursor *cursor, struct segment *segment)
{
    bool blocked = framing->block_size > 0 && !cursor->loose;
    struct descriptor found;
    if (blocked && cursor->block_left == 0 && size >= DESCRIPTOR_SIZE) {
        if (!descriptor_read_block(framing->rdw, data, &found)) {
            return "the block descriptor is not valid";
        }
        cursor->block_left = (uint32_t)found.size;
        segment->header = DESCRIPTOR_SIZE;
    }
    if (size < segment->header + DESCRIPTOR_SIZE) {
        return "the file ends inside a descriptor";
    }
    if (!descriptor_read(framing->rdw, data + segment->header, &found)) {
        return "the record descriptor is not valid";
    }
    if (found.size > RECORD_SIZE_MAX) {
        return "the descriptor gives a length over 16 MiB, which is the limit";
    }
    if (blocked) {
        if (DESCRIPTOR_SIZE + found.size > cursor->block_left) {
            return "the record runs past the end of its block";
        }
        cursor->block_left -= (uint32_t)(DESCRIPTOR_SIZE + found.size);
    }
    segment->header += DESCRIPTOR_SIZE;
    segment->size = found.size;
    segment->first = !(found.flags & SEGMENT_CONTINUES);
    segment->last = !(found.flags & SEGMENT_CONTINUED);
    return NULL;
}

static int locate_variable(const struct framing *framing, struct window *window,
                           struct record_cursor *cursor, struct segment *segment)
{
    if (cursor->loose && framing->block_size > 0) {
        int found = is_block(framing, window, cursor->offset);
        if (found < 0) {
            return found;
        }
        cursor->loose = !found;
    }
    const uint8_t *data;
    size_t need =
        framing->block_size && !cursor->block_left ? 2 * DESCRIPTOR_SIZE : DESCRIPTOR_SIZE;
    ssize_t count = window_peek(window, cursor->offset, need, &data);
    if (count < 0) {
        return (int)count;
    }
    segment->damage = read_descriptors(framing, data, (size_t)count, cursor, segment);
    return 0;
}

/* It stays within the present block. */
static size_t split_variable(const struct framing *framing, const uint8_t *data, size_t size,
                             struct record_cursor *cursor, struct record_extent *extents,
                             size_t most)
{
    const enum rdw rdw = framing->rdw;
    const size_t capacity = framing->capacity;
    size = framing->block_size ? size_min(size, cursor->block_left) : size;
    size_t count = 0;
    size_t at = 0;
    for (struct descriptor found; count < most && size - at >= DESCRIPTOR_SIZE; count++) {
        if (!descriptor_read(rdw, data + at, &found) || found.flags ||
            found.size > size_min(capacity, size - at - DESCRIPTOR_SIZE)) {
            break;
        }
        extents[count] =
            (struct record_extent){(uint32_t)(at + DESCRIPTOR_SIZE), (uint32_t)found.size};
        at += DESCRIPTOR_SIZE + found.size;
    }
    if (count > 0) {
        cursor->start = cursor->offset + extents[count - 1].start - DESCRIPTOR_SIZE;
        cursor->size = extents[count - 1].size;
        cursor->offset += at;
        cursor->block_left -= framing->block_size ? (uint32_t)at : 0;
    }
    return count;
}

static int end_block(struct record_writer *writer)
{
    struct descriptor block = {.size = writer->block.size, .extended = writer->block_extended};
    writer->block.size = 0;
    writer->block_follows = 0;
    writer->block_extended = false;
    if (block.size == 0) {
        return 0;
    }
    uint8_t bytes[DESCRIPTOR_SIZE];
    descriptor_write_block(writer->framing->rdw, block, bytes);
    int result = writer_append(writer, bytes, sizeof bytes);
    return result < 0 ? result : writer_append(writer, writer->block.data, block.size);
}

/* Whether a segment of `size` data bytes can join the open block. */
static bool fits_block(const struct record_writer *writer, size_t size)
{
    return DESCRIPTOR_SIZE + writer->block.size + DESCRIPTOR_SIZE + size <=
           writer->framing->block_size;
}

static int write_segment(struct record_writer *writer, struct descriptor segment,
                         const uint8_t *data)
{
    uint8_t bytes[DESCRIPTOR_SIZE];
    descriptor_write(writer->framing->rdw, segment, bytes);
    if (writer->framing->block_size == 0) {
        int result = writer_append(writer, bytes, sizeof bytes);
        return result < 0 ? result : writer_append(writer, data, segment.size);
    }
    int result = buffer_append(&writer->block, bytes, sizeof bytes);
    return result < 0 ? result : buffer_append(&writer->block, data, segment.size);
}

static int write_variable(struct record_writer *writer, const uint8_t *data, size_t size)
{
    const struct framing *framing = writer->framing;
    writer->block_follows = 0;
    int result = 0;
    if (framing->block_size > 0 && !fits_block(writer, framing->spanned ? size > 0 : size)) {
        result = end_block(writer);
        writer_note_boundary(writer);
    }
    for (unsigned flags = 0; result == 0; flags = SEGMENT_CONTINUES) {
        size_t step = size_min(size, descriptor_size_max(framing->rdw));
        if (framing->spanned) {
            size_t used = DESCRIPTOR_SIZE + writer->block.size + DESCRIPTOR_SIZE;
            step = size_min(step, framing->block_size - used);
        }
        flags |= step < size ? SEGMENT_CONTINUED : 0;
        result = write_segment(writer, (struct descriptor){.size = step, .flags = flags}, data);
        if (result < 0 || step == size) {
            break;
        }
        data += step;
        size -= step;
        result = end_block(writer);
    }
    return result;
}

/* Copies one segment. Blocks end where they did, and sooner if an edit has made them too long. */
static int keep_segment(struct record_writer *writer, struct window *window,
                        struct record_cursor *cursor)
{
    bool starts_block = cursor->block_left == 0;
    struct segment segment = {0};
    const uint8_t *data;
    window->anchor = cursor->offset;
    int result = locate_variable(writer->framing, window, cursor, &segment);
    if (result < 0 || segment.damage) {
        return result < 0 ? result : -EIO;
    }
    size_t size = segment.header + segment.size;
    ssize_t count = window_peek(window, cursor->offset, size, &data);
    if (count < (ssize_t)size) {
        return count < 0 ? (int)count : -EIO;
    }
    bool true_copy = writer->block.size > 0 && writer->block_follows == cursor->offset &&
                     writer->block.size + size <= BLOCK_COPY_MAX;
    if (starts_block || (!true_copy && !fits_block(writer, segment.size))) {
        result = end_block(writer);
        if (segment.first) {
            writer_note_boundary(writer);
        }
    }
    size_t skip = starts_block ? DESCRIPTOR_SIZE : 0;
    struct descriptor block;
    if (starts_block && descriptor_read_block(writer->framing->rdw, data, &block)) {
        writer->block_extended = block.extended;
    }
    if (result == 0) {
        result = buffer_append(&writer->block, data + skip, size - skip);
    }
    cursor->offset += size;
    writer->block_follows = starts_block || true_copy ? cursor->offset : 0;
    return result == 0 && writer->block_follows && !cursor->block_left ? end_block(writer) : result;
}

static int keep_variable(struct record_writer *writer, struct window *window,
                         const struct record_cursor *from, const struct record_cursor *to)
{
    if (writer->framing->block_size == 0) {
        return writer_copy(writer, window, from->offset, to->offset);
    }
    int result = 0;
    for (struct record_cursor at = *from; result == 0 && at.offset < to->offset;) {
        result = keep_segment(writer, window, &at);
    }
    return result;
}

const struct record_type record_variable = {
    .prepare = prepare_variable,
    .locate = locate_variable,
    .split = split_variable,
    .write = write_variable,
    .keep = keep_variable,
    .end_block = end_block,
    .plausible_size = UINT16_MAX,
};
