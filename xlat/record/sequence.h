/* Sequence numbers: which ones the new lines of an edited member get, and which must give way. */
#pragma once

#include "xlat/record/options.h"

#include <stdint.h>

enum line_fate {
    LINE_NEW,
    LINE_CHANGED, /* it takes the place of an old line */
    LINE_KEPT,
};

struct numbered_line {
    uint8_t fate;                  /* an enum line_fate */
    uint8_t field[SEQ_IBMI_WIDTH]; /* the hidden columns: the old line's, until it is numbered */
};

/* The digits at the end of a number's columns, and what stands before them, as in PAY00120. */
struct sequence_number {
    uint8_t prefix[SEQ_HIDE_WIDTH];
    size_t digits; /* 0 if there is no number */
    uint64_t value;
};

struct sequence {
    size_t width; /* of the number; under `ibmi`, a date follows it */
    uint8_t zero; /* as it is stored */
    uint8_t blank;
    uint8_t today[SEQ_IBMI_WIDTH];
    size_t date_size;
    uint64_t default_step;

    /* What the old file has shown so far. */
    struct sequence_number seen;
    bool seen_unnumbered;
    uint64_t step; /* the one that most lines have, if any has the majority */
    size_t step_votes;

    /* What has been given out. */
    struct sequence_number last;
    int64_t last_old; /* the latest number of an old line, before any renumbering; or -1 */
};

void sequence_init(struct sequence *sequence, enum seq seq, uint8_t zero, uint8_t blank);

/* Learns from the next line of the old file. One that `stays` comes before all that is numbered. */
void sequence_observe(struct sequence *sequence, const uint8_t *field, bool stays);

/*
 * Settles the fields of the first `count` lines. The rest of the `known` ones come again in the
 * next call; if there are none, the text ends here.
 */
void sequence_assign(struct sequence *sequence, struct numbered_line *lines, size_t count,
                     size_t known);
