/* The inside of an encoder, shared by its parts for streams and for records. */
#pragma once

#include "xlat/view/matcher.h"
#include "xlat/view/numbering.h"
#include "xlat/view/resume_point.h"

/* The most text that is converted at once. */
enum {
    TEXT_STEP = 32 * 1024
};

struct encoder {
    const struct format *format;
    struct record_writer writer;
    struct old_file old;
    struct matcher *matcher;     /* NULL if there is nothing to match */
    struct row_encoder *rows;    /* with a copybook; else NULL */
    struct numbering *numbering; /* in its place, if sequence numbers are hidden */
    size_t capacity;             /* of `record` */
    uint64_t shown;              /* the offset of the first byte that is not converted yet */
    uint64_t line_number;        /* from 1; 0 if the text did not start at the start */
    struct codec_state state;
    struct resume_point resume;
    bool altered;
    bool may_be_bom;
    uint8_t held[3 * CODEC_CARRY_MAX]; /* text that cannot be converted until more is seen */
    size_t held_size;

    /* The record, or the stream's line, that is being made. */
    struct buffer record;
    uint64_t label; /* its shown offset, if storing can be taken up again there */
    struct codec_state label_state;
    bool line_open;
    bool unended;           /* the text ended without a line end */
    bool overprint;         /* the last record ended in a lone CR */
    bool has_lone_cr;       /* as data, in the present line */
    bool overflowed;        /* the rest of the line is dropped, or in a stream not matched */
    uint64_t excess_blanks; /* beyond the record's end; they are padding unless text follows */
};

/*
 * Each converts what it can and moves `shown` over it. Unless the text is `last`, it may leave up
 * to CODEC_CARRY_MAX + 1 bytes. If it is, the last line is ended too.
 */
int encode_stream(struct encoder *encoder, struct chunk text, struct problem *problem);
int encode_records(struct encoder *encoder, struct chunk text, struct problem *problem);

/* Refuses the text that encode_records has left, if no sequel could make it fit. */
int encode_records_foresee(struct encoder *encoder, struct chunk text, struct problem *problem);

/* Puts the present position before the problem's text, and returns `error`. */
int encoder_refuse(const struct encoder *encoder, int error, struct problem *problem);

/* Describes a failure of memory, of the sink or of the old file, unless `result` is none. */
int encoder_trouble(int result, struct problem *problem);
