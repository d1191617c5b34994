/* Descriptors. The reads and writes go on after short counts and signals. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

/* Returns the bytes read, which are fewer than `size` only at the end, or a negative errno. */
ssize_t io_read(int fd, void *buffer, size_t size);
ssize_t io_read_at(int fd, void *buffer, size_t size, uint64_t offset);

/* Returns 0 or a negative errno. */
int io_write(int fd, const void *data, size_t size);
int io_write_at(int fd, const void *data, size_t size, uint64_t offset);

/* Copies a range between files. Returns 0 or a negative errno: -EIO if `from` is too short. */
int io_copy(int from, uint64_t from_offset, int to, uint64_t to_offset, uint64_t size);

/* $TMPDIR, or else /var/tmp: not /tmp, which is often held in memory. */
const char *io_temporary_folder(void);

/* Makes a file without a name. Returns its descriptor, or a negative errno. */
int io_open_temporary_in(const char *folder);

/* The same in the first of $TMPDIR, /var/tmp and /tmp that takes one. */
int io_open_temporary(void);

enum {
    FD_PATH_SIZE = sizeof "/proc/self/fd/-2147483648"
};

/* The path by which calls that take no descriptor reach the file that `fd` has open. */
const char *fd_path(int fd, char out[FD_PATH_SIZE]);
