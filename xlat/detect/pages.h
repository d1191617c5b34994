/* Guesses the code page of EBCDIC text. This is for people to read: no mount acts on a guess. */
#pragma once

#include "xlat/detect/detect.h"
#include "xlat/detect/page_list.h"

enum {
    PAGES_LISTED_MAX = 4,
    PAGE_EXAMPLE_SIZE = 72,
    PAGE_LINE_SIZE = 12 * PAGE_EXAMPLE_SIZE + 1,
};

/* How the words that one page reads otherwise than the preferred page compare with that reading. */
struct page_score {
    long lead;         /* in plausibility */
    long changed;      /* their number; double-byte characters count one by one */
    long spelled;      /* those that are words of the page's languages */
    long bracketed;    /* those that become program text with brackets */
    long spoiled;      /* those that were program text or a mail address, or become unreadable */
    uint64_t reading;  /* a hash, which is equal for pages that read all of them alike */
    uint64_t spelling; /* the same for those that are spelled */
    bool lettered;     /* one of them has a letter beyond ASCII */
    bool euro;
};

/* What the words of one file, or of many, say. Each counts once. Start from all zeros. */
struct page_evidence {
    struct page_score of[PAGES_MAX];
    size_t words;
    uint8_t seen[1024]; /* a bit for each word's hash */
};

/* A stored line in which the pages differ. */
struct page_example {
    uint8_t bytes[PAGE_EXAMPLE_SIZE];
    size_t size;
    long lead; /* the greatest that a page has in it */
};

/* Names live as long as the guesser. */
struct likely_pages {
    const char *names[PAGES_LISTED_MAX]; /* each with another reading, and the likeliest first */
    size_t count;
    bool clear;     /* the first beats the preferred page clearly */
    bool contested; /* another reads differently, and as well */
    bool any_latin; /* nothing differs between the Latin pages */
};

struct page_guesser;

/* `preferred` is a canonical name. It is the likeliest page until another beats it clearly. */
int page_guesser_create(const char *preferred, struct page_guesser **guesser,
                        struct problem *problem);
void page_guesser_destroy(struct page_guesser *guesser);

/* Adds the start of a file that has been found to be EBCDIC text to `own`, and to `pool`. */
int page_weigh(const struct page_guesser *guesser, const struct source *source,
               const struct verdict *verdict, struct page_evidence *own, struct page_evidence *pool,
               struct page_example *example);

void page_rank(const struct page_guesser *guesser, const struct page_evidence *evidence,
               enum script script, struct likely_pages *likely);

/* The pages against which the evidence has nothing to say, as a set for page_is_among. */
uint64_t page_unopposed(const struct page_guesser *guesser, const struct page_evidence *evidence);
bool page_is_among(const struct page_guesser *guesser, const char *name, uint64_t set);

/* Writes the example as the page of that name shows it, in UTF-8. */
void page_show(const struct page_guesser *guesser, const char *name,
               const struct page_example *example, char line[PAGE_LINE_SIZE]);
