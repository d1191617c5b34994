/* For --likely: gives files the code page that their own words, or their directory's, speak for. */
#pragma once

#include "tools/xlat/detect_rules.h"
#include "xlat/detect/pages.h"

struct likely_file;

/* What the files of one directory that are in one script say. */
struct likely_pool {
    struct page_evidence evidence;
    enum script script;
    struct likely_pool *next;
    struct likely_file *files; /* owned */
    /* Of the files that have no clear page of their own, the one in which pages differ most. */
    const struct likely_file *doubtful;
    struct page_example example;
    struct likely_pages candidates;
};

/* All zeros is an empty one. */
struct likely_pools {
    struct dictionary by_directory;
    struct likely_pool *first;
    struct likely_pool *last;
};

/* The pool of the file at `path`; NULL for lack of memory. */
struct likely_pool *likely_pool_of(struct likely_pools *pools, const char *path,
                                   enum script script);

/* What is known of one file of EBCDIC text. */
struct likely_facts {
    const char *path;
    const char *fallback; /* its page unless another is clear; NULL if it then stays untouched */
    struct likely_pages pages;
    uint64_t unopposed;
    struct page_example example;
};

/* `settings` are all but its code page. Keeps copies. Returns 0 or -ENOMEM. */
int likely_pool_add(struct likely_pool *pool, const struct likely_facts *facts,
                    const char *settings);

/*
 * Adds each file to `files`. With `apply` it gets its likely page, and doubts are printed as
 * comments. `*others` counts the files whose likely page is not the fallback.
 */
int likely_pools_settle(const struct likely_pools *pools, const struct page_guesser *guesser,
                        bool apply, struct detected_files *files, size_t *others);

void likely_pools_finish(struct likely_pools *pools);
