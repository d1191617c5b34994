/*
 * Values by number, in an SQLite file that other mounts may have open too. A file that is damaged,
 * or of another version, is replaced. Calls on one store must take turns.
 */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/base/problem.h"

#include <stdbool.h>
#include <sys/stat.h>

#define STORE_NAME "xlatfs-cache.db"

/* Adds a value to a batch for store_put, which starts as an empty buffer. Size 0 removes it. */
int store_batch_add(struct buffer *batch, int64_t id, const void *value, size_t size);

/* The first two are the caller's to set, and the rest start as zeros. It opens when it is used. */
struct store {
    const char *folder;
    uint64_t size_max;
    struct problem problem; /* why it could last not be opened */

    struct sqlite3 *database;
    struct sqlite3_stmt *get;
    struct stat st;
    uint64_t closed_until;
};

/*
 * Returns 1 and fills the empty `value`, 0 if there is none, or a negative errno: -EBUSY if another
 * mount writes for longer than `wait_ms`. `is_old` asks for the value to be put again, lest it be
 * among the next to go. No other mount can write until store_rest.
 */
int store_get(struct store *store, int64_t id, unsigned wait_ms, struct buffer *value,
              bool *is_old);
void store_rest(struct store *store);

/* Stores all or none. Where room runs out, the half that was put longest ago goes. */
int store_put(struct store *store, const struct buffer *batch);

void store_close(struct store *store);
