/* Guesses the code page of EBCDIC text. This is for people to read: no mount acts on a guess. */
#pragma once

#include "xlat/detect/detect.h"

enum {
    PAGES_LISTED_MAX = 4
};

struct likely_pages {
    const char *names[PAGES_LISTED_MAX]; /* the best first; they live as long as the guesser */
    size_t count;                        /* at least 1 */
    bool any_latin;                      /* nothing in the sample differs between the Latin pages */
};

struct page_guesser;

/* `preferred`, a canonical name, wins every tie. */
int page_guesser_create(const char *preferred, struct page_guesser **guesser,
                        struct problem *problem);
void page_guesser_destroy(struct page_guesser *guesser);

/* Looks at the start of a file for which detect_source has found text in `script`. */
int page_guess(const struct page_guesser *guesser, const struct source *source, enum script script,
               struct likely_pages *likely);
