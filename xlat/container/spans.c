#include "xlat/container/spans.h"

#include "xlat/base/cleanup.h"

#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

enum {
    SPAN_SIZE = 16 * 1024,
    JOINED_LENGTH = 80 * 1024, /* of spans that are read at once */
    /* A verbatim block of this size is a span by itself, which is read with no copy. */
    VERBATIM_SIZE_MIN = 16 * 1024,
    RANGE_SIZE_MAX = 1 << 30,
};

struct span {
    uint64_t start; /* in the member; it ends where the next starts */
    uint64_t from;
    uint32_t length; /* in the container; 0 for bytes that lie there verbatim */
    bool follows_gap;
};

struct spans {
    struct workspace *workspace;
    struct spans_origin origin;
    bool has_gap; /* at the end */
    uint64_t size;
    struct span *list;
    size_t count;
    size_t capacity;
};

struct spans *spans_create(struct workspace *workspace, const struct source *from, block_fn *read,
                           enum packing packing)
{
    struct spans *spans = malloc(sizeof *spans);
    if (spans) {
        *spans = (struct spans){workspace, .origin = {*from, read, .packing = packing}};
    }
    return spans;
}

void spans_destroy(struct spans *spans)
{
    if (spans) {
        free(spans->list);
        free(spans);
    }
}

void spans_set_unpack(struct spans *spans, unpack_fn *unpack)
{
    spans->origin.unpack = unpack;
}

static int start_span(struct spans *spans, uint64_t from, uint64_t length, uint64_t size,
                      struct problem *problem)
{
    if (!spans->list || spans->count == spans->capacity) {
        size_t capacity = spans->capacity + spans->capacity / 2 + 1;
        struct span *list = reallocarray(spans->list, capacity, sizeof *list);
        if (!list) {
            return problem_system(problem, ENOMEM, "cannot index a member");
        }
        spans->list = list;
        spans->capacity = capacity;
    }
    spans->list[spans->count++] =
        (struct span){spans->size, from, (uint32_t)length, spans->has_gap};
    spans->has_gap = false;
    spans->size += size;
    return 0;
}

int spans_add_range(struct spans *spans, uint64_t offset, uint64_t size, struct problem *problem)
{
    return size == 0 ? 0 : start_span(spans, offset, 0, size, problem);
}

int spans_add(struct spans *spans, const struct block *block, struct problem *problem)
{
    ssize_t size = spans->origin.packing == PACK_BYTES
                       ? (ssize_t)block->size
                       : block_pack(spans->origin.packing, block->data, block->size, NULL);
    uint64_t length = block->end - block->offset;
    if (size < 0 || length > RANGE_SIZE_MAX) {
        return block_damage(problem, block->offset, "a block's record descriptors are not valid");
    }
    if (spans->origin.packing == PACK_BYTES && block->is_verbatim && size >= VERBATIM_SIZE_MIN) {
        return spans_add_range(spans, block->end - block->size, block->size, problem);
    }
    struct span *last = spans->count && !spans->has_gap ? &spans->list[spans->count - 1] : NULL;
    if (last && last->length > 0 && last->from + last->length == block->offset &&
        spans->size - last->start + (size_t)size <= SPAN_SIZE && last->length < 2 * SPAN_SIZE) {
        last->length += (uint32_t)length;
        spans->size += (size_t)size;
        return 0;
    }
    return size == 0 ? 0 : start_span(spans, block->offset, length, (size_t)size, problem);
}

int spans_add_all(struct spans *spans, struct problem *problem)
{
    CLEANUP(block_reader_finish) struct block_reader reader;
    block_reader_init(&reader, &spans->origin.from);
    int result = 0;
    for (struct block block = {0}; result == 0 && block.end < spans->origin.from.size;) {
        result = spans->origin.read(&reader, block.end, &block, problem);
        result = result < 0 ? result : spans_add(spans, &block, problem);
    }
    return result;
}

void spans_add_gap(struct spans *spans)
{
    spans->has_gap = true;
}

/* The last span that starts at or before `offset`. There must be one. */
static const struct span *find(const struct spans *spans, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = spans->count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(spans->list[middle].start <= offset ? &low : &high) = middle;
    }
    return &spans->list[low];
}

uint64_t spans_next_gap(const struct spans *spans, uint64_t offset)
{
    if (offset >= spans->size) {
        return spans->size;
    }
    for (const struct span *span = find(spans, offset); ++span < spans->list + spans->count;) {
        if (span->follows_gap) {
            return span->start;
        }
    }
    return spans->size;
}

uint64_t spans_locate(const struct spans *spans, uint64_t offset)
{
    if (spans->count == 0) {
        return 0;
    }
    const struct span *span = find(spans, offset);
    uint64_t skip = offset - span->start;
    return span->from + (span->length ? MIN(skip, span->length) : skip);
}

static int fail_changed(const struct span *span, struct problem *problem)
{
    return problem_set(problem, EIO,
                       "offset %" PRIu64 ": the container has changed since it was opened",
                       span->from);
}

/* Writes all `size` bytes of a span. */
static int decode(const struct spans *spans, const struct span *span, uint8_t *out, size_t size,
                  struct problem *problem)
{
    struct source range = source_slice(&spans->origin.from, span->from, span->length);
    CLEANUP(block_reader_finish) struct block_reader reader;
    block_reader_init(&reader, &range);
    if (spans->origin.unpack) {
        const uint8_t *in = NULL;
        int result = block_peek(&reader, 0, span->length, &in, problem);
        bool has_changed = result == -EBADMSG ||
                           (result == 0 && !spans->origin.unpack(in, span->length, out, size));
        return has_changed ? fail_changed(span, problem) : result;
    }
    size_t used = 0;
    for (struct block block = {0}; block.end < range.size;) {
        int result = spans->origin.read(&reader, block.end, &block, problem);
        if (result < 0) {
            return result == -EBADMSG ? fail_changed(span, problem) : result;
        }
        size_t need = spans->origin.packing == PACK_BYTES
                          ? block.size
                          : (size_t)block_pack(spans->origin.packing, block.data, block.size, NULL);
        if (need > size - used) {
            return fail_changed(span, problem);
        }
        used += (size_t)block_pack(spans->origin.packing, block.data, block.size, out + used);
    }
    return used == size ? 0 : fail_changed(span, problem);
}

static int read_part(const struct spans *spans, const struct span *span, size_t span_size,
                     size_t skip, uint8_t *out, size_t size, struct problem *problem)
{
    if (workspace_recall(spans->workspace, span, skip, out, size)) {
        return 0;
    }
    CLEANUP(buffer_finish) struct buffer bytes = {0};
    if (buffer_reserve(&bytes, span_size) < 0) {
        return problem_system(problem, ENOMEM, "cannot read a member");
    }
    int result = decode(spans, span, bytes.data, span_size, problem);
    if (result == 0) {
        memcpy(out, bytes.data + skip, size);
        workspace_remember(spans->workspace, span, &bytes);
    }
    return result;
}

static uint64_t end_of(const struct spans *spans, const struct span *span)
{
    return span + 1 < spans->list + spans->count ? span[1].start : spans->size;
}

/* Joins to `*span` its neighbours that end by `limit`, and moves on to the last of them. */
static struct span join_following(const struct spans *spans, const struct span **span,
                                  uint64_t limit)
{
    struct span joined = **span;
    for (const struct span *next = *span + 1;
         next < spans->list + spans->count && next->length > 0 && joined.length < JOINED_LENGTH &&
         next->from == joined.from + joined.length && end_of(spans, next) <= limit;
         next++) {
        joined.length += next->length;
        *span = next;
    }
    return joined;
}

static int read_spans(const struct source *source, void *buffer, size_t size, uint64_t offset,
                      struct problem *problem)
{
    const struct spans *spans = source->context;
    uint8_t *out = buffer;
    int result = 0;
    for (const struct span *span = find(spans, offset); result == 0 && size > 0; span++) {
        uint64_t end = end_of(spans, span);
        uint64_t skip = offset - span->start;
        size_t step = (size_t)MIN(size, end - offset);
        if (span->length == 0) {
            ssize_t got = source_read(&spans->origin.from, out, step, span->from + skip, problem);
            result = got < 0 ? (int)got : (size_t)got < step ? fail_changed(span, problem) : 0;
        } else if (step == end - span->start) {
            struct span joined = join_following(spans, &span, offset + size);
            step = (size_t)(end_of(spans, span) - offset);
            result = decode(spans, &joined, out, step, problem);
        } else {
            result = read_part(spans, span, (size_t)(end - span->start), (size_t)skip, out, step,
                               problem);
        }
        out += step;
        offset += step;
        size -= step;
    }
    return result;
}

struct source spans_source(const struct spans *spans)
{
    return (struct source){.read = read_spans, .context = (void *)spans, .size = spans->size};
}

const struct spans_origin *spans_origin_of(const struct spans *spans)
{
    return &spans->origin;
}

void spans_put(const struct spans *spans, struct serial_writer *writer)
{
    serial_put(writer, spans->count);
    for (size_t i = 0; i < spans->count; i++) {
        const struct span *span = &spans->list[i];
        serial_put(writer, span->follows_gap);
        serial_put(writer, span->from);
        serial_put(writer, span->length);
        serial_put(writer, end_of(spans, span) - span->start);
    }
}

void spans_get(struct spans *spans, struct serial_reader *reader)
{
    const struct spans_origin *origin = &spans->origin;
    for (uint64_t left = serial_get(reader, reader->left); left > 0 && !reader->failed; left--) {
        spans->has_gap = serial_get(reader, true);
        uint64_t from = serial_get(reader, origin->from.size);
        uint64_t rest = origin->from.size - from;
        uint64_t length = serial_get(reader, origin->read ? MIN(rest, RANGE_SIZE_MAX) : 0);
        uint64_t size = serial_get(reader, length ? 2 * (uint64_t)BLOCK_SIZE_MAX : rest);
        reader->failed |= size == 0 || size > INT64_MAX - spans->size ||
                          start_span(spans, from, length, size, NULL) < 0;
    }
}
