/* Where xlat extract writes. It follows no symbolic link, and a file appears only when whole. */
#pragma once

#include "fs/backing/temporary.h"
#include "xlat/base/problem.h"

#include <stdint.h>
#include <sys/stat.h>

struct extract_target {
    bool overwrites;
    mode_t umask;
    struct stat source; /* what is being extracted, which is never written over or into */
};

/* Makes the directory `path`, and those above it. Returns its descriptor, or a negative errno. */
int extract_open_root(const struct extract_target *target, const char *path,
                      struct problem *problem);

/* The same for one name, with the rights of `like`. */
int extract_enter(const struct extract_target *target, int dir_fd, const char *name,
                  const struct stat *like, struct problem *problem);

/* Starts a file, unless its name is taken. Call temporary_finish whatever the result. */
int extract_begin(const struct extract_target *target, int dir_fd, const char *name,
                  struct temporary *file, struct problem *problem);

/* Gives it its name, and the rights and the time of `like`. */
int extract_commit(const struct extract_target *target, int dir_fd, const char *name,
                   struct temporary *file, const struct stat *like, struct problem *problem);

int extract_link(const struct extract_target *target, int dir_fd, const char *name,
                 const char *link_target, struct problem *problem);

void extract_set_time(int fd, const struct stat *like);
