#include "xlat/container/block.h"

#include "xlat/container/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    SEGMENT_SIZE_MAX = 32756,
    ANSI_LENGTH_SIZE = 4,
    ANSI_PADDING = '^',
};

void block_reader_init(struct block_reader *reader, const struct source *source)
{
    *reader = (struct block_reader){.source = *source};
    window_init(&reader->window, source, NULL);
}

void block_reader_finish(struct block_reader *reader)
{
    window_finish(&reader->window);
    buffer_finish(&reader->joined);
    buffer_finish(&reader->expanded);
}

int block_damage(struct problem *problem, uint64_t offset, const char *format, ...)
{
    char cause[PROBLEM_TEXT_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return problem_set(problem, EBADMSG, "offset %" PRIu64 ": %s", offset, cause);
}

int block_fetch(struct block_reader *reader, uint64_t offset, size_t size, const uint8_t **data,
                struct problem *problem)
{
    reader->window.problem = problem;
    reader->window.anchor = offset; /* or it would keep all that it has read */
    ssize_t count = window_fill(&reader->window, offset, size, data);
    if (count < 0) {
        return (int)count;
    }
    return (size_t)count < size
               ? block_damage(problem, reader->source.size, "the file is cut short")
               : 0;
}

int block_join(struct block_reader *reader, struct block *block, size_t size, bool is_first,
               bool is_last, struct problem *problem)
{
    int result = block_peek(reader, block->end, size, &block->data, problem);
    block->end += size;
    block->size = size;
    block->is_verbatim = is_first && is_last;
    if (result < 0 || block->is_verbatim) {
        return result;
    }
    struct buffer *joined = &reader->joined;
    joined->size = is_first ? 0 : joined->size;
    if (joined->size + size > BLOCK_SIZE_MAX) {
        return block_damage(problem, block->offset, "a record is over 16 MiB, which is the limit");
    }
    if (buffer_append(joined, block->data, size) < 0) {
        return problem_system(problem, ENOMEM, "cannot join a record");
    }
    block->data = joined->data;
    block->size = joined->size;
    return 0;
}

int block_read_record(struct block_reader *reader, uint64_t offset, struct block *block,
                      struct problem *problem)
{
    *block = (struct block){.offset = offset, .end = offset};
    int result = 0;
    for (bool is_first = true, is_last = false; result == 0 && !is_last; is_first = false) {
        const uint8_t *bytes = NULL;
        struct descriptor found;
        if ((result = block_peek(reader, block->end, DESCRIPTOR_SIZE, &bytes, problem)) < 0) {
            return result;
        }
        if (!descriptor_read(RDW_IBM, bytes, &found) ||
            is_first == ((found.flags & SEGMENT_CONTINUES) != 0)) {
            return block_damage(problem, block->end, "the record descriptor is not valid");
        }
        block->end += DESCRIPTOR_SIZE;
        is_last = !(found.flags & SEGMENT_CONTINUED);
        result = block_join(reader, block, found.size, is_first, is_last, problem);
    }
    return result;
}

int block_read_described(struct block_reader *reader, uint64_t offset, struct block *block,
                         struct problem *problem)
{
    *block = (struct block){.offset = offset, .end = offset};
    const uint8_t *bytes = NULL;
    struct descriptor found;
    int result = block_peek(reader, offset, DESCRIPTOR_SIZE, &bytes, problem);
    if (result < 0) {
        return result;
    }
    if (!descriptor_read_block(RDW_IBM, bytes, &found) || found.size > BLOCK_SIZE_MAX) {
        return block_damage(problem, offset, "the block descriptor is not valid");
    }
    return block_join(reader, block, DESCRIPTOR_SIZE + found.size, true, true, problem);
}

/* Returns the bytes used so far. */
static size_t put(uint8_t *out, size_t used, const uint8_t *data, size_t size)
{
    if (out && size > 0) {
        memcpy(out + used, data, size);
    }
    return used + size;
}

/* A record that is too long for one descriptor gets several, as a spanned one has. */
static size_t put_record(uint8_t *out, size_t used, const uint8_t *data, size_t size)
{
    for (size_t at = 0;;) {
        size_t step = size_min(size - at, SEGMENT_SIZE_MAX);
        unsigned flags =
            (at > 0 ? SEGMENT_CONTINUES : 0U) | (at + step < size ? SEGMENT_CONTINUED : 0U);
        if (out) {
            descriptor_write(RDW_IBM, (struct descriptor){.size = step, .flags = flags},
                             out + used);
        }
        used = put(out, used + DESCRIPTOR_SIZE, out ? data + at : NULL, step);
        at += step;
        if (at == size) {
            return used;
        }
    }
}

static ssize_t deblock(const uint8_t *data, size_t size, bool keeps_descriptors, uint8_t *out)
{
    /* A tape drive pads a very short block, so the descriptor may give less than there is. */
    enum {
        TAPE_BLOCK_MIN = 18
    };
    struct descriptor found;
    if (size < DESCRIPTOR_SIZE || !descriptor_read_block(RDW_IBM, data, &found)) {
        return -1;
    }
    size_t end = DESCRIPTOR_SIZE + found.size;
    if (end > size || (end < size && size > TAPE_BLOCK_MIN)) {
        return -1;
    }
    size_t used = 0;
    for (size_t at = DESCRIPTOR_SIZE; at < end; at += DESCRIPTOR_SIZE + found.size) {
        if (end - at < DESCRIPTOR_SIZE || !descriptor_read(RDW_IBM, data + at, &found) ||
            found.size > end - at - DESCRIPTOR_SIZE) {
            return -1;
        }
        used = keeps_descriptors ? used : put(out, used, data + at + DESCRIPTOR_SIZE, found.size);
    }
    return (ssize_t)(keeps_descriptors ? put(out, 0, data + DESCRIPTOR_SIZE, end - DESCRIPTOR_SIZE)
                                       : used);
}

static ssize_t deblock_ansi(const uint8_t *data, size_t size, uint8_t *out)
{
    size_t used = 0;
    size_t at = 0;
    while (at < size && data[at] != ANSI_PADDING) {
        int length = size - at < ANSI_LENGTH_SIZE ? -1 : text_number(data + at, ANSI_LENGTH_SIZE);
        if (length < ANSI_LENGTH_SIZE || (size_t)length > size - at) {
            return -1;
        }
        used =
            put_record(out, used, data + at + ANSI_LENGTH_SIZE, (size_t)length - ANSI_LENGTH_SIZE);
        at += (size_t)length;
    }
    while (at < size && data[at] == ANSI_PADDING) {
        at++;
    }
    return at == size ? (ssize_t)used : -1;
}

ssize_t block_pack(enum packing packing, const uint8_t *data, size_t size, uint8_t *out)
{
    switch (packing) {
    case PACK_BYTES:
        return (ssize_t)put(out, 0, data, size);
    case PACK_RECORD:
        return (ssize_t)put_record(out, 0, data, size);
    case PACK_ANSI:
        return deblock_ansi(data, size, out);
    default:
        return deblock(data, size, packing == PACK_DEBLOCK, out);
    }
}
