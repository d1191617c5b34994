/* What a shown name comes to: an entry, or the spot where one would be made. */
#pragma once

#include "fs/names/version_set.h"

struct target {
    struct version_file file; /* `st` only if it exists; `number` only in a version set */
    struct version_set set;   /* `locked` always; the rest only if `in_set` */
    bool exists;
    bool in_set;    /* directories and a few odd files stand alone */
    bool versioned; /* the name picked a version */
};

/* The entry that `shown` means, or -ENOENT. */
int target_find(struct locked_dir *locked, const char *shown, struct target *target);

/* The entry that `slot`, or without one `shown`, means; or else the spot for a new one. */
int target_resolve(struct locked_dir *locked, const char *shown, const struct name_slot *slot,
                   bool is_directory, struct target *target);

/* The entry with this stored name. */
int target_of_stored(struct locked_dir *locked, const char *stored, struct target *target);

/* Looks at the entry again, after its version set has changed. */
int target_update(struct target *target);

static inline bool target_is_directory(const struct target *target)
{
    return target->exists && S_ISDIR(target->file.st.st_mode);
}

void target_describe(const struct target *target, const char *shown, struct match *match);

/* Makes the entry, which is not there yet, and updates the target. */
int target_make(struct target *target, make_fn *make, void *context);
int target_remove(const struct target *target, bool is_directory);

/*
 * Renames the file `from` to the target, or with `next_version` to the version after the newest,
 * and updates the target. `in_same_set` says that `from` is of the same version set.
 */
int target_receive(struct target *target, struct locked_dir *from_dir, const char *from,
                   bool next_version, bool in_same_set);

/* For the directions to build targets with. */
int target_find_alone(struct locked_dir *locked, const char *stored, struct target *target);
int target_find_version(struct locked_dir *locked, const char *key, struct version version,
                        struct target *target);
int target_invent_alone(struct locked_dir *locked, const char *stored, struct target *target);
int target_invent_version(struct locked_dir *locked, const char *key, struct version version,
                          struct target *target);

typedef int target_finder(struct locked_dir *locked, const char *key, struct version version,
                          struct target *target);

/* If the scheme ignores case, tries `find` on each other spelling of `key` in the directory. */
int target_find_any_case(struct locked_dir *locked, const char *key, struct version version,
                         target_finder *find, struct target *target);
