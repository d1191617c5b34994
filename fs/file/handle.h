/*
 * One open of a regular file. This decides when a pending change is committed, and whose writes are
 * dropped when one is refused. Results are 0 or a negative errno, and problems are logged here.
 */
#pragma once

#include "fs/backing/caller.h"
#include "fs/file/file.h"
#include "fs/file/kind.h"

#include <stdatomic.h>

struct handle {
    struct file *file;
    bool writable;
    bool is_creator;
    bool appends;        /* O_APPEND */
    bool is_synchronous; /* O_SYNC or O_DSYNC */
    bool named_version;  /* it was opened by a name with a version */
    ino_t sent_inode;    /* of the stored file, if all its text went to the kernel then; else 0 */

    pid_t pid;                            /* of the thread that opened it */
    struct handle *prev_open, *next_open; /* under the mutex of `files` */

    /* Under the file's lock. */
    struct handle *prev, *next;
    unsigned generation;
    bool was_misled;               /* by a view that turned out wrong */
    bool wrote;                    /* since the last commit */
    bool emptied;                  /* likewise; alone it waits for the release, as more may come */
    bool commit_failed;            /* and nothing has been written since */
    int failure;                   /* a write was refused, and so is all that follows it */
    uint64_t tail_start, tail_end; /* what it last added at the end, in one run */
    bool makes_version;
    struct caller caller;
    uint64_t flushed_at; /* 0 if it has been written to since */
    atomic_bool outlived_flush;
};

int handle_write(struct handle *handle, struct write_request request);
int handle_truncate(struct handle *handle, uint64_t size);

/* The same, for a caller that holds the file's lock. */
int handle_truncate_locked(struct handle *handle, uint64_t size);

/* At every `close`. */
int handle_flush(struct handle *handle);

/* Commits whatever is pending, and with `durable` flushes it to the disk. */
int handle_sync(struct handle *handle, bool durable);

/* After the last `close`. It frees the handle. */
void handle_close(struct handle *handle);

/* Ends all handles when the mount does. Unless it was `unmounted`, programs may still have them. */
void handles_close_all(struct files *files, bool unmounted);

/*
 * The kernel sends `release` after `close` has returned, so the next request may overtake it. This
 * waits a little for a release that will change what the file shows, or with `or_store` what is
 * stored.
 */
void handles_await_close(struct files *files, struct node *node, bool or_store);
