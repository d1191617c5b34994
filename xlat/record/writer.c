#include "xlat/record/writer.h"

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
                                     .boundary_label = LABEL_NONE};
}

void writer_finish(struct record_writer *writer)
{
    buffer_finish(&writer->pending);
    buffer_finish(&writer->block);
}

static int drain(struct record_writer *writer)
{
    size_t size = writer->pending.size;
    writer->pending.size = 0;
    return size > 0 ? writer->sink(writer->context, writer->pending.data, size) : 0;
}

int writer_reserve(struct record_writer *writer, size_t size, uint8_t **room)
{
    int result = writer->pending.size + size > PENDING_MAX ? drain(writer) : 0;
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
    int result = writer->pending.size + size > PENDING_MAX ? drain(writer) : 0;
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
    if (writer->label != LABEL_NONE && writer->block.size == 0 && !writer->ragged) {
        writer->boundary_label = writer->label;
        writer->boundary_offset = writer->offset;
    }
}

static int begin_record(struct record_writer *writer, uint64_t label)
{
    int result = 0;
    if (writer->ragged) {
        result = writer_append(writer, writer->framing->ending, writer->framing->ending_size);
        writer->ragged = false;
    }
    writer->label = label;
    writer_note_boundary(writer);
    return result;
}

int writer_put(struct record_writer *writer, uint64_t label, const uint8_t *data, size_t size)
{
    int result = begin_record(writer, label);
    return result < 0 ? result : writer->framing->type->write(writer, data, size);
}

int writer_keep(struct record_writer *writer, uint64_t label, struct window *window,
                const struct record_cursor *from, const struct record_cursor *to)
{
    const struct record_type *type = writer->framing->type;
    int result = begin_record(writer, label);
    writer->ragged = to->ragged;
    if (result < 0) {
        return result;
    }
    return type->keep ? type->keep(writer, window, from, to)
                      : writer_copy(writer, window, from->offset, to->offset);
}

int writer_flush(struct record_writer *writer, uint64_t label)
{
    int result = writer->block.size > 0 ? writer->framing->type->end_block(writer) : 0;
    writer->label = label;
    writer_note_boundary(writer);
    return result < 0 ? result : drain(writer);
}
