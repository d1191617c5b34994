/* The code pages among which a guess is made. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    PAGES_MAX = 40
};

struct code_page {
    const char *name;
    /* The small letters that its languages add to a-z, or the commonest of their own script. */
    const char *letters;
    bool is_euro;          /* it is an earlier page, with € in place of ¤ */
    bool is_international; /* brackets alone may speak for it */
};

/* Among equals, the earlier is the likelier. */
extern const struct code_page code_pages[];
extern const size_t code_page_count;
