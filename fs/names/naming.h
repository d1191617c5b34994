/*
 * Name resolution: what a shown name means in one backing directory, how that directory is listed,
 * and how entries are made, removed and renamed without renumbering a version. It knows nothing of
 * FUSE or of contents, and never follows a symbolic link. Results are 0 or a negative errno.
 *
 * Calls may come from many threads, but the caller lets a call that changes a directory run alone.
 */
#pragma once

#include "fs/names/types.h"

#include <stddef.h>
#include <stdint.h>

struct naming;

/* `root_fd` is the backing directory, and stays the caller's. */
int naming_create(const struct naming_options *options, const struct naming_hooks *hooks,
                  int root_fd, struct naming **naming);
void naming_destroy(struct naming *naming);

int naming_lookup(struct naming *naming, const struct directory *dir, const char *shown,
                  struct match *match);

/* As naming_lookup of each name, and cheaper. `found` tells which `matches` are filled. */
void naming_lookup_each(struct naming *naming, const struct directory *dir,
                        const char *const shown[], size_t count, struct match matches[],
                        bool found[]);

struct listed {
    const char *shown;
    const char *stored;
    uint64_t offset; /* a hash of the name, from 3 to 2^63 - 1, so the same in every listing */
    ino_t ino;
    unsigned char type; /* DT_... */
};

/* A snapshot without `.` and `..`, in rising order of offset. */
struct dir_listing {
    struct listed *entries;
    size_t count;
    void *storage;
};

/* Whether the one who lists is not to find the entry by this name, but only by its version. */
typedef bool hides_fn(void *context, const char *shown, const char *stored);

/* `hides` may be NULL. */
int naming_list(struct naming *naming, const struct directory *dir, hides_fn *hides, void *context,
                struct dir_listing *listing);
void dir_listing_finish(struct dir_listing *listing);

/* Whether nothing has taken the slot, nor, with `or_newer`, a version above it. */
bool naming_slot_is_free(struct naming *naming, const struct directory *dir,
                         const struct name_slot *slot, bool or_newer);

/* In the next calls, a `slot` other than NULL says where the entry goes, whatever its name. */

/* The stored name that an entry made or renamed to `shown` would get. It changes nothing. */
int naming_predict(struct naming *naming, const struct directory *dir, const char *shown,
                   const struct name_slot *slot, bool is_directory, char stored[NAME_SIZE]);

/* Makes a new entry through `make`, and describes it. */
int naming_make(struct naming *naming, const struct directory *dir, const char *shown,
                const struct name_slot *slot, bool is_directory, make_fn *make, void *context,
                struct match *match);

int naming_remove_stored(struct naming *naming, const struct directory *dir, const char *stored);

/* Removes the file that is in the slot, whichever name leads to it by now. */
int naming_remove_slot(struct naming *naming, const struct directory *dir,
                       const struct name_slot *slot);

/* Removes the versions of the file `stored` that `keep` does not hold. */
void naming_prune(struct naming *naming, const struct directory *dir, const char *stored);

int naming_remove(struct naming *naming, const struct directory *dir, const char *shown,
                  bool is_directory);

/* `flags` are those of renameat2. Under `keep`, renaming over a file makes its next version. */
int naming_rename(struct naming *naming, const struct directory *from_dir, const char *from,
                  const struct directory *to_dir, const char *to, const struct name_slot *slot,
                  unsigned flags);

/*
 * Puts the finished private file `temporary` in the place of the file `stored`, or with
 * `next_version` makes it the newest version of that file's version set and removes those beyond
 * `keep`. `result` is its stored name. After a failure the directory shows what it showed before.
 */
int naming_replace(struct naming *naming, const struct directory *dir, const char *stored,
                   const char *temporary, bool next_version, char result[NAME_SIZE]);

/* Whether the file `stored` can get a next version: 0, or -EOVERFLOW at the highest number. */
int naming_check_next_version(struct naming *naming, const struct directory *dir,
                              const char *stored);

/* The links that users see: a plain name and the `;N` that pins its number count as one. */
nlink_t naming_link_count(struct naming *naming, const struct directory *dir, const char *stored,
                          const struct stat *st);

/* Translate the target of a symbolic link in `dir`, so that it resolves on the other side. */
int naming_show_target(struct naming *naming, const struct directory *dir, const char *stored,
                       char shown[PATH_MAX]);
int naming_store_target(struct naming *naming, const struct directory *dir, const char *shown,
                        char stored[PATH_MAX]);

/*
 * For rules: a stored name without its version (and a directory of a VMS tree without `.DIR`), and
 * the same in UNIX spelling. No I/O.
 */
void naming_bare_names(const struct naming *naming, const char *stored, bool is_directory,
                       char bare[NAME_SIZE], char unix_name[NAME_SIZE]);
