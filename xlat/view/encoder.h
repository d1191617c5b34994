/* Turns shown text into stored bytes as it arrives, in pieces that may be split anywhere. */
#pragma once

#include "xlat/record/sink.h"
#include "xlat/view/format.h"
#include "xlat/view/resume_point.h"

struct encoder;

struct encoder_setup {
    const struct format *format; /* of any kind */
    struct resume_point from;    /* where text and output start; `state.line_end` is obeyed */
    /*
     * The file that is being replaced, or an empty source. Lines that are also in it, from
     * `from.stored` on, keep their stored bytes: padding, fill bytes, controls and shift codes.
     */
    struct source old;
    sink_fn *sink;
    void *context;
    bool unwatched; /* nobody will call encoder_altered, which saves work */
};

int encoder_create(const struct encoder_setup *setup, struct encoder **encoder);
void encoder_destroy(struct encoder *encoder);

/*
 * Refuses text as early as can be known, with its shown offset: -EILSEQ for a character, and
 * -EOVERFLOW for a line that is too long. With a copybook, they are for a bad row and for a value
 * that does not fit, with the line. After a failure, only destroy the encoder.
 */
int encoder_write(struct encoder *encoder, const uint8_t *text, size_t size,
                  struct problem *problem);

/* The same for all of a source. */
int encoder_write_source(struct encoder *encoder, const struct source *text,
                         struct problem *problem);

/*
 * Whether, so far, the stored bytes between any two resume points are sure to give their text back
 * exactly, with no help from the rest of the file.
 */
bool encoder_reads_back(const struct encoder *encoder);

/*
 * While that holds: hands the sink all that is ready, and gives the last resume point in it. After
 * a failure, only destroy the encoder.
 */
int encoder_flush(struct encoder *encoder, struct resume_point *point);

/* Ends the text, and hands everything to the sink. */
int encoder_finish(struct encoder *encoder, struct problem *problem);

/* After encoder_finish: a resume point shortly before the end, in the offsets of the text as
 * written. */
struct resume_point encoder_resume_point(const struct encoder *encoder);

/* After encoder_finish: whether the text reads back as other bytes, as CR LF and padding do. */
bool encoder_altered(const struct encoder *encoder);

/*
 * Checks a piece from the middle of a text, at `offset`. It refuses only what no bytes before or
 * after the piece could put right.
 */
int encoder_check_piece(const struct format *format, const uint8_t *text, size_t size,
                        uint64_t offset, struct problem *problem);
