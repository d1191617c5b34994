/*
 * The mount's own files in the backing directory. Where the filesystem allows, they have no name
 * until they are complete. Each is locked for as long as it is in use, and so a leftover of a crash
 * can be told from the file of another running mount.
 */
#pragma once

#include <limits.h>
#include <stdbool.h>

#define TEMPORARY_PREFIX ".xlatfs-tmp-"

enum {
    PRIVATE_NAME_SIZE = 48
};

struct temporary {
    int fd;
    int dir_fd;                   /* where `name` is; -1 while it has none */
    char name[PRIVATE_NAME_SIZE]; /* "" while it has none */
};

#define TEMPORARY_NONE ((struct temporary){.fd = -1, .dir_fd = -1})

/* A private name is a prefix and 16 hex digits. */
void private_name_make(const char *prefix, char name[PRIVATE_NAME_SIZE]);
bool private_name_is(const char *name, const char *prefix);

/* LABEL-XXXXXX-NAME, for bytes that are kept beside the file `name`. */
void kept_name_make(const char *label, const char *name, char out[NAME_MAX + 1]);

/* Makes an empty file, for its owner only, in `dir_fd`. */
int temporary_open(struct temporary *temporary, int dir_fd);

/* The same in $TMPDIR or /var/tmp, for a file whose own directory cannot be written to. */
int temporary_open_elsewhere(struct temporary *temporary);
const char *temporary_elsewhere(void);

/* Gives it a private name with this prefix in `dir_fd`, in place of any that it had. */
int temporary_name(struct temporary *temporary, int dir_fd, const char *prefix);

/* Gives it a real name, which must be free, in place of its private one. */
int temporary_publish(struct temporary *temporary, int dir_fd, const char *name);

/* The same, in the form that naming_make calls. */
static inline int temporary_make(void *temporary, int dir_fd, const char *name)
{
    return temporary_publish(temporary, dir_fd, name);
}

/* Ends it, and returns its descriptor, unlocked. Whatever name it has now stays. */
int temporary_keep(struct temporary *temporary);

/* Closes and removes it. Harmless on TEMPORARY_NONE, which it then is. */
void temporary_finish(struct temporary *temporary);

/* Opens and locks a private file that no running mount uses. Returns it, or a negative errno. */
int temporary_claim(int dir_fd, const char *name);

/* Removes `name` if it is a temporary file that a crash left behind. */
void temporary_clear_leftover(int dir_fd, const char *name);
