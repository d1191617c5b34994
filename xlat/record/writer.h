/* Writes records of any format to a sink: new ones, and old ones with the bytes that they had. */
#pragma once

#include "xlat/record/framing.h"
#include "xlat/record/sink.h"

/* As the label of a record: the file cannot be taken up again just before it. */
#define LABEL_NONE UINT64_MAX

struct record_writer {
    const struct framing *framing;
    sink_fn *sink;
    void *context;
    uint64_t offset;        /* where the next byte goes; an open block is not counted yet */
    struct buffer pending;  /* the last bytes before `offset`, which the sink has yet to get */
    struct buffer block;    /* the segments of the open block */
    uint64_t block_follows; /* while that block is a true copy: the old offset it has reached */
    bool block_extended;    /* it was copied from one with a 31-bit length */
    bool ragged;            /* the last record was copied without its ending */
    uint64_t label;         /* of the record that is being written */

    /* The last labelled record before which the output was a whole file, and its offset. */
    uint64_t boundary_label;
    uint64_t boundary_offset;
};

void writer_init(struct record_writer *writer, const struct framing *framing, uint64_t offset,
                 sink_fn *sink, void *context);
void writer_finish(struct record_writer *writer);

/* Writes a record of at most the framing's capacity. `label` is the caller's name for its place. */
int writer_put(struct record_writer *writer, uint64_t label, const uint8_t *data, size_t size);

/* Copies the sound record that was read between two cursors. */
int writer_keep(struct record_writer *writer, uint64_t label, struct window *window,
                const struct record_cursor *from, const struct record_cursor *to);

/* Hands everything to the sink. `label` names the end. */
int writer_flush(struct record_writer *writer, uint64_t label);

/* The rest is for record formats, and for streams. */

/* Points `room` at space for `size` bytes, which count once writer_advance is called. */
int writer_reserve(struct record_writer *writer, size_t size, uint8_t **room);

static inline void writer_advance(struct record_writer *writer, size_t size)
{
    writer->pending.size += size;
    writer->offset += size;
}

int writer_append(struct record_writer *writer, const uint8_t *data, size_t size);
int writer_repeat(struct record_writer *writer, uint8_t byte, size_t count);
int writer_copy(struct record_writer *writer, struct window *window, uint64_t from, uint64_t to);

/* Notes that the record being written starts here, if no block is open. */
void writer_note_boundary(struct record_writer *writer);
