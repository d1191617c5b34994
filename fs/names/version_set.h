/*
 * The versions of one file. Version N is stored as STEM;N. The plain name is either a hard link to
 * one of those ("pinned"), or else a version of its own, one above the highest.
 *
 * Each change is a row of steps such that, after any one of them, every other version is there
 * under its own number. At worst the plain name is missing until the next change.
 */
#pragma once

#include "fs/names/locked_dir.h"

struct family {
    struct place *place;
    char key[KEY_SIZE];
    char stem[NAME_SIZE];  /* "" if the name is too long to store */
    char plain[NAME_SIZE]; /* "" if the family keeps no plain name */
};

struct member {
    char stored[NAME_SIZE]; /* STEM;N wherever that exists */
    unsigned number;
    struct stat st;
};

struct plain {
    enum {
        PLAIN_ABSENT,
        PLAIN_UNPINNED,
        PLAIN_PINNED
    } state;
    unsigned number;
    struct stat st;
};

void family_init(struct family *family, struct place *place, const char *key);

int family_read_plain(const struct family *family, struct plain *plain);

/* -ENOENT if there is no such version. */
int family_pick(const struct family *family, struct version version, struct member *member);
int family_pick_number(const struct family *family, unsigned number, struct member *member);

/* The number of the newest version; 0 if there is none. */
int family_newest(const struct family *family, unsigned *number);

/* STEM;N, or -EOVERFLOW above the highest number. */
int family_numbered_name(const struct family *family, unsigned number, char stored[NAME_SIZE]);

/* The name under which a new version with this number is made. */
int family_new_name(const struct family *family, unsigned number, char stored[NAME_SIZE]);

/* Gives the plain name's version its STEM;N, so that its number no longer hangs on the others. */
int family_pin(const struct family *family);

/* Pins the plain name and takes it away: all versions are then free to move. */
int family_loosen(const struct family *family);

/* Leaves one version under a single name, which can go without renumbering another version. */
int family_detach(const struct family *family, unsigned number, struct member *member);

/* Puts the plain name on the newest version, as far as the filesystem allows. */
void family_settle(const struct family *family);

int family_make(const struct family *family, unsigned number, make_fn *make, void *context);
int family_remove(const struct family *family, unsigned number);

/* Renames the file `from`, to be the version `number`, which may be a new one or not. */
int family_receive(const struct family *family, unsigned number, struct place *from_place,
                   const char *from, bool is_member);

/* The number below which versions lie beyond the newest `keep`; 0 if none does. */
int family_oldest_kept(const struct family *family, unsigned keep, unsigned *number);

/* Removes what the mount's `keep` does not hold. A version that cannot be removed stays. */
void family_prune(const struct family *family);
