/*
 * Where the result of some work on a stored file may be kept for another day. The layer that does
 * the work says what it depends on; the mount, which has the cache, says which file it is.
 */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/base/digest.h"

#include <string.h>

struct memo;

/* Threads may call these at once. They cannot fail: what is not kept is worked out again. */
struct memo_ops {
    bool (*recall)(const struct memo *memo, struct buffer *value);
    void (*keep)(const struct memo *memo, const void *value, size_t size);
    void (*forget)(const struct memo *memo);
};

/* A plain value that may be copied. All zeros keeps nothing. */
struct memo {
    const struct memo_ops *ops;
    void *context;
    uint64_t inode;
    uint64_t stored_size;
    struct digest topic; /* which file, and what about it; a value replaces that of its topic */
    struct digest state; /* of the file; a value holds only for the state that it was kept in */
};

/* The same memo with a narrower topic. */
static inline struct memo memo_about(const struct memo *memo, const char *name, const void *details,
                                     size_t size)
{
    struct memo narrower = *memo;
    if (memo->ops) {
        narrower.topic = digest_with(digest_with(memo->topic, name, strlen(name)), details, size);
    }
    return narrower;
}

/* Fills an empty buffer, which the caller finishes whatever the result. */
static inline bool memo_recall(const struct memo *memo, struct buffer *value)
{
    return memo->ops && memo->ops->recall(memo, value);
}

static inline bool memo_recall_number(const struct memo *memo, uint64_t *number)
{
    struct buffer value = {0};
    bool found = memo_recall(memo, &value) && value.size == sizeof *number;
    if (found) {
        memcpy(number, value.data, sizeof *number);
    }
    buffer_finish(&value);
    return found;
}

static inline void memo_keep(const struct memo *memo, const void *value, size_t size)
{
    if (memo->ops) {
        memo->ops->keep(memo, value, size);
    }
}

static inline void memo_keep_number(const struct memo *memo, uint64_t number)
{
    memo_keep(memo, &number, sizeof number);
}

static inline void memo_forget(const struct memo *memo)
{
    if (memo->ops) {
        memo->ops->forget(memo);
    }
}
