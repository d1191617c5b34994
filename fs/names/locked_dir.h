/*
 * A backing directory for the length of one call: held by this thread, with its index up to date.
 * Every change to the directory is one of the steps here, which tell the index and the hooks.
 */
#pragma once

#include "fs/names/resolver.h"
#include "fs/names/scan.h"
#include "xlat/base/cleanup.h"

struct place {
    struct naming *naming;
    const struct directory *dir;
    struct identity identity;    /* only with an index */
    struct knowledge *knowledge; /* NULL without an index */
    bool blind;                  /* it cannot be read, so the index has only what was probed */
};

/* A place may be closed whether or not it was opened. */
#define AUTO_PLACE CLEANUP(place_close)

int place_open(struct place *place, struct naming *naming, const struct directory *dir);
void place_close(struct place *place);

/* As place_open, and reads the directory for a listing. The caller finishes `scan`. */
int place_open_scanning(struct place *place, struct naming *naming, const struct directory *dir,
                        struct scan *scan);

/* Reads the directory again. */
int place_refresh(struct place *place);

static inline const struct index *place_index(const struct place *place)
{
    return &place->knowledge->index;
}

/* In a directory that cannot be read, adds this name to the index if it is there. */
void place_probe(struct place *place, const char *stored);

/* Never follows a link, and does not find private files. */
int place_stat(const struct place *place, const char *stored, struct stat *st);

/* The steps. `from` may be a private file in place_rename, whose `flags` are renameat2's. */
int place_make(struct place *place, const char *stored, make_fn *make, void *context);
int place_link(struct place *place, const char *from, const char *to);
int place_remove(struct place *place, const char *stored, bool is_directory);
int place_rename(struct place *from_place, const char *from, struct place *to_place, const char *to,
                 unsigned flags);

/* Tells the hooks of a name that is there already, because the file's other name is to go. */
void place_announce(const struct place *place, const char *stored, const struct stat *st);

/* Brings the index in line with what now lies under this name. */
void place_recheck(struct place *place, const char *stored);
