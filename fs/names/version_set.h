/*
 * The versions of one file. Version N is stored as STEM;N. The plain name is either a hard link to
 * one of those ("pinned"), or else a version of its own, one above the highest.
 */
#pragma once

#include "fs/names/locked_dir.h"

struct version_set {
    struct locked_dir *locked;
    char key[KEY_SIZE];
    char stem[NAME_SIZE];  /* "" if the name is too long to store */
    char plain[NAME_SIZE]; /* "" if the version set keeps no plain name */
    enum {
        PREFER_NEITHER,
        PREFER_PLAIN,
        PREFER_NUMBERED
    } preference; /* for the name of a new version, where both would do */
};

struct version_file {
    char stored[NAME_SIZE]; /* STEM;N wherever that exists */
    unsigned number;
    struct stat st;
};

struct plain_name {
    enum {
        PLAIN_ABSENT,
        PLAIN_UNPINNED,
        PLAIN_PINNED
    } state;
    unsigned number;
    struct stat st;
};

void version_set_init(struct version_set *set, struct locked_dir *locked, const char *key);

/* The set that the file `stored` is or was in. A new version is spelled as that one. */
void version_set_init_as(struct version_set *set, struct locked_dir *locked, const char *stored);

int version_set_read_plain(const struct version_set *set, struct plain_name *plain);

/* -ENOENT if there is no such version. */
int version_set_pick(const struct version_set *set, struct version version,
                     struct version_file *file);
int version_set_pick_number(const struct version_set *set, unsigned number,
                            struct version_file *file);

/* The number of the newest version; 0 if there is none. */
int version_set_newest(const struct version_set *set, unsigned *number);

/* STEM;N, or -EOVERFLOW above the highest number. */
int version_set_numbered_name(const struct version_set *set, unsigned number,
                              char stored[NAME_SIZE]);

/* The name under which a new version with this number is made. */
int version_set_new_name(const struct version_set *set, unsigned number, char stored[NAME_SIZE]);

/* The number below which versions lie beyond the newest `keep`; 0 if none does. */
int version_set_oldest_kept(const struct version_set *set, unsigned keep, unsigned *number);
