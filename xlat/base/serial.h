/* Numbers and texts as compact bytes, and back. A failure sticks, so it is checked once. */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/base/memo.h"

/* Start from all zeros. */
struct serial_writer {
    struct buffer bytes;
    bool failed;
};

void serial_put(struct serial_writer *writer, uint64_t number);

/* Takes NULL too. */
void serial_put_text(struct serial_writer *writer, const char *text);

/* Keeps the bytes unless writing has failed, and releases them. */
void serial_keep(struct serial_writer *writer, const struct memo *memo);

struct serial_reader {
    const uint8_t *data;
    size_t left;
    bool failed;
};

/* Fails, and gives 0, for a number above `most`. */
uint64_t serial_get(struct serial_reader *reader, uint64_t most);

/* The caller frees it. NULL for NULL, and after a failure. */
char *serial_get_text(struct serial_reader *reader);

/* Whether exactly all bytes have been read, with no failure. */
static inline bool serial_is_done(const struct serial_reader *reader)
{
    return !reader->failed && reader->left == 0;
}
