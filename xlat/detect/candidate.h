/* What speaks for one record length, and the choice among several. Scores are in bits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    LINE_MIN = 40 /* anything shorter is more often a field than a line */
};

enum {
    BONUS_HINT = 10,
    BONUS_CARD = 5,
    BONUS_USUAL = 3,
};

struct candidate {
    size_t lrecl;
    size_t records;
    double bonus;
    double as_lines;
    double as_fields;
    double score;        /* the bonus, and the better of those two */
    size_t line_starts;  /* the gaps that hold the edge of a record */
    size_t field_starts; /* the other wide ones */
    size_t blank_records;
    size_t compared; /* the edges that have a record above them */
    size_t aligned;  /* those of them that stand under their like */
    size_t indent;   /* of the latest line */
    size_t full;     /* the records that have no padding */
    size_t run_on;   /* those of them whose word, number or sentence goes on in the next */
    bool lines;      /* most of its records are one padded line */
};

/* The length that stands out in a list of rising lengths, or 0. */
size_t candidate_choose(const struct candidate *list, size_t count);
