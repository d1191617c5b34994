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
    uint64_t start;            /* where the first byte went */
    uint64_t offset;           /* where the next byte goes; an open block is not counted yet */
    struct buffer pending;     /* the last bytes before `offset`, which the sink has yet to get */
    struct buffer block;       /* the segments of the open block */
    uint64_t block_follows;    /* while that block is a true copy: the old offset it has reached */
    bool block_extended;       /* it was copied from one with a 31-bit length */
    bool ragged;               /* the last record was copied without its ending */
    bool like_padding;         /* it would be taken for padding at the end of a file */
    bool kept_last;            /* it is the one before `kept` */
    struct record_cursor kept; /* in the old file, after the latest record that stayed */
    uint64_t label;            /* of the record that is being written */
    size_t capacity;           /* the framing's, or less if this file's header says so */
    bool wide;                 /* that header asks for descriptors of 4 bytes */

    /* For the records that are put. Whoever puts them may change these. */
    uint16_t print_control; /* of VFC */
    bool own_end;           /* they bring a line end, where there is room for it */

    /* The last labelled record before which the output was a whole file, and its offset. */
    uint64_t boundary_label;
    uint64_t boundary_offset;
};

void writer_init(struct record_writer *writer, const struct framing *framing, uint64_t offset,
                 sink_fn *sink, void *context);
void writer_finish(struct record_writer *writer);

/* Comes before the first record. `old` is on the file that is replaced, which may be empty. */
int writer_begin_file(struct record_writer *writer, struct window *old);

/* Writes a record of at most `capacity` bytes. `label` is the caller's name for its place. */
int writer_put(struct record_writer *writer, uint64_t label, const uint8_t *data, size_t size);

/* Copies the sound record that was read between two cursors. */
int writer_keep(struct record_writer *writer, uint64_t label, struct window *window,
                const struct record_cursor *from, const struct record_cursor *to);

/*
 * Ends the file as `old` ended, and hands everything to the sink. `label` names the end. Fails with
 * -EILSEQ if there is no way to tell the last record from padding.
 */
int writer_end_file(struct record_writer *writer, uint64_t label, struct window *old);

/* Hands the sink all before `offset`. */
int writer_drain(struct record_writer *writer);

/* The rest is for record formats, and for streams. */

/* Points `room` at space for `size` bytes, which count once writer_advance is called. */
int writer_reserve(struct record_writer *writer, size_t size, uint8_t **room);

static inline void writer_advance(struct record_writer *writer, size_t size)
{
    writer->pending.size += size;
    writer->offset += size;
}

/* The same for one or more fixed records, where the format adds nothing to them. */
void writer_advance_records(struct record_writer *writer, size_t count, uint64_t last_label);

int writer_append(struct record_writer *writer, const uint8_t *data, size_t size);
int writer_repeat(struct record_writer *writer, uint8_t byte, size_t count);
int writer_copy(struct record_writer *writer, struct window *window, uint64_t from, uint64_t to);

/* Notes that the record being written starts here, if no block is open. */
void writer_note_boundary(struct record_writer *writer);
