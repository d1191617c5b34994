/* Counts the files of each kind, and says what to do about those that stay untouched. */
#pragma once

#include "xlat/base/dictionary.h"
#include "xlat/detect/verdict.h"

/* The kinds of untouched file: those of a verdict, and then these. */
enum {
    UNTOUCHED_OTHER_SCRIPT = VERDICT_TEXT, /* text that the code set would garble */
    UNTOUCHED_EXEMPT = VERDICT_KINDS,
    UNTOUCHED_FROM_VMS,
    UNTOUCHED_FROM_MAINFRAME,
    UNTOUCHED_CONTAINER,
    UNTOUCHED_KINDS,
};

struct summary_row;

/* All zeros is an empty one. */
struct summary {
    size_t files;
    size_t containers; /* that are shown as directories */
    size_t untouched[UNTOUCHED_KINDS];
    struct dictionary converted; /* a summary_row for each list of settings */
    struct summary_row *rows;    /* the same, as a list */
};

/* Returns 0 or -ENOMEM. */
int summary_add_converted(struct summary *summary, const char *settings);
void summary_add_container(struct summary *summary);
void summary_add_untouched(struct summary *summary, unsigned kind);

void summary_print(struct summary *summary);
void summary_finish(struct summary *summary);
