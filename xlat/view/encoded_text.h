/*
 * Text that is kept as the stored bytes that an encoder makes of it, so that nobody has to keep a
 * copy. It lies in sections between resume points, and only what follows the last is in memory.
 */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/view/encoder.h"

#include <sys/types.h>

struct text_section;

/* All zeros is an empty one. */
struct encoded_text {
    const struct format *format;
    size_t section_min;
    uint64_t start;          /* the shown offset of the first section */
    struct resume_point end; /* of the last, and so the start of the tail */
    struct text_section *sections;
    size_t count;
    size_t capacity;
    struct buffer tail; /* what the owner knows to have been encoded after `end` may be put here */
};

/* The encoder is to start at `from`. Sections get at least `section_min` bytes, but for a line. */
void encoded_text_init(struct encoded_text *text, const struct format *format,
                       const struct resume_point *from, size_t section_min);
void encoded_text_finish(struct encoded_text *text);

/*
 * Adds what has just been written to `encoder`. Returns 1; or 0, with nothing added, if the caller
 * has to keep this and all that follows; or the failure of the encoder's sink.
 */
int encoded_text_add(struct encoded_text *text, struct encoder *encoder, const uint8_t *data,
                     size_t size);

/*
 * Reads from the section or tail that has `offset`, as far as that goes. `stored` has all that the
 * sink got, at its stored offsets. Fails with -EIO unless they give the very text that was added.
 */
ssize_t encoded_text_read(const struct encoded_text *text, const struct source *stored,
                          uint8_t *out, size_t size, uint64_t offset);

/* The start of the section or tail that has `offset`, or of the first if that comes later. */
uint64_t encoded_text_boundary(const struct encoded_text *text, uint64_t offset);

/* Forgets the tail, and the sections from that boundary on. */
void encoded_text_cut(struct encoded_text *text, uint64_t offset);

/* The shown offset after the tail. */
static inline uint64_t encoded_text_end(const struct encoded_text *text)
{
    return text->end.shown + text->tail.size;
}
