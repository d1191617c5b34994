/* Looking after a backing directory without a mount, by the mount's own rules. */
#pragma once

#include "fs/names/naming.h"

/* Name resolution with no mount to tell of changes. Free it with naming_destroy. */
int maintenance_create(enum names_direction direction, enum names_scheme scheme,
                       struct naming **naming);

/* Whether at least half of the files in a directory are named as NAME.TYPE;1 is, with no plain
 * name. */
bool maintenance_looks_like_vms(struct naming *naming, const struct directory *dir);

enum flaw {
    FLAW_HIDDEN,      /* too long for VMS, so not listed */
    FLAW_UNDECODABLE, /* listed under its stored name */
    FLAW_COLLIDING,   /* listed under its stored name */
    FLAW_CASE         /* listed, but VMS would take it for another */
};

typedef void flaw_fn(void *context, const char *stored, enum flaw flaw);

/* Reports each entry of one directory that the mount cannot show as it should. */
int maintenance_check(struct naming *naming, const struct directory *dir, flaw_fn *report,
                      void *context);

struct purge {
    unsigned keep; /* at least 1 */
    bool dry_run;
    /* Told of each old version; `status` is 0 if it has gone, or would. */
    void (*report)(void *context, const char *stored, int status);
    void *context;
};

/*
 * Removes all but the newest versions of the file `stored`, whose version is ignored, or with NULL
 * of each file in the directory. The others keep their numbers. -ENOENT if `stored` has no version
 * at all.
 */
int maintenance_purge(struct naming *naming, const struct directory *dir, const char *stored,
                      const struct purge *purge);
