/*
 * Making, removing and moving the versions of one file.
 *
 * Each change is a row of steps such that, after any one of them, every other version is there
 * under its own number. At worst the plain name is missing until the next change.
 */
#pragma once

#include "fs/names/version_set.h"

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

/* Removes what the mount's `keep` does not hold. A version that cannot be removed stays. */
void version_set_prune(const struct version_set *set);
