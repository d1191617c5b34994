/*
 * Saves in progress of editors that rename `n` to `n~`, create `n` anew, and then remove `n~` or,
 * if writing failed, rename it back.
 *
 * Between the rename and the create, `n` must mean nothing, though older versions or other
 * spellings would answer to it, and the new file must go where the old one was. Under `keep` the
 * old version stays, `n~` is a second name for it, and nothing is pruned until `n~` goes.
 */
#pragma once

#include "fs/names/target.h"

struct saves;

int saves_create(struct saves **saves);
void saves_destroy(struct saves *saves);

/* Whether renaming `from` to `to`, in one directory, is how such a save starts. */
bool saves_is_backup_name(const char *from, const char *to);

/* `old`, called `shown`, has been renamed to `backup`; with `is_kept` it is also still there. */
void saves_begin(const char *shown, const struct target *old, const struct target *backup,
                 bool is_kept);

/* Whether `shown` waits for its new file, and if so the spot where that goes. */
bool saves_awaits(struct locked_dir *locked, const char *shown, struct target *spot);

/* These are told of each entry that has been made, or has been removed or replaced. */
void saves_note_made(struct locked_dir *locked, const char *shown);
void saves_note_removed(const char *shown, const struct target *removed);

/*
 * If renaming `backup` to `shown` takes back a save that kept the old version, removes the new
 * version and the backup, and returns true with the result in `status`. If the save moved the old
 * version and its spot is free again, points `to` there instead of at an older one.
 */
bool saves_undo(const struct target *backup, const char *shown, struct target *to, int *status);
