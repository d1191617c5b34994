/* A line on the terminal that counts files, once a job has run for long enough to need one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct progress {
    bool enabled; /* standard error is a terminal */
    bool showing;
    size_t count;
    uint64_t bytes;
    double next; /* when to draw again, in seconds */
};

void progress_init(struct progress *progress);

/* Counts one more file, at `path`. */
void progress_step(struct progress *progress, const char *path);

/* Counts bytes that were written for the file at `path`. */
void progress_add_bytes(struct progress *progress, size_t size, const char *path);

/* Takes the line away, before anything else is printed and at the end. */
void progress_clear(struct progress *progress);
