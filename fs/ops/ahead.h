/*
 * Sizes the files of a listed directory before they are asked about. That starts only when the
 * program that listed them has looked some up, and stays a bounded way ahead of it, so a listing
 * alone reads no contents.
 */
#pragma once

#include "fs/container/containers.h"
#include "fs/file/file.h"

enum {
    AHEAD_LISTINGS_MAX = 4,
    AHEAD_THREADS_MAX = 16
};

struct ahead_listing;

struct ahead {
    /* These do not change while requests are served. */
    struct files *files;
    struct containers *containers;

    pthread_mutex_t lock; /* over the rest, and the listings; no other is taken under it */
    pthread_cond_t changed;
    struct ahead_listing *listings[AHEAD_LISTINGS_MAX];
    size_t oldest;
    pthread_t threads[AHEAD_THREADS_MAX];
    size_t thread_count;
    bool is_stopping;
};

/* `pid` has been given an entry without attributes: the first of these `count`. */
void ahead_note_listing(struct ahead *ahead, const struct node *directory, pid_t pid,
                        const struct listed *entries, size_t count);

/* It has looked up a file whose size is not known. */
void ahead_note_lookup(struct ahead *ahead, uint64_t directory_id, pid_t pid);

/* It asks for a file's attributes, and so would wait for the size of a large one too. */
void ahead_note_getattr(struct ahead *ahead, pid_t pid);

/* Sees to the small files among the `count` entries after an offset. The caller holds no lock. */
void ahead_catch_up(struct ahead *ahead, uint64_t directory_id, pid_t pid, uint64_t offset,
                    size_t count);

/* After the last request. */
void ahead_finish(struct ahead *ahead);
