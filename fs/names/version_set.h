/*
 * The versions of one file. Version N is stored as STEM;N. The plain name is either a hard link to
 * one of those ("pinned"), or else a version of its own, one above the highest.
 *
 * Each change is a row of steps such that, after any one of them, every other version is there
 * under its own number. At worst the plain name is missing until the next change.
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

/* Gives the plain name's version its STEM;N, so that its number no longer hangs on the others. */
int version_set_pin(const struct version_set *set);

/* Pins the plain name and takes it away: all versions are then free to move. */
int version_set_drop_plain(const struct version_set *set);

/* Leaves one version under a single name, which can go without renumbering another version. */
int version_set_detach(const struct version_set *set, unsigned number, struct version_file *file);

/* Puts the plain name on the newest version, as far as the filesystem allows. */
void version_set_restore_plain(const struct version_set *set);

int version_set_make(const struct version_set *set, unsigned number, make_fn *make, void *context);
int version_set_remove(const struct version_set *set, unsigned number);

/* Renames the file `from`, to be the version `number`, which may be a new one or not. */
int version_set_receive(const struct version_set *set, unsigned number, struct locked_dir *from_dir,
                        const char *from, bool in_same_set);

/* The number below which versions lie beyond the newest `keep`; 0 if none does. */
int version_set_oldest_kept(const struct version_set *set, unsigned keep, unsigned *number);

/* Removes what the mount's `keep` does not hold. A version that cannot be removed stays. */
void version_set_prune(const struct version_set *set);
