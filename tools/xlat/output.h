/* An output file that takes the place of the old one only once all of it has been written. */
#pragma once

#include "xlat/base/problem.h"

#include <limits.h>
#include <stdio.h>

/* One may be open at a time. Write to `stream`, or to its descriptor, but not to both. */
struct output {
    FILE *stream;
    const char *name;         /* for messages: the path as given, or "standard output" */
    char target[PATH_MAX];    /* the path, past any symbolic links */
    char temporary[PATH_MAX]; /* "" unless a file beside the target takes the output */
    int in_place;             /* the target, if the output is to be copied into it; else -1 */
};

/*
 * NULL and "-" are standard output. Devices and pipes are written directly. A symbolic link stays,
 * and its target is replaced. The file keeps its owner, mode and extended attributes; where a new
 * file could not have them, or there are hard links, the finished output is copied into the old
 * one. The file may also be an input. A signal that ends the program leaves nothing behind.
 */
int output_open(struct output *output, const char *path, struct problem *problem);

/* Reports any failed write, or else puts the file in place. Either way it ends the output. */
int output_commit(struct output *output, struct problem *problem);

/* Ends the output and leaves the old file. Harmless after a commit or a failed open. */
void output_discard(struct output *output);
