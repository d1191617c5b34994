/* The patterns of rules: those of .gitattributes, ignoring case. */
#pragma once

#include "xlat/base/problem.h"

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

struct pattern {
    char *parts; /* owned: the folded parts between slashes, each with a NUL, then an empty one */
    const char *tail; /* the plain bytes that every match ends in */
    size_t tail_length;
    bool any_depth;  /* it has one part, for the file's own name */
    bool names_git;  /* it spells out `.git` */
    bool names_swap; /* it spells out a swap file's `.sw` */
};

/* A path made ready to be matched many times. */
struct pattern_path {
    char *parts; /* folded, each with a NUL; `room`, or owned if the path is too long for it */
    const char *name;
    const char *end; /* the last NUL */
    char room[PATH_MAX];
};

int pattern_init(struct pattern *pattern, const char *text, struct problem *problem);
void pattern_finish(struct pattern *pattern);

/* Returns 0 or -ENOMEM. */
int pattern_path_init(struct pattern_path *path, const char *text);
void pattern_path_finish(struct pattern_path *path);

bool pattern_matches(const struct pattern *pattern, const struct pattern_path *path);

/* Whether it matches one of the nearest `levels` directories that the path leads through. */
bool pattern_matches_above(const struct pattern *pattern, const struct pattern_path *path,
                           size_t levels);
