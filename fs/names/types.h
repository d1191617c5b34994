/* What name resolution shares with its callers. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>

enum {
    NAME_SIZE = NAME_MAX + 1
};

enum names_direction {
    NAMES_VMS,
    NAMES_UNIX,
    NAMES_ASIS
};
enum names_scheme {
    NAMES_ODS2,
    NAMES_ODS5,
    NAMES_PLAIN
};

struct naming_options {
    enum names_direction direction;
    enum names_scheme scheme;
    bool show_overlong;
    bool versioning; /* `keep` was given */
    unsigned keep;   /* 0: all */
};

/* A backing directory, lent for one call. */
struct directory {
    int fd;                /* O_PATH */
    void *owner;           /* the caller's own, for the hooks */
    const char *path;      /* stored names from the backing directory down; "" for itself */
    const struct stat *st; /* if it has just been examined; else NULL */
};

struct naming_hooks {
    /* Told of each stored name that a call adds or takes away; a rename is both, in this order. */
    void (*linked)(void *context, const struct directory *dir, const char *stored,
                   const struct stat *st);
    void (*unlinked)(void *context, const struct directory *dir, const char *stored,
                     const struct stat *st);
    /* Whether a stored name is one of the mount's own files. These are never listed or found. */
    bool (*is_private)(const char *stored);
    /* Offered each such file that a listing meets, and those that keep a directory from going. */
    void (*found_private)(void *context, int dir_fd, const char *stored);
    /* One line for the log, not yet escaped. */
    void (*log)(void *context, const char *text);
    void *context;
};

struct match {
    char stored[NAME_SIZE];
    struct stat st;
    unsigned number; /* of its version; 0 if it has none */
    bool listed;     /* the name was given just as the listing spells it */
    bool versioned;  /* the name picked a version; `;0` and no version do not */
};

/* Where an entry was, for the one that takes its place. */
struct name_slot {
    char stored[NAME_SIZE];
    unsigned number; /* the version to make; 0 for an entry that has none */
};

/* Makes an entry of any type under exactly this stored name; fails if there is one already. */
typedef int make_fn(void *context, int dir_fd, const char *stored);

/* Copies at most `length` bytes of a name that is known to fit. */
static inline void name_copy_part(char to[NAME_SIZE], const char *from, size_t length)
{
    length = strnlen(from, length < NAME_MAX ? length : NAME_MAX);
    memmove(to, from, length);
    to[length] = '\0';
}

static inline void name_copy(char to[NAME_SIZE], const char *from)
{
    name_copy_part(to, from, NAME_MAX);
}
