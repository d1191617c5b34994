#include "xlat/container/aws.h"

#include "xlat/container/bytes.h"

#include <bzlib.h>
#include <errno.h>
#include <libdeflate.h>
#include <string.h>

enum {
    HEADER_SIZE = 6,
    CHUNK_FIRST = 0x80,
    CHUNK_MARK = 0x40,
    CHUNK_LAST = 0x20,
    CHUNK_BZIP2 = 0x02,
    CHUNK_ZLIB = 0x01,
    CHUNK_OTHER_ZLIB = 0x80, /* in the second byte of flags */

    EXPANDED_SIZE_USUAL = 64 * 1024,
    EXPANDED_SIZE_MAX = 2 * 1024 * 1024,
    SKIMMED_SIZE_MIN = 16 * 1024,
    CHUNKS_TO_TRUST = 3, /* after damage */
};

struct chunk {
    size_t size;
    size_t previous_size;
    unsigned flags;
};

/* Returns false for bytes that are no chunk's header. */
static bool parse_header(const uint8_t header[HEADER_SIZE], struct chunk *chunk)
{
    *chunk = (struct chunk){little16(header), little16(header + 2), header[4]};
    chunk->flags |= header[5] == CHUNK_OTHER_ZLIB ? CHUNK_ZLIB : 0;
    unsigned method = chunk->flags & ~(unsigned)(CHUNK_FIRST | CHUNK_LAST);
    if (header[5] != 0 && header[5] != CHUNK_OTHER_ZLIB) {
        return false;
    }
    return method == CHUNK_MARK ? chunk->size == 0 : chunk->size > 0 && method <= CHUNK_BZIP2;
}

static bool starts_block(const struct chunk *chunk)
{
    return chunk->flags & (CHUNK_FIRST | CHUNK_MARK);
}

/* Does not move the window, which may hold the block before. */
static int copy_header(struct block_reader *reader, uint64_t offset, uint8_t header[HEADER_SIZE],
                       struct problem *problem)
{
    const uint8_t *bytes = NULL;
    if (window_at_hand(&reader->window, offset) >= HEADER_SIZE &&
        block_peek(reader, offset, HEADER_SIZE, &bytes, problem) == 0) {
        memcpy(header, bytes, HEADER_SIZE);
        return 0;
    }
    ssize_t got = source_read(&reader->source, header, HEADER_SIZE, offset, problem);
    if (got >= 0 && got < HEADER_SIZE) {
        return block_damage(problem, reader->source.size, "the file is cut short");
    }
    return got < 0 ? (int)got : 0;
}

/* These two return 0, -ENOSPC if there is too little room, -ENOMEM, or -EBADMSG. */

/* With libdeflate, as each block is expanded to be listed and again to be read. */
static int expand_zlib(struct buffer *out, const struct block *block)
{
    struct libdeflate_decompressor *decompressor = libdeflate_alloc_decompressor();
    if (!decompressor) {
        return -ENOMEM;
    }
    enum libdeflate_result status = libdeflate_zlib_decompress(
        decompressor, block->data, block->size, out->data, out->capacity, &out->size);
    libdeflate_free_decompressor(decompressor);
    return status == LIBDEFLATE_SUCCESS              ? 0
           : status == LIBDEFLATE_INSUFFICIENT_SPACE ? -ENOSPC
                                                     : -EBADMSG;
}

static int expand_bzip2(struct buffer *out, const struct block *block)
{
    unsigned size = (unsigned)out->capacity;
    int status = BZ2_bzBuffToBuffDecompress((char *)out->data, &size, (char *)block->data,
                                            (unsigned)block->size, 0, 0);
    out->size = size;
    if (status == BZ_OUTBUFF_FULL || status == BZ_MEM_ERROR) {
        return status == BZ_MEM_ERROR ? -ENOMEM : -ENOSPC;
    }
    return status == BZ_OK ? 0 : -EBADMSG;
}

static int expand_into(struct buffer *out, unsigned flags, const struct block *block)
{
    return flags & CHUNK_ZLIB ? expand_zlib(out, block) : expand_bzip2(out, block);
}

static int expand(struct block_reader *reader, unsigned flags, struct block *block,
                  struct problem *problem)
{
    struct buffer *out = &reader->expanded;
    out->size = 0;
    int result = buffer_reserve(out, EXPANDED_SIZE_USUAL);
    result = result < 0 ? result : expand_into(out, flags, block);
    if (result == -ENOSPC && out->capacity < EXPANDED_SIZE_MAX) {
        out->size = 0;
        result = buffer_reserve(out, EXPANDED_SIZE_MAX);
        result = result < 0 ? result : expand_into(out, flags, block);
    }
    if (result == -ENOMEM) {
        return problem_system(problem, ENOMEM, "cannot expand a block");
    }
    if (result < 0) {
        return block_damage(problem, block->offset,
                            result == -ENOSPC ? "a block expands to over 2 MiB, which is the limit"
                                              : "a compressed block is damaged");
    }
    block->data = out->data;
    block->size = out->size;
    block->is_verbatim = false;
    return 0;
}

static int fail_chain(uint64_t offset, struct problem *problem)
{
    return block_damage(problem, offset, "the chain of tape blocks is broken");
}

/* Joins a block's chunks, which stay compressed. `chunk` is then the last of them. */
static int read_chunks(struct block_reader *reader, uint64_t offset, struct block *block,
                       struct chunk *chunk, struct problem *problem)
{
    *block = (struct block){.offset = offset, .end = offset};
    *chunk = (struct chunk){0};
    int result = 0;
    for (bool is_first = true, is_last = false; result == 0 && !is_last; is_first = false) {
        uint8_t header[HEADER_SIZE];
        size_t previous_size = chunk->size;
        if ((result = copy_header(reader, block->end, header, problem)) < 0) {
            return result;
        }
        if (!parse_header(header, chunk) || is_first != starts_block(chunk) ||
            (!is_first && chunk->previous_size != previous_size)) {
            return fail_chain(block->end, problem);
        }
        block->end += HEADER_SIZE;
        block->is_mark = chunk->flags & CHUNK_MARK;
        if (reader->skims && chunk->flags == (CHUNK_FIRST | CHUNK_LAST) &&
            chunk->size >= SKIMMED_SIZE_MIN && block->end + chunk->size <= reader->source.size) {
            *block = (struct block){offset, block->end + chunk->size, .size = chunk->size,
                                    .is_verbatim = true};
            return 0;
        }
        is_last = chunk->flags & (CHUNK_LAST | CHUNK_MARK);
        result = block_join(reader, block, chunk->size, is_first, is_last, problem);
    }
    return result;
}

static bool is_compressed(const struct chunk *chunk)
{
    return chunk->flags & (CHUNK_ZLIB | CHUNK_BZIP2);
}

int aws_read_block(struct block_reader *reader, uint64_t offset, struct block *block,
                   struct problem *problem)
{
    struct chunk last;
    int result = read_chunks(reader, offset, block, &last, problem);
    return result == 0 && is_compressed(&last) ? expand(reader, last.flags, block, problem)
                                               : result;
}

/* Counts up to `most` chunks that chain from `offset` on. The end of the file counts as one. */
static int count_chunks(const struct source *source, uint64_t offset, int most, bool *has_data,
                        struct problem *problem)
{
    struct chunk chunk = {.flags = CHUNK_LAST};
    for (int count = 0; count < most; count++) {
        uint8_t header[HEADER_SIZE];
        struct chunk previous = chunk;
        ssize_t got = source_read(source, header, sizeof header, offset, problem);
        if (got < HEADER_SIZE) {
            return got < 0 ? (int)got : count + (offset == source->size && count > 1);
        }
        if (!parse_header(header, &chunk) || (count > 0 && chunk.previous_size != previous.size) ||
            starts_block(&chunk) != ((previous.flags & (CHUNK_LAST | CHUNK_MARK)) != 0)) {
            return count;
        }
        *has_data |= chunk.size > 0;
        offset += HEADER_SIZE + chunk.size;
    }
    return most;
}

/* Moves `*offset` on to the next block that sound ones follow, or to the end. */
static int find_block(struct block_reader *reader, uint64_t *offset, struct problem *problem)
{
    for (; *offset + HEADER_SIZE <= reader->source.size; ++*offset) {
        const uint8_t *header = NULL;
        struct chunk chunk;
        bool has_data = false;
        int result = block_peek(reader, *offset, HEADER_SIZE, &header, problem);
        if (result == 0 && parse_header(header, &chunk) && starts_block(&chunk)) {
            result = count_chunks(&reader->source, *offset, CHUNKS_TO_TRUST, &has_data, problem);
        }
        if (result < 0 || result == CHUNKS_TO_TRUST) {
            return result < 0 ? result : 0;
        }
    }
    *offset = reader->source.size;
    return 0;
}

int aws_check_block(struct block_reader *reader, uint64_t offset, struct block *block,
                    struct problem *problem)
{
    struct chunk last;
    int result = read_chunks(reader, offset, block, &last, problem);
    if (result == 0 && !block->is_mark && block->end + HEADER_SIZE <= reader->source.size) {
        uint8_t header[HEADER_SIZE];
        struct chunk next;
        result = copy_header(reader, block->end, header, problem);
        if (result == 0 && (!parse_header(header, &next) || next.previous_size != last.size)) {
            result = fail_chain(block->end, problem);
        }
    }
    if (result == -EBADMSG) {
        uint64_t reach = HEADER_SIZE + UINT16_MAX; /* back into the last chunk that was taken */
        block->end = block->end - offset > reach ? block->end - reach : offset + 1;
        struct problem failure;
        int found = find_block(reader, &block->end, &failure);
        return found < 0 ? problem_set(problem, -found, "%s", failure.text) : result;
    }
    return result == 0 && is_compressed(&last) ? expand(reader, last.flags, block, problem)
                                               : result;
}

int aws_recognize(const struct source *source, const uint8_t *head, struct problem *problem)
{
    static const uint8_t volume_label[] = {80, 0, 0, 0, 0xA0, 0, 0xE5, 0xD6, 0xD3, 0xF1};
    struct chunk first;
    if (!parse_header(head, &first) || first.previous_size != 0) {
        return 0;
    }
    bool has_data = false;
    int needed = first.flags & CHUNK_MARK ? 3 : 2;
    int count = count_chunks(source, 0, needed, &has_data, problem);
    return count < 0 ? count
                     : (count == needed && has_data) ||
                           memcmp(head, volume_label, sizeof volume_label) == 0;
}
