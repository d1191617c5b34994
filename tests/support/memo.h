/* Memos for tests and fuzz targets. */
#pragma once

#include "xlat/base/memo.h"

/* It has one value, the last that was kept, and gives that for any topic. */
static inline bool last_value_recall(const struct memo *memo, struct buffer *value)
{
    const struct buffer *last = memo->context;
    return last->size > 0 && buffer_append(value, last->data, last->size) == 0;
}

static inline void last_value_forget(const struct memo *memo)
{
    ((struct buffer *)memo->context)->size = 0;
}

static inline void last_value_keep(const struct memo *memo, const void *value, size_t size)
{
    last_value_forget(memo);
    buffer_append(memo->context, value, size);
}

static inline struct memo memo_of_buffer(struct buffer *last)
{
    static const struct memo_ops ops = {last_value_recall, last_value_keep, last_value_forget};
    return (struct memo){.ops = &ops, .context = last, .stored_size = INT64_MAX};
}
