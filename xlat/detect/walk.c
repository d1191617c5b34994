#include "xlat/detect/walk.h"

#include "xlat/base/cleanup.h"

#include <sys/param.h>

enum {
    HEADERS_SIZE_MAX = 16, /* of all that stands before the data of one record */
    TAIL_SIZE = 33 * 1024, /* it holds the longest ordinary record */
};

void walk_init(struct walk *walk, const struct sample *sample, const struct layout *layout)
{
    static const struct framing_bytes unused;
    struct record_options options = {
        .recfm = layout->recfm, .lrecl = layout->lrecl, .rdw = layout->rdw, .bdw = layout->bdw};
    if (layout->recfm == RECFM_STREAM || layout->recfm == RECFM_STM ||
        layout->recfm == RECFM_STMCR) {
        options = (struct record_options){.recfm = RECFM_F, .lrecl = sample->size};
    }
    *walk = (struct walk){.window = window_frozen(&sample->window, 0),
                          .file_size = sample_file_size(sample)};
    framing_init(&walk->framing, &options, &unused);
}

static uint64_t end_of(const struct record_cursor *cursor, const struct segment *segment)
{
    return cursor->offset + segment->header + segment->size + segment->trailer;
}

/* The end of a file may cut off a fill byte, and the last of its fixed records. */
static bool fits(const struct walk *walk, const struct segment *segment)
{
    uint64_t end = end_of(&walk->cursor, segment) - segment->trailer;
    return !segment->damage &&
           (segment->filler || (segment->first != walk->cursor.in_record &&
                                (end <= walk->file_size || walk->framing.stride)));
}

bool walk_next(struct walk *walk, struct walk_step *step)
{
    struct record_cursor *cursor = &walk->cursor;
    uint64_t size = walk->window.end;
    bool whole = size == walk->file_size;
    while (cursor->offset + (whole ? 0 : HEADERS_SIZE_MAX) < size) {
        struct segment segment = {0};
        if (walk->framing.type->locate(&walk->framing, &walk->window, cursor, &segment) < 0 ||
            !fits(walk, &segment)) {
            /* A deleted Micro Focus record may reach beyond the sample. */
            walk->broken =
                whole || cursor->offset == 0 || cursor->offset + cursor->size_limit < size;
            return false;
        }
        uint64_t start = MIN(cursor->offset + segment.header, size);
        cursor->offset = end_of(cursor, &segment);
        if (segment.filler) {
            walk->fillers++;
            continue;
        }
        cursor->in_record = !segment.last;
        step->data = walk->window.bytes.data + start;
        step->size = (size_t)MIN(segment.size, size - start);
        step->first = segment.first;
        step->cut = !segment.last || step->size < segment.size;
        return true;
    }
    walk->broken = whole ? cursor->in_record || cursor->block_left > 0
                         : cursor->offset + cursor->block_left > walk->file_size;
    return false;
}

int walk_visit_last(const struct walk *walk, sample_piece_fn *visit, void *context)
{
    CLEANUP(window_finish) struct window window;
    window_init(&window, &walk->window.source, walk->window.problem);
    window.anchor = walk->file_size - MIN(walk->file_size, TAIL_SIZE);
    const uint8_t *data;
    ssize_t count = window_peek(&window, window.anchor, TAIL_SIZE, &data);
    for (uint64_t at = walk->file_size; count >= 0 && at-- > window.anchor;) {
        struct record_cursor cursor = walk->cursor;
        cursor.offset = at;
        cursor.loose = true;
        cursor.in_record = false;
        cursor.end_flags = 0;
        struct segment segment = {0};
        count = walk->framing.type->locate(&walk->framing, &window, &cursor, &segment);
        uint64_t end = end_of(&cursor, &segment);
        if (count < 0 || segment.damage || !(segment.last || segment.filler) ||
            end < walk->file_size || end - segment.trailer > walk->file_size) {
            continue;
        }
        count = window_peek(&window, at + segment.header, segment.size, &data);
        if (count >= 0) {
            visit(context, data, segment.size);
            return 1;
        }
    }
    return count < 0 ? (int)count : 0;
}
