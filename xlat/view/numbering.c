#include "xlat/view/numbering.h"

#include "xlat/record/sequence.h"
#include "xlat/view/line_diff.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINES_MAX = 32 * 1024, /* that wait; half of them are then written */
    TEXT_MAX = 8 * 1024 * 1024,
    OLD_LINES_MAX = 2 * LINES_MAX,
};

struct new_line {
    uint64_t label;
    size_t start; /* in the text of all that wait */
    size_t size;
};

struct old_line {
    uint64_t offset;
    uint32_t block_left;
    uint8_t field[SEQ_IBMI_WIDTH];
    bool own_end;
};

/* The lines of one version that wait: two arrays in step. */
struct waiting {
    struct buffer lines; /* of new_line or old_line */
    struct buffer diff_lines;
    size_t count;
};

struct numbering {
    const struct format *format;
    struct record_writer *writer;
    struct old_file *old;
    struct sequence sequence;
    struct record_cursor cursor; /* after the old lines that wait */
    bool old_ended;
    struct waiting olds;
    struct waiting news;
    struct buffer text;
    struct buffer record;
};

static void observe_earlier(void *context, const struct old_record *record)
{
    struct numbering *numbering = context;
    sequence_observe(&numbering->sequence, record->field, true);
    numbering->writer->own_end = record->own_end;
}

int numbering_create(struct old_file *old, const struct resume_point *from,
                     struct record_writer *writer, struct numbering **numbering)
{
    const struct format *format = old->format;
    struct numbering *made = malloc(sizeof *made);
    if (!made) {
        return -ENOMEM;
    }
    *made = (struct numbering){format, writer, old, .cursor.offset = from->stored};
    sequence_init(&made->sequence, format->settings.record.seq, format->codec->stored_of_ascii['0'],
                  format->framing.pad);
    *numbering = made;
    return old_file_visit_context(old, from, observe_earlier, made);
}

static void waiting_finish(struct waiting *waiting)
{
    buffer_finish(&waiting->lines);
    buffer_finish(&waiting->diff_lines);
}

void numbering_destroy(struct numbering *numbering)
{
    if (numbering) {
        waiting_finish(&numbering->olds);
        waiting_finish(&numbering->news);
        buffer_finish(&numbering->text);
        buffer_finish(&numbering->record);
        free(numbering);
    }
}

static int waiting_add(struct waiting *waiting, const void *line, size_t size,
                       struct diff_line diff_line)
{
    int result = buffer_append(&waiting->lines, line, size);
    if (result == 0) {
        result = buffer_append(&waiting->diff_lines, (const void *)&diff_line, sizeof diff_line);
    }
    waiting->count += result == 0;
    return result;
}

static void drop_bytes(struct buffer *buffer, size_t size)
{
    if (size > 0) {
        buffer->size -= size;
        memmove(buffer->data, buffer->data + size, buffer->size);
    }
}

static void waiting_drop(struct waiting *waiting, size_t count, size_t line_size)
{
    drop_bytes(&waiting->lines, count * line_size);
    drop_bytes(&waiting->diff_lines, count * sizeof(struct diff_line));
    waiting->count -= count;
}

static struct diff_side side_of(const struct waiting *waiting)
{
    return (struct diff_side){(const void *)waiting->diff_lines.data, waiting->count};
}

/* Blanks at the end of a fixed record are no change, even where they are shown. */
static struct record_key unpadded(const struct format *format, struct record_key key)
{
    if (key.data && (format->trim || format->framing.type->padded)) {
        key.size = framing_trim(&format->framing, key.data, key.size);
    }
    return key;
}

static int read_old_lines(struct numbering *numbering)
{
    struct old_file *old = numbering->old;
    int result = 0;
    while (result == 0 && !numbering->old_ended && numbering->olds.count < OLD_LINES_MAX) {
        struct old_record record = {.from = numbering->cursor};
        struct record_key key;
        result = old_file_read(old, &old->window, &record, &key);
        numbering->old_ended = result == 0;
        if (result > 0) {
            struct old_line line = {
                record.from.offset, record.from.block_left, {0}, record.own_end};
            memcpy(line.field, record.field, sizeof line.field);
            sequence_observe(&numbering->sequence, line.field, false);
            key = unpadded(numbering->format, key);
            numbering->cursor = record.to;
            result = waiting_add(&numbering->olds, &line, sizeof line,
                                 diff_line_of(key.data, key.data ? key.size : 0));
        }
    }
    return result;
}

/* Equal hashes are only a hint. Returns 1 if the text is that of the old line, 0, or an errno. */
static int read_again(struct numbering *numbering, const struct old_line *line,
                      struct record_key text, struct old_record *record)
{
    struct old_file *old = numbering->old;
    struct record_key key;
    record->from = (struct record_cursor){.offset = line->offset, .block_left = line->block_left};
    record->from.size_limit = numbering->cursor.size_limit;
    record->from.wide = numbering->cursor.wide;
    int result = old_file_read(old, &old->window, record, &key);
    if (result <= 0) {
        return result;
    }
    /* Blanks before a shift code are shown, so the old line may not have more than the new. */
    key = numbering->format->trim ? key : unpadded(numbering->format, key);
    return key.data && key.size <= text.size &&
           key.size >= unpadded(numbering->format, text).size &&
           memcmp(key.data, text.data, key.size) == 0;
}

static int write_afresh(struct numbering *numbering, uint64_t label, struct record_key text,
                        const uint8_t *field)
{
    const struct format *format = numbering->format;
    text = unpadded(format, text);
    size_t head = format->hidden_head;
    size_t tail = format->hidden_tail;
    size_t size = tail ? format->framing.capacity : head + text.size;
    if (buffer_reserve(&numbering->record, size) < 0) {
        return -ENOMEM;
    }
    uint8_t *record = numbering->record.data;
    memset(record, format->framing.pad, size);
    memcpy(record + head, text.data, text.size);
    memcpy(tail ? record + size - tail : record, field, head + tail);
    return writer_put(numbering->writer, label, record, size);
}

/* `old` is the line's partner, or NULL. */
static int write_line(struct numbering *numbering, const struct new_line *line,
                      const struct numbered_line *numbered, const struct old_line *old)
{
    struct record_key text = {numbering->text.data + line->start, line->size};
    struct old_record record = {0};
    int same = 0;
    if (old) {
        numbering->writer->own_end = old->own_end;
        if (numbered->fate == LINE_KEPT &&
            !memcmp(old->field, numbered->field, sizeof old->field)) {
            same = read_again(numbering, old, text, &record);
        }
    }
    if (same <= 0) {
        return same < 0 ? same : write_afresh(numbering, line->label, text, numbered->field);
    }
    return writer_keep(numbering->writer, line->label, &numbering->old->window, &record.from,
                       &record.to);
}

static void note_fates(const struct numbering *numbering, const uint32_t *partners,
                       struct numbered_line *numbered)
{
    const struct old_line *olds = (const void *)numbering->olds.lines.data;
    struct diff_side old = side_of(&numbering->olds);
    struct diff_side now = side_of(&numbering->news);
    for (size_t i = 0; i < now.count; i++) {
        if (partners[i] != DIFF_UNPAIRED) {
            bool equal = old.lines[partners[i]].hash == now.lines[i].hash;
            numbered[i].fate = equal ? LINE_KEPT : LINE_CHANGED;
            memcpy(numbered[i].field, olds[partners[i]].field, sizeof numbered[i].field);
        }
    }
}

static void drop_new_lines(struct numbering *numbering, size_t count)
{
    struct new_line *lines = (void *)numbering->news.lines.data;
    size_t size = lines[count - 1].start + lines[count - 1].size;
    for (size_t i = count; i < numbering->news.count; i++) {
        lines[i].start -= size;
    }
    drop_bytes(&numbering->text, size);
    waiting_drop(&numbering->news, count, sizeof *lines);
}

static int write_lines(struct numbering *numbering, size_t count, const uint32_t *partners,
                       const struct numbered_line *numbered)
{
    int result = 0;
    const struct new_line *news = (const void *)numbering->news.lines.data;
    const struct old_line *olds = (const void *)numbering->olds.lines.data;
    size_t passed = 0;
    for (size_t i = 0; result == 0 && i < count; i++) {
        bool paired = partners[i] != DIFF_UNPAIRED;
        passed = paired ? partners[i] + 1 : passed;
        result = write_line(numbering, &news[i], &numbered[i], paired ? &olds[partners[i]] : NULL);
    }
    waiting_drop(&numbering->olds, passed, sizeof *olds);
    drop_new_lines(numbering, count);
    return result;
}

/* Writes the first `count` of the lines that wait. */
static int release(struct numbering *numbering, size_t count)
{
    size_t known = numbering->news.count;
    uint32_t *partners = malloc(known * sizeof *partners);
    struct numbered_line *numbered = calloc(known, sizeof *numbered);
    int result = partners && numbered ? read_old_lines(numbering) : -ENOMEM;
    if (result == 0) {
        result = line_diff(side_of(&numbering->olds), side_of(&numbering->news), partners);
    }
    if (result == 0) {
        note_fates(numbering, partners, numbered);
        sequence_assign(&numbering->sequence, numbered, count, known);
        result = write_lines(numbering, count, partners, numbered);
    }
    free(partners);
    free(numbered);
    return result;
}

int numbering_put(struct numbering *numbering, uint64_t label, struct record_key text)
{
    struct new_line line = {label, numbering->text.size, text.size};
    bool compared = numbering->olds.count > 0 || !numbering->old_ended;
    int result = buffer_append(&numbering->text, text.data, text.size);
    if (result == 0) {
        result = waiting_add(
            &numbering->news, &line, sizeof line,
            diff_line_of(text.data, compared ? unpadded(numbering->format, text).size : 0));
    }
    size_t count = numbering->news.count;
    bool full = count == LINES_MAX || (numbering->text.size > TEXT_MAX && count > 1);
    return result == 0 && full ? release(numbering, count / 2) : result;
}

int numbering_flush(struct numbering *numbering)
{
    return numbering->news.count > 0 ? release(numbering, numbering->news.count) : 0;
}
