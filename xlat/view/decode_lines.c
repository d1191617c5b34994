/* A batch of ordinary records. Whatever calls for a defect is left to decode_record. */
#include "xlat/view/batch.h"

#include <string.h>

enum {
    LINE_OVERHEAD = 8, /* the most that line ends and a form feed add to a record */
};

struct lines {
    struct record_cursor cursor;
    bool line_open;
    size_t size;
    uint8_t bytes[BATCH_SIZE + BATCH_RECORD_MAX + LINE_OVERHEAD];
};

static void end_line(const struct format *format, struct lines *lines)
{
    memset(lines->bytes + lines->size, 0, sizeof format->eol);
    lines->size += format->eol_size;
}

static bool is_ordinary(const struct format *format, const struct piece *piece)
{
    return piece->first && piece->last && !piece->damage && !piece->loss &&
           piece->size >= format->asa &&
           piece->size <= size_min(format->framing.capacity, BATCH_RECORD_MAX);
}

/* Does what the carriage control says, and takes it from the text. Returns false if it cannot. */
static bool add_control(const struct format *format, struct chunk *text, struct lines *lines)
{
    enum asa control = asa_of_stored(format, text->data[0]);
    *text = (struct chunk){text->data + 1, text->size - 1, true};
    bool starts_page = text->size > 0 && text->data[0] == format->stored_form_feed;
    if (control == ASA_PAGE ? format->stored_form_feed < 0 : control > ASA_TRIPLE || starts_page) {
        return false;
    }
    for (size_t i = 0; i < lines->line_open + asa_blank_lines(control); i++) {
        end_line(format, lines);
    }
    if (control == ASA_PAGE) {
        lines->bytes[lines->size++] = (uint8_t)format->stored_form_feed;
    }
    lines->line_open = true;
    return true;
}

/* Returns false, with `lines` as they were, unless the next record can join them. */
static bool add_record(const struct format *format, struct window *window, struct lines *lines)
{
    struct record_cursor cursor = lines->cursor;
    struct piece piece;
    if (record_read(&format->framing, window, &cursor, &piece) <= 0 || cursor.ragged ||
        !is_ordinary(format, &piece)) {
        return false;
    }
    struct chunk text = {piece.data, format_trimmed(format, piece.data, piece.size), true};
    if (memchr(text.data, 0, text.size) || (format->asa && !add_control(format, &text, lines))) {
        return false;
    }
    memcpy(lines->bytes + lines->size, text.data, text.size);
    lines->size += text.size;
    if (!format->asa) {
        end_line(format, lines);
    }
    lines->cursor = cursor;
    return true;
}

int decode_lines(struct decoding *decoding, struct step_output *text)
{
    const struct format *format = decoding->format;
    struct checkpoint *position = &decoding->position;
    if (position->cursor.in_record || position->cursor.lost || position->cursor.loose) {
        return 0;
    }
    /* The window stays where it is, since a pipe cannot give a record twice. */
    struct window at_hand = window_frozen(&decoding->window, position->cursor.offset);
    struct lines lines;
    lines.cursor = position->cursor;
    lines.line_open = position->line_open;
    lines.size = 0;
    size_t wanted = text->data ? size_min(text->room, BATCH_SIZE) : BATCH_SIZE;
    uint64_t limit = position->cursor.offset + BATCH_SIZE;
    while (lines.size < wanted && lines.cursor.offset < limit &&
           add_record(format, &at_hand, &lines)) {
    }
    if (lines.cursor.offset == position->cursor.offset) {
        return 0;
    }
    struct chunk joined = {lines.bytes, lines.size, true};
    bool watching = decoding->defects && !decoding->defects->loss.found;
    struct codec_loss loss;
    loss.found = false;
    size_t size = 0;
    if (!text->data || (watching && format->codec->can_lose)) {
        size =
            codec_measure(format->codec, &(struct codec_state){0}, joined, watching ? &loss : NULL)
                .produced;
    }
    if (loss.found) {
        decoding->singly_until = lines.cursor.offset;
        return 0;
    }
    position->cursor = lines.cursor;
    position->line_open = lines.line_open;
    if (!text->data) {
        text->size = size;
        return 1;
    }
    int result = batch_show(decoding, joined, text);
    return result < 0 ? result : 1;
}
