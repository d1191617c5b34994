/* Shows a record as a line: its carriage control, its data without the padding, and a line end. */
#include "xlat/view/decode_carriage.h"

#include <string.h>

enum {
    BLANKS_STEP = 1024
};

static void note_loss(struct decoding *decoding, uint64_t at, const char *cause)
{
    if (decoding->defects) {
        defect_note(&decoding->defects->loss, at, "%s", cause);
    }
}

/* Converts data, after what the piece before has left of a character. */
static int show_data(struct decoding *decoding, struct chunk in, uint64_t at,
                     struct step_output *text)
{
    struct checkpoint *position = &decoding->position;
    if (in.size > 0 && position->needs_text) {
        position->needs_text = false;
        show_text_start(decoding, in.data[0], text);
    }
    position->line_size += (uint32_t)in.size;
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
    position->has_text |= text->size > before;
    if (joined) {
        carry->size -= consumed;
        memmove(carry->data, carry->data + consumed, carry->size);
        return 0;
    }
    return consumed < in.size ? buffer_append(carry, in.data + consumed, in.size - consumed) : 0;
}

/* Makes room for the text of `size` more stored bytes, and for all that may come with them. */
static int make_room(struct decoding *decoding, struct step_output *text, size_t size)
{
    const struct format *format = decoding->format;
    size_t overhead = format->carriage.kind ? CARRIAGE_TEXT_MAX : sizeof format->eol;
    return decoding_make_room(decoding, text,
                              (size + decoding->carry.size) * CODEC_GROWTH_MAX + overhead);
}

/* Shows some of the blanks that were held back, now that text is known to follow them. */
static int release_blanks(struct decoding *decoding, struct step_output *text)
{
    uint8_t blanks[BLANKS_STEP];
    size_t count = size_min(decoding->position.blanks, sizeof blanks);
    memset(blanks, decoding->format->framing.pad, count);
    decoding->position.blanks -= (uint32_t)count;
    int result = make_room(decoding, text, count);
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
    size_t size = position->line_size + format_overhead(format) +
                  (position->own_end ? sizeof format->framing.line_end : 0);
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

static void begin_record(struct decoding *decoding, const struct piece *piece,
                         struct step_output *text)
{
    struct checkpoint *position = &decoding->position;
    position->needs_control = position->needs_text = decoding->format->carriage.kind;
    position->has_text = position->overprint = false;
    position->own_end = piece->own_end;
    if (!position->needs_control) {
        decoding_note_boundary(decoding, text);
    }
}

static void check_unprinted(struct decoding *decoding, const struct piece *piece)
{
    for (size_t i = 0; i < piece->size; i++) {
        if (piece->data[i] != decoding->format->framing.pad && piece->data[i] != 0) {
            note_loss(decoding, piece->offset + i,
                      "the record has text that its carriage control does not print; to see it, "
                      "use recfm=fb or recfm=vb without cc=machine");
            return;
        }
    }
}

static int show_piece(struct decoding *decoding, struct piece *piece, size_t unpadded,
                      struct step_output *text)
{
    struct checkpoint *position = &decoding->position;
    size_t padding = piece->size - unpadded;
    if (piece->first) {
        begin_record(decoding, piece, text);
    }
    if (piece->loss && decoding->format->carriage.kind != CARRIAGE_VFC) {
        note_loss(decoding, piece->offset, piece->loss);
    }
    if (position->needs_control && (piece->size > 0 || piece->last)) {
        show_control(decoding, piece, text);
        padding = size_min(padding, piece->size);
    }
    if (position->mute) {
        check_unprinted(decoding, piece);
        return 0;
    }
    position->blanks += (uint32_t)padding;
    return show_data(decoding, (struct chunk){piece->data, piece->size - padding, piece->last},
                     piece->offset, text);
}

static void end_record(struct decoding *decoding, struct step_output *text)
{
    if (decoding->defects) {
        check_record(decoding);
    }
    decoding->position.blanks = 0;
    decoding->position.state = (struct codec_state){0};
    decoding->carry.size = 0;
    if (decoding->format->carriage.kind) {
        show_control_end(decoding, text);
    } else {
        decoding_end_line(decoding, text);
    }
}

static int end_text(struct decoding *decoding, struct step_output *text)
{
    const struct checkpoint *position = &decoding->position;
    /* After these, a record that was added would not start the next line. */
    bool unsettled = position->advanced ||
                     (position->line_open && decoding->format->carriage.kind == CARRIAGE_MACHINE);
    int result = make_room(decoding, text, 0);
    if (result == 0) {
        if (position->line_open || position->cursor.in_record) {
            decoding_end_line(decoding, text);
        }
        if (!unsettled) {
            decoding_note_boundary(decoding, text);
        }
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
        return end_text(decoding, text);
    }
    format_hide_numbers(format, &cursor, &piece);
    size_t unpadded =
        format->trim ? framing_trim(&format->framing, piece.data, piece.size) : piece.size;
    if (unpadded > 0 && decoding->position.blanks > 0) {
        return release_blanks(decoding, text); /* the piece is read again afterwards */
    }
    result = make_room(decoding, text, unpadded);
    if (result == 0) {
        result = show_piece(decoding, &piece, unpadded, text);
    }
    decoding->position.cursor = cursor;
    if (result == 0 && piece.last) {
        end_record(decoding, text);
    }
    return result;
}
