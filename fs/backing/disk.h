/* Writing to the backing filesystem. Results are 0 or a negative errno. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Frees space, and returns whether it found any. It may be called with any lock held. */
typedef bool reclaim_fn(void *context);

/* One for the process. Call it before there are threads. */
void disk_set_reclaimer(reclaim_fn *reclaim, void *context);

/* Whether `result` says that the disk is full, and trying again may now help. */
bool disk_reclaim(int result);

/* As io_write_at and io_copy, which they try again after disk_reclaim. */
int disk_write(int fd, const void *data, size_t size, uint64_t offset);
int disk_copy(int from, uint64_t from_offset, int to, uint64_t to_offset, uint64_t size);

/* What has been appended so far. Start with zeros. */
struct appended {
    uint64_t start;
    uint64_t size;
    bool scattered; /* another program's bytes lie among them */
};

/* Lets the filesystem find the end, since others may be appending too. */
int disk_append(int fd, const uint8_t *data, size_t size, struct appended *appended);

/* Cuts off what was appended. It fails with -ESTALE where that would take the bytes of others. */
int disk_unappend(int fd, const struct appended *appended);

/* Learns of the errors that NFS and others report only at `close`. `durable` adds an fsync. */
int disk_flush(int fd, bool durable);
