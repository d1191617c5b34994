/* Shows a record as a line: its carriage control, its data without the padding, and a line end. */
#include "xlat/view/decode_state.h"

#include <string.h>

enum {
    LINE_OVERHEAD = 16, /* the most text that a step makes beside that of the data */
    BLANKS_STEP = 1024,
};

static void put(struct step_output *text, uint8_t byte)
{
    if (text->data) {
        text->data[text->size] = byte;
    }
    text->size++;
}

static void end_line(struct decoding *decoding, struct step_output *text)
{
    for (size_t i = 0; i < decoding->format->eol_size; i++) {
        put(text, decoding->format->eol[i]);
    }
    decoding->position.line_open = false;
}

static void note_loss(struct decoding *decoding, uint64_t at, const char *cause)
{
    if (decoding->defects) {
        defect_note(&decoding->defects->loss, at, "%s", cause);
    }
}

static void note_resume_point(struct decoding *decoding, const struct step_output *text,
                              const struct record_cursor *cursor)
{
    if (record_at_boundary(cursor)) {
        decoding_note_resume_point(decoding, decoding->position.shown + text->size, cursor->offset);
    }
}

/* Ends the line before, and does what the record's first byte says. Takes that from the piece. */
static void show_control(struct decoding *decoding, struct piece *piece, struct step_output *text)
{
    const struct format *format = decoding->format;
    struct checkpoint *position = &decoding->position;
    enum asa control = piece->size > 0 ? asa_of_stored(format, piece->data[0]) : ASA_SINGLE;
    position->needs_control = false;
    position->overprint = control == ASA_OVERPRINT && position->line_open;
    position->spaced = control <= ASA_TRIPLE;
    if (position->overprint) {
        put(text, format->codec->shown_of_ascii['\r']);
    } else if (position->line_open) {
        end_line(decoding, text);
    }
    if (piece->first && !position->overprint) {
        note_resume_point(decoding, text, &position->cursor);
    }
    for (size_t i = 0; i < asa_blank_lines(control); i++) {
        end_line(decoding, text);
    }
    if (control == ASA_PAGE) {
        put(text, format->codec->shown_of_ascii['\f']);
    } else if (control == ASA_OVERPRINT && !position->overprint) {
        note_loss(decoding, piece->offset,
                  "the first record overprints (+), which text cannot show; " WITHOUT_ASA);
    } else if (control == ASA_OTHER && decoding->defects) {
        defect_note(&decoding->defects->loss, piece->offset,
                    "carriage control 0x%02X is a channel skip or unknown, and shows as a plain "
                    "new line; " WITHOUT_ASA,
                    piece->data[0]);
    }
    if (piece->size > 0) {
        piece->data++;
        piece->size--;
        piece->offset++;
    }
}

/* Converts data, after what the piece before has left of a character. */
static int show_data(struct decoding *decoding, struct chunk in, uint64_t at,
                     struct step_output *text)
{
    struct buffer *carry = &decoding->carry;
    size_t before = text->size;
    bool joined = carry->size > 0;
    if (joined) {
        at -= carry->size;
        int result = buffer_append(carry, in.data, in.size);
        if (result < 0) {
            return result;
        }
        in = (struct chunk){carry->data, carry->size, in.last};
    }
    size_t consumed = in.size > 0 ? decoding_convert(decoding, in, at, text) : 0;
    decoding->position.has_text |= text->size > before;
    if (joined) {
        carry->size -= consumed;
        memmove(carry->data, carry->data + consumed, carry->size);
        return 0;
    }
    return consumed < in.size ? buffer_append(carry, in.data + consumed, in.size - consumed) : 0;
}

/* Shows some of the blanks that were held back, now that text is known to follow them. */
static int release_blanks(struct decoding *decoding, struct step_output *text)
{
    uint8_t blanks[BLANKS_STEP];
    size_t count = size_min(decoding->position.blanks, sizeof blanks);
    memset(blanks, decoding->format->framing.pad, count);
    decoding->position.blanks -= (uint32_t)count;
    int result =
        decoding_make_room(decoding, text, (count + decoding->carry.size) * CODEC_GROWTH_MAX);
    return result < 0 ? result
                      : show_data(decoding, (struct chunk){blanks, count, false},
                                  decoding->position.cursor.offset, text);
}

/* Looks for what would keep the record that has just ended from being stored again. */
static void check_record(struct decoding *decoding)
{
    const struct format *format = decoding->format;
    struct checkpoint *position = &decoding->position;
    uint8_t closing[CODEC_CLOSE_MAX];
    size_t size = position->cursor.size - position->blanks;
    size_t needed =
        size +
        (format->codec->stateful ? codec_close(format->codec, &position->state, closing) : 0);
    if (needed > format->framing.capacity) {
        defect_note(&decoding->defects->loss, position->cursor.start,
                    "the record needs %zu bytes%s, and only %zu can be written; %s", needed,
                    needed > size ? " with the closing shift that it lacks" : "",
                    format->framing.capacity,
                    format->framing.stride ? "check lrecl" : "raise lrecl, or blksize");
    }
    if (position->overprint && !position->has_text && format->eol_size == 1) {
        note_loss(decoding, position->cursor.start,
                  "the record overprints (+) with nothing, which shows as CR LF and would be "
                  "stored as a plain line end; use eol=crlf");
    }
}

static int show_piece(struct decoding *decoding, struct piece *piece, size_t unpadded,
                      struct step_output *text)
{
    const struct format *format = decoding->format;
    struct checkpoint *position = &decoding->position;
    size_t padding = piece->size - unpadded;
    if (piece->first) {
        position->needs_control = format->asa;
        position->has_text = false;
        if (!format->asa) {
            note_resume_point(decoding, text, &position->cursor);
        }
    }
    if (piece->loss) {
        note_loss(decoding, piece->offset, piece->loss);
    }
    if (position->needs_control && (piece->size > 0 || piece->last)) {
        show_control(decoding, piece, text);
        padding = size_min(padding, piece->size);
    }
    struct chunk data = {piece->data, piece->size - padding, piece->last};
    if (position->spaced && !position->has_text && data.size > 0 &&
        data.data[0] == format->stored_form_feed) {
        note_loss(decoding, piece->offset,
                  "the record's text starts with a form feed, which would be stored as carriage "
                  "control 1; " WITHOUT_ASA);
    }
    position->blanks += (uint32_t)padding;
    return show_data(decoding, data, piece->offset, text);
}

static void end_record(struct decoding *decoding, struct step_output *text)
{
    if (decoding->defects) {
        check_record(decoding);
    }
    decoding->position.blanks = 0;
    decoding->position.state = (struct codec_state){0};
    decoding->carry.size = 0;
    if (decoding->format->asa) {
        decoding->position.line_open = true;
    } else {
        end_line(decoding, text);
    }
}

static int end_text(struct decoding *decoding, const struct record_cursor *cursor,
                    struct step_output *text)
{
    int result = decoding_make_room(decoding, text, LINE_OVERHEAD);
    if (result == 0) {
        if (decoding->position.line_open || decoding->position.cursor.in_record) {
            end_line(decoding, text);
        }
        note_resume_point(decoding, text, cursor);
        decoding->ended = true;
    }
    return result;
}

int decode_record(struct decoding *decoding, struct step_output *text)
{
    const struct format *format = decoding->format;
    struct record_cursor cursor = decoding->position.cursor;
    struct piece piece;
    int result = record_read(&format->framing, &decoding->window, &cursor, &piece);
    if (result < 0) {
        return result;
    }
    if (piece.damage && decoding->defects) {
        defect_note(&decoding->defects->damage, piece.damage_at, "%s", piece.damage);
    }
    if (result == 0 || (piece.damage && !format->settings.record.salvage)) {
        return end_text(decoding, &cursor, text);
    }
    size_t unpadded =
        format->trim ? framing_trim(&format->framing, piece.data, piece.size) : piece.size;
    if (unpadded > 0 && decoding->position.blanks > 0) {
        return release_blanks(decoding, text); /* the piece is read again afterwards */
    }
    result = decoding_make_room(
        decoding, text, (unpadded + decoding->carry.size) * CODEC_GROWTH_MAX + LINE_OVERHEAD);
    if (result == 0) {
        result = show_piece(decoding, &piece, unpadded, text);
    }
    decoding->position.cursor = cursor;
    if (result == 0 && piece.last) {
        end_record(decoding, text);
    }
    return result;
}
