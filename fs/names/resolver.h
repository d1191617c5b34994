/* What differs between names=vms, names=unix and names=asis, and the state that they share. */
#pragma once

#include "fs/names/index_cache.h"
#include "namemap/name.h"

struct place;
struct target;

enum sight {
    SIGHT_SHOWN,
    SIGHT_UNDECODABLE, /* shown under its stored name */
    SIGHT_COLLIDING,   /* shown under its stored name */
    SIGHT_HIDDEN,      /* too long for VMS */
    SIGHT_NONE         /* a plain name that is listed as its `;N`, or an entry that has gone */
};

struct direction {
    /* Fills in the key of a stored name, and says whether the index needs it. NULL: no index. */
    bool (*classify)(const struct naming *naming, const char *stored, bool is_directory,
                     struct index_key *key);

    /* The entry that a shown name means; -ENOENT if there is none. */
    int (*find)(struct place *place, const char *shown, struct target *target);

    /* Where a new entry goes, for a shown name that means none yet. */
    int (*invent)(struct place *place, const char *shown, bool is_directory, struct target *target);

    /* How the listing spells a stored name. */
    enum sight (*show)(struct place *place, const char *stored, bool is_directory,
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
    struct identity root;
    struct cache *cache; /* NULL if the direction has no index */
    struct saves *saves;
};

/* Under names=unix, starts the key of a name that cannot be decoded; no shown name holds it. */
#define KEY_UNDECODABLE '/'

static inline bool sight_is_listed(enum sight sight)
{
    return sight != SIGHT_HIDDEN && sight != SIGHT_NONE;
}

/* Copies at most `length` bytes of a name that is known to fit. */
void name_copy_part(char to[NAME_SIZE], const char *from, size_t length);
void name_copy(char to[NAME_SIZE], const char *from);
