/*
 * A large file is cut into parts. The state in which a part starts is guessed from the bytes just
 * before it, and its result counts only if the part before ends in that state; if not, the part is
 * read again. So a wrong guess costs time and nothing else.
 */
#include "xlat/view/scan.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/cpus.h"
#include "xlat/view/decoding.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/param.h>

enum {
    PART_SIZE_MIN = 2 * 1024 * 1024,
    PARTS_MAX = 128,
    RUN_UP_SIZE = 4096,
};

struct part {
    struct checkpoint start;
    uint64_t stop;
    struct view_index index;
    struct view_scan scan;
    bool is_done;
};

struct parts {
    struct part *list;
    size_t count;
    atomic_size_t next;
};

/* Of all scans together, so that many large files do not each start a thread for every core. */
static atomic_uint helper_count;

void view_scan_init(struct view_scan *scan, const struct format *format,
                    const struct source *source, struct view_index *index)
{
    scan->format = format;
    scan->source = source;
    scan->index = index;
    scan->position = *view_index_at(index, index->count);
    scan->defects.damage.found = scan->defects.loss.found = scan->defects.misfit.found = false;
    scan->ended = false;
}

/* `stop` is UINT64_MAX for the end. */
static int scan_until(struct view_scan *scan, uint64_t stop, struct problem *problem)
{
    CLEANUP(decoding_finish) struct decoding decoding;
    decoding_init(&decoding, scan->format, scan->source, &scan->position, problem);
    decoding_stop_at(&decoding, stop);
    decoding.defects = &scan->defects;
    const uint64_t *offset = &decoding.position.cursor.offset;
    int result = 0;
    while (result == 0 && !decoding.ended && *offset < stop) {
        bool indexes = scan->format->kind == FORMAT_RESIZING && *offset < scan->source->size;
        result =
            decoding_count(&decoding, indexes ? MIN(view_index_next(scan->index), stop) : stop);
        if (result == 0 && !decoding.ended && *offset < MIN(scan->source->size, stop)) {
            result = view_index_add(scan->index, &decoding.position);
        }
    }
    scan->position = decoding.position;
    scan->ended = decoding.ended;
    return result;
}

int view_scan_skip(struct view_scan *scan)
{
    const uint64_t stride = scan->format->framing.stride;
    const uint64_t end = scan->source->size / stride;
    int result = 0;
    while (result == 0 && scan->position.cursor.offset / stride < end) {
        uint64_t records = MIN(howmany(view_index_next(scan->index), stride), end);
        scan->position = (struct checkpoint){.shown = records * scan->format->even_line_size,
                                             .cursor.offset = records * stride};
        result = records < end ? view_index_add(scan->index, &scan->position) : 0;
    }
    return result;
}

/* The offsets at which reading may be tried are multiples of this; 0 if only the start will do. */
static size_t alignment_of(const struct format *format)
{
    if (!format->records) {
        return format->single_byte;
    }
    return format->framing.type->delimited ? 1 : format->framing.stride;
}

static int guess_start(const struct view_scan *scan, uint64_t near, struct checkpoint *start)
{
    size_t alignment = alignment_of(scan->format);
    uint64_t offset = near / alignment * alignment;
    /* Only the first record of a file follows no text. */
    struct checkpoint run_up = {
        .shown = 1, .cursor.offset = offset - MIN(offset, roundup(RUN_UP_SIZE, alignment))};
    CLEANUP(decoding_finish) struct decoding decoding;
    decoding_init(&decoding, scan->format, scan->source, &run_up, NULL);
    decoding_stop_at(&decoding, offset);
    decoding.defects = &(struct defects){0};
    int result = decoding_count(&decoding, offset);
    *start = decoding.position;
    return result < 0 || decoding.ended || start->cursor.offset >= scan->source->size ? -EIO : 0;
}

/* Whether all that follows is sure to show alike from both. */
static bool go_on_alike(const struct checkpoint *a, const struct checkpoint *b)
{
    return a->cursor.offset == b->cursor.offset && record_at_boundary(&a->cursor) &&
           record_at_boundary(&b->cursor) && a->cursor.lost == b->cursor.lost &&
           (a->shown == 0) == (b->shown == 0) && a->blanks == b->blanks &&
           a->line_size == b->line_size && a->state.shift == b->state.shift &&
           a->state.line_end == b->state.line_end && a->line_open == b->line_open &&
           a->returned == b->returned && a->advanced == b->advanced;
}

static void plan_parts(const struct view_scan *scan, size_t wanted, struct parts *parts)
{
    uint64_t from = scan->position.cursor.offset;
    uint64_t size = (scan->source->size - from) / wanted;
    struct part *last = NULL;
    for (size_t i = 0; i < wanted; i++) {
        struct checkpoint start = scan->position;
        if (last && (guess_start(scan, from + i * size, &start) < 0 ||
                     start.cursor.offset <= last->start.cursor.offset)) {
            continue;
        }
        if (last) {
            last->stop = start.cursor.offset;
        }
        last = &parts->list[parts->count++];
        *last = (struct part){start, UINT64_MAX, .index.thinned = scan->index->thinned};
        view_scan_init(&last->scan, scan->format, scan->source, &last->index);
        last->scan.position = start;
    }
}

static void *scan_parts(void *context)
{
    struct parts *parts = context;
    for (size_t i; (i = parts->next++) < parts->count;) {
        struct part *part = &parts->list[i];
        part->is_done = scan_until(&part->scan, part->stop, NULL) == 0;
        if (!part->is_done || part->scan.ended) {
            parts->next = parts->count;
        }
    }
    return NULL;
}

static void scan_on_all_cores(struct parts *parts)
{
    unsigned spare = cpu_count() - 1;
    pthread_t helpers[PARTS_MAX];
    size_t count = 0;
    for (; count + 1 < parts->count; count++) {
        if (helper_count++ >= spare ||
            pthread_create(&helpers[count], NULL, scan_parts, parts) != 0) {
            helper_count--;
            break;
        }
    }
    scan_parts(parts);
    for (; count > 0; count--) {
        pthread_join(helpers[count - 1], NULL);
        helper_count--;
    }
}

static void take_defect(struct defect *first, const struct defect *later)
{
    if (later->found && !first->found) {
        *first = *later;
    }
}

static int take_part(struct view_scan *scan, const struct part *part)
{
    uint64_t shift = scan->position.shown - part->start.shown;
    int result = 0;
    for (size_t number = 1; result == 0 && number <= part->index.count; number++) {
        struct checkpoint checkpoint = *view_index_at(&part->index, number);
        checkpoint.shown += shift;
        if (checkpoint.cursor.offset >= view_index_next(scan->index)) {
            result = view_index_add(scan->index, &checkpoint);
        }
    }
    take_defect(&scan->defects.damage, &part->scan.defects.damage);
    take_defect(&scan->defects.loss, &part->scan.defects.loss);
    take_defect(&scan->defects.misfit, &part->scan.defects.misfit);
    scan->position = part->scan.position;
    scan->position.shown += shift;
    scan->ended = part->scan.ended;
    return result;
}

static int scan_in_parts(struct view_scan *scan, size_t count, struct problem *problem)
{
    struct parts parts = {.list = calloc(count, sizeof *parts.list)};
    if (!parts.list) {
        return -ENOMEM;
    }
    view_index_expect(scan->index, scan->source->size);
    plan_parts(scan, count, &parts);
    scan_on_all_cores(&parts);
    int result = 0;
    for (struct part *part = parts.list; part < parts.list + parts.count; part++) {
        if (result == 0 && !scan->ended) {
            bool fits = part == parts.list || go_on_alike(&scan->position, &part->start);
            result = part->is_done && fits ? take_part(scan, part)
                                           : scan_until(scan, part->stop, problem);
        }
        view_index_finish(&part->index);
    }
    free(parts.list);
    return result;
}

int view_scan_run(struct view_scan *scan, struct problem *problem)
{
    uint64_t count = (scan->source->size - scan->position.cursor.offset) / PART_SIZE_MIN;
    return count > 1 && alignment_of(scan->format)
               ? scan_in_parts(scan, (size_t)MIN(count, PARTS_MAX), problem)
               : scan_until(scan, UINT64_MAX, problem);
}
