/* What differs between names=vms, names=unix and names=asis, and the state that they share. */
#pragma once

#include "fs/names/index_cache.h"
#include "namemap/name.h"

struct locked_dir;
struct naming;
struct target;

enum visibility {
    VISIBILITY_SHOWN,
    VISIBILITY_UNDECODABLE, /* shown under its stored name */
    VISIBILITY_COLLIDING,   /* shown under its stored name */
    VISIBILITY_HIDDEN,      /* too long for VMS */
    VISIBILITY_NONE         /* a plain name that is listed as its `;N`, or an entry that has gone */
};

struct direction {
    /* Fills in the key of a stored name, and says whether the index needs it. NULL: no index. */
    bool (*classify)(const struct naming *naming, const char *stored, bool is_directory,
                     struct index_key *key);

    /* The entry that a shown name means; -ENOENT if there is none. */
    int (*find)(struct locked_dir *locked, const char *shown, struct target *target);

    /* Where a new entry goes, for a shown name that means none yet. */
    int (*invent)(struct locked_dir *locked, const char *shown, bool is_directory,
                  struct target *target);

    /* How the listing spells a stored name. */
    enum visibility (*show)(struct locked_dir *locked, const char *stored, bool is_directory,
                            char shown[NAME_SIZE]);

    /* A shown name for a stored one that is not there. It does no I/O. */
    void (*show_absent)(const struct naming *naming, const char *stored, bool is_directory,
                        char shown[NAME_SIZE]);
};

extern const struct direction direction_vms, direction_unix, direction_asis;

struct naming {
    struct naming_options options;
    struct naming_hooks hooks;
    const struct direction *direction;
    const struct name_scheme *scheme;
    struct inode_id root;
    struct index_cache *cache; /* NULL if the direction has no index */
    void *made_overlong;       /* tsearch: the names too long for VMS that were made here */
};

/* Under names=unix, starts the key of a name that cannot be decoded; no shown name holds it. */
#define KEY_UNDECODABLE '/'

static inline bool is_listed(enum visibility visibility)
{
    return visibility != VISIBILITY_HIDDEN && visibility != VISIBILITY_NONE;
}
