#include "xlat/record/writer.h"

#include "xlat/record/reader.h"

#include <errno.h>
#include <string.h>

enum {
    PENDING_MAX = 256 * 1024
};

void writer_init(struct record_writer *writer, const struct framing *framing, uint64_t offset,
                 sink_fn *sink, void *context)
{
    *writer = (struct record_writer){.framing = framing,
                                     .sink = sink,
                                     .context = context,
                                     .offset = offset,
                                     .start = offset,
                                     .kept_last = offset > 0,
                                     .kept.offset = offset,
                                     .capacity = framing->capacity,
                                     .print_control = VFC_PLAIN_LINE,
                                     .boundary_label = LABEL_NONE};
}

void writer_finish(struct record_writer *writer)
{
    buffer_finish(&writer->pending);
    buffer_finish(&writer->block);
}

int writer_drain(struct record_writer *writer)
{
    size_t size = writer->pending.size;
    writer->pending.size = 0;
    return size > 0 ? writer->sink(writer->context, writer->pending.data, size) : 0;
}

int writer_reserve(struct record_writer *writer, size_t size, uint8_t **room)
{
    int result = writer->pending.size + size > PENDING_MAX ? writer_drain(writer) : 0;
    if (result == 0) {
        result = buffer_reserve(&writer->pending, size);
    }
    if (result == 0) {
        *room = writer->pending.data + writer->pending.size;
    }
    return result;
}

int writer_append(struct record_writer *writer, const uint8_t *data, size_t size)
{
    int result = writer->pending.size + size > PENDING_MAX ? writer_drain(writer) : 0;
    if (result < 0) {
        return result;
    }
    writer->offset += size;
    return size > PENDING_MAX ? writer->sink(writer->context, data, size)
                              : buffer_append(&writer->pending, data, size);
}

int writer_repeat(struct record_writer *writer, uint8_t byte, size_t count)
{
    while (count > 0) {
        size_t step = size_min(count, PENDING_MAX);
        uint8_t *room;
        int result = writer_reserve(writer, step, &room);
        if (result != 0) {
            return result;
        }
        memset(room, byte, step);
        writer_advance(writer, step);
        count -= step;
    }
    return 0;
}

int writer_copy(struct record_writer *writer, struct window *window, uint64_t from, uint64_t to)
{
    while (from < to) {
        const uint8_t *data;
        window->anchor = from;
        ssize_t count = window_peek(window, from, 1, &data);
        if (count <= 0) {
            return count < 0 ? (int)count : -EIO;
        }
        size_t step = to - from < (uint64_t)count ? (size_t)(to - from) : (size_t)count;
        int result = writer_append(writer, data, step);
        if (result < 0) {
            return result;
        }
        from += step;
    }
    return 0;
}

void writer_note_boundary(struct record_writer *writer)
{
    bool ambiguous = writer->like_padding && writer->offset % DISK_BLOCK == 0;
    if (writer->label != LABEL_NONE && writer->block.size == 0 && !writer->ragged && !ambiguous) {
        writer->boundary_label = writer->label;
        writer->boundary_offset = writer->offset;
    }
}

int writer_begin_file(struct record_writer *writer, struct window *old)
{
    const struct record_type *type = writer->framing->type;
    return type && type->begin_file ? type->begin_file(writer, old) : 0;
}

static int complete_record(struct record_writer *writer)
{
    const struct framing *framing = writer->framing;
    bool lacking = writer->ragged && framing->ending_size > 0;
    return lacking ? writer_append(writer, framing->ending, framing->ending_size) : 0;
}

static int begin_record(struct record_writer *writer, uint64_t label)
{
    int result = complete_record(writer);
    writer->ragged &= writer->framing->ending_size == 0; /* then the record format completes it */
    writer->label = label;
    writer_note_boundary(writer);
    writer->ragged = false;
    return result;
}

int writer_put(struct record_writer *writer, uint64_t label, const uint8_t *data, size_t size)
{
    const struct framing *framing = writer->framing;
    int result = begin_record(writer, label);
    writer->kept_last = false;
    writer->like_padding = framing->block_padded && framing_is_like_padding(framing, data, size);
    return result < 0 ? result : framing->type->write(writer, data, size);
}

void writer_advance_records(struct record_writer *writer, size_t count, uint64_t last_label)
{
    size_t stride = writer->framing->stride;
    writer_advance(writer, (count - 1) * stride);
    writer->kept_last = false;
    writer->label = last_label;
    writer_note_boundary(writer);
    writer_advance(writer, stride);
}

int writer_keep(struct record_writer *writer, uint64_t label, struct window *window,
                const struct record_cursor *from, const struct record_cursor *to)
{
    const struct record_type *type = writer->framing->type;
    int result = begin_record(writer, label);
    writer->ragged = to->ragged;
    writer->like_padding = to->like_padding;
    writer->kept = *to;
    writer->kept_last = true;
    if (result < 0) {
        return result;
    }
    return type->keep ? type->keep(writer, window, from, to)
                      : writer_copy(writer, window, from->offset, to->offset);
}

/*
 * Moves `last` past the old file's last record, over at most `most` others. Returns 1, 0 if the end
 * is further off or damaged, or a negative errno.
 */
static int find_last_record(const struct framing *framing, struct window *old, uint64_t most,
                            struct record_cursor *last)
{
    if (old->end == 0 || old->end < last->offset) {
        return 0;
    }
    for (uint64_t count = 0; count <= most; count++) {
        struct record_cursor next = *last;
        struct piece piece;
        int result = record_read(framing, old, &next, &piece);
        if (result <= 0 || piece.damage) {
            return result < 0 ? result : !piece.damage;
        }
        *last = next;
    }
    return 0;
}

/* Fills the last disk block if the old file was `padded`, and never lets a record pass for that. */
static int pad_block(struct record_writer *writer, bool padded)
{
    static const uint8_t end_of_block[] = {0xFF, 0xFF};
    if (writer->offset == 0 || (!padded && writer->offset % DISK_BLOCK != 0)) {
        return 0;
    }
    int result = complete_record(writer);
    bool unknown = writer->offset == writer->start; /* the last record was written earlier */
    if (result == 0 && (writer->like_padding || (unknown && padded))) {
        if (writer->framing->stride) {
            return writer->like_padding && writer->offset % DISK_BLOCK == 0 ? -EILSEQ : 0;
        }
        if (writer->framing->type == &record_rms_variable) {
            result = writer_append(writer, end_of_block, sizeof end_of_block);
        }
    }
    return result < 0 || !padded ? result
                                 : writer_repeat(writer, 0, (size_t)(-writer->offset % DISK_BLOCK));
}

static int end_records(struct record_writer *writer, uint64_t label, struct window *old)
{
    const struct framing *framing = writer->framing;
    struct record_cursor last = writer->kept;
    bool follows_old = framing->type->end_file || framing->block_padded;
    int found = find_last_record(framing, old, follows_old ? UINT64_MAX : 0, &last);
    if (found < 0) {
        return found;
    }
    if (framing->type->end_file) {
        return framing->type->end_file(writer, old, found ? &last : NULL);
    }
    int result = writer->block.size > 0 ? framing->type->end_block(writer) : 0;
    if (result < 0) {
        return result;
    }
    writer->label = label;
    writer_note_boundary(writer);
    if (found && writer->kept_last && writer->kept.offset == last.offset &&
        writer->offset == last.offset) {
        return writer_copy(writer, old, last.offset, old->end);
    }
    bool padded = found && last.offset < old->end && old->end % DISK_BLOCK == 0;
    return framing->block_padded ? pad_block(writer, padded) : 0;
}

int writer_end_file(struct record_writer *writer, uint64_t label, struct window *old)
{
    int result = writer->framing->type ? end_records(writer, label, old) : 0;
    return result < 0 ? result : writer_drain(writer);
}
