#include "xlat/view/resume_search.h"

#include "xlat/base/cleanup.h"
#include "xlat/copybook/layout.h"
#include "xlat/view/decoding.h"

#include <string.h>

enum {
    SCRATCH_SIZE = 16 * 1024
};

/* Looks from one checkpoint up to a shown offset. Returns 1 for a resume point, 0 for none, or an
 * errno. */
static int find_between(const struct indexed_file *file, const struct checkpoint *from,
                        uint64_t offset, struct resume_point *resume)
{
    CLEANUP(decoding_finish) struct decoding decoding;
    decoding_init(&decoding, file->format, file->source, from, NULL);
    decoding.singly_until = UINT64_MAX;
    decoding.resume_limit = offset;
    /* One byte more, since only the next record, or the end, shows a resume point. */
    uint8_t scratch[SCRATCH_SIZE];
    int result = decoding_skip(&decoding, offset + 1 - from->shown, scratch, sizeof scratch);
    *resume = decoding.resume;
    return result < 0 ? result : decoding.has_resume;
}

static int find_in_records(const struct indexed_file *file, uint64_t offset,
                           struct resume_point *resume)
{
    for (size_t number = view_index_find(file->index, offset);; number--) {
        const struct checkpoint *from = view_index_at(file->index, number);
        int found = find_between(file, from, offset, resume);
        if (found != 0 || number == 0) {
            return found < 0 ? found : 0;
        }
        offset = from->shown + file->format->eol_size < offset
                     ? from->shown + file->format->eol_size
                     : offset;
    }
}

static int find_with_context(const struct indexed_file *file, uint64_t offset,
                             struct resume_point *resume)
{
    struct resume_point earlier = {0};
    int result = find_in_records(file, offset, resume);
    if (result == 0 && format_needs_context(file->format) && resume->shown > RESUME_CONTEXT) {
        result = find_in_records(file, resume->shown - RESUME_CONTEXT, &earlier);
    }
    resume->context = earlier.stored;
    return result;
}

/* Moves a resume point over the next `size` bytes of text, the last of which is a line feed. */
static void pass_lines(const struct codec *codec, struct chunk in, uint8_t *scratch, size_t size,
                       struct resume_point *resume)
{
    struct resume_point moved = *resume;
    size_t at = codec_decode(codec, &moved.state, in, scratch, size - 1).consumed;
    /* Byte by byte, so as not to take a shift code that belongs to the next line. */
    for (size_t end = at + 1; end <= in.size; end++) {
        struct chunk next = {in.data + at, end - at, in.last && end == in.size};
        struct step step = codec_decode(codec, &moved.state, next, scratch, 1);
        at += step.consumed;
        if (step.produced > 0) {
            *resume = (struct resume_point){resume->shown + size, resume->stored + at,
                                            .state = moved.state};
            return;
        }
    }
}

/*
 * The start of the line. In a very long line, a checkpoint well before the offset: an accent that
 * is written there must still find its letter.
 */
static int find_in_stream(const struct indexed_file *file, uint64_t offset,
                          struct resume_point *resume)
{
    const struct view_index *index = file->index;
    const struct codec *codec = file->format->codec;
    uint64_t early = offset > CODEC_CARRY_MAX ? offset - CODEC_CARRY_MAX : 0;
    const struct checkpoint *from =
        view_index_at(index, early > 0 ? view_index_find(index, early) : 0);
    size_t beyond = view_index_find(index, offset) + 1;
    uint64_t end =
        beyond <= index->count ? view_index_at(index, beyond)->cursor.offset : file->source->size;
    *resume = (struct resume_point){from->shown, from->cursor.offset, .state = from->state};

    CLEANUP(window_finish) struct window window;
    struct source head = source_slice(file->source, 0, end);
    window_init(&window, &head, NULL);
    struct chunk in = {.size = (size_t)(end - resume->stored), .last = end == file->source->size};
    ssize_t count = window_peek(&window, resume->stored, in.size, &in.data);
    size_t room = (size_t)(offset - resume->shown);
    CLEANUP(buffer_finish) struct buffer text = {0};
    if (count < 0 || buffer_reserve(&text, room) < 0) {
        return count < 0 ? (int)count : -ENOMEM;
    }
    struct codec_state state = resume->state;
    size_t size = codec_decode(codec, &state, in, text.data, room).produced;
    const uint8_t *line_feed = memrchr(text.data, codec->shown_of_ascii['\n'], size);
    if (line_feed) {
        pass_lines(codec, in, text.data, (size_t)(line_feed - text.data) + 1, resume);
    }
    return 0;
}

int resume_search(const struct indexed_file *file, uint64_t offset, struct resume_point *resume)
{
    if (file->format->rows && file->format->rows->uses_last) {
        *resume = (struct resume_point){0}; /* what follows a record bears on what it shows */
        return 0;
    }
    return file->format->records ? find_with_context(file, offset, resume)
                                 : find_in_stream(file, offset, resume);
}
