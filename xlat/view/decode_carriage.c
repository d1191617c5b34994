#include "xlat/view/decode_carriage.h"

static const char *remedy(const struct format *format)
{
    switch (format->carriage.kind) {
    case CARRIAGE_ASA:
        return "to edit the file with its controls in column 1, use recfm=fb or recfm=vb without "
               "cc=asa";
    case CARRIAGE_MACHINE:
        return "to edit the file with its controls in column 1, use recfm=fb or recfm=vb without "
               "cc=machine";
    default:
        return "recfm=var shows the control bytes, and noprn ignores them";
    }
}

static void note_loss(struct decoding *decoding, uint64_t at, const char *cause)
{
    if (decoding->defects) {
        defect_note(&decoding->defects->loss, at, "%s; %s", cause, remedy(decoding->format));
    }
}

/* Notes the controls that text, stored again, would not bring back. */
static void check_control(struct decoding *decoding, const struct piece *piece,
                          struct carriage_control control)
{
    const struct format *format = decoding->format;
    struct defect *loss = &decoding->defects->loss;
    if (format->carriage.kind == CARRIAGE_VFC &&
        (control.odd || control.before.advance == ADVANCE_RETURN ||
         motion_leaves_line(control.after))) {
        defect_note(
            loss, piece->offset,
            "the record's print control (%02X %02X) is not one that text is stored with; %s",
            piece->print_control >> 8, piece->print_control & 0xFF, remedy(format));
    } else if (control.odd) {
        defect_note(loss, piece->offset,
                    "carriage control 0x%02X is a channel skip or unknown, and shows as a plain "
                    "new line; %s",
                    piece->data[0], remedy(format));
    } else if (format->carriage.kind != CARRIAGE_MACHINE && !decoding->position.line_open &&
               !motion_leaves_line(control.before)) {
        note_loss(decoding, piece->offset,
                  format->carriage.kind == CARRIAGE_ASA
                      ? "the first record overprints (+), which text cannot show"
                      : "the record starts a line without a print control that does");
    }
}

static void show_lines(struct decoding *decoding, unsigned count, struct step_output *text)
{
    for (; count > 0; count--) {
        decoding_end_line(decoding, text);
    }
}

static void show_form_feed(const struct decoding *decoding, struct step_output *text)
{
    step_output_put(text, decoding->format->codec->shown_of_ascii['\f']);
}

/* A file's first line takes no line end before it, and neither does one after a resume point. */
static void move_before(struct decoding *decoding, struct motion motion, bool at_record,
                        struct step_output *text)
{
    struct checkpoint *position = &decoding->position;
    if (motion_leaves_line(motion)) {
        bool leaves_empty_line = position->advanced && motion.advance == ADVANCE_LINES;
        show_lines(decoding, position->line_open || leaves_empty_line, text);
        if (at_record && !position->advanced) {
            decoding_note_boundary(decoding, text);
        }
        show_lines(decoding, motion_blank_lines(motion), text);
        if (motion.advance == ADVANCE_PAGE) {
            show_form_feed(decoding, text);
        }
    } else {
        position->returned |= motion.advance == ADVANCE_RETURN && position->line_open;
    }
    position->line_open = true;
    position->advanced = false;
}

static void show_overprint(struct decoding *decoding, struct step_output *text)
{
    const struct format *format = decoding->format;
    struct checkpoint *position = &decoding->position;
    step_output_put(text, format->codec->shown_of_ascii['\r']);
    position->overprint = true;
    position->returned = false;
    position->line_size = 0;
    if (format->ends_in_cr && decoding->defects) {
        defect_note(&decoding->defects->loss, position->cursor.offset,
                    "the record overprints, and under eol=cr that shows as a line end; use eol=lf");
    }
}

void show_control(struct decoding *decoding, struct piece *piece, struct step_output *text)
{
    const struct carriage *carriage = &decoding->format->carriage;
    struct checkpoint *position = &decoding->position;
    struct carriage_control control = format_control(decoding->format, piece);
    if (decoding->defects) {
        check_control(decoding, piece, control);
    }
    position->needs_control = false;
    position->after = control.after;
    position->mute = control.mute;
    if (carriage->kind == CARRIAGE_MACHINE) {
        position->spaced = !position->line_open;
        if (piece->first && !position->line_open) {
            decoding_note_boundary(decoding, text);
        }
    } else {
        position->spaced =
            carriage->kind == CARRIAGE_ASA && control.before.advance == ADVANCE_LINES;
        move_before(decoding, control.before, piece->first, text);
    }
    /* Under ASA even a record with no text shows that it overprints. */
    if (carriage->kind == CARRIAGE_ASA && position->returned) {
        show_overprint(decoding, text);
    }
    if (carriage->kind != CARRIAGE_VFC && piece->size > 0) {
        piece->data++;
        piece->size--;
        piece->offset++;
    }
}

void show_text_start(struct decoding *decoding, uint8_t first, struct step_output *text)
{
    struct checkpoint *position = &decoding->position;
    if (position->returned) {
        show_overprint(decoding, text);
    }
    position->line_open = true;
    if (position->spaced && first == decoding->format->stored_form_feed) {
        note_loss(decoding, position->cursor.offset,
                  "the record's text starts with a form feed, which would be stored as a carriage "
                  "control");
    }
}

void show_control_end(struct decoding *decoding, struct step_output *text)
{
    struct checkpoint *position = &decoding->position;
    bool vfc = decoding->format->carriage.kind == CARRIAGE_VFC;
    if (position->after.advance == ADVANCE_LINES) {
        show_lines(decoding, position->after.lines, text);
        position->advanced = vfc;
    } else if (position->after.advance == ADVANCE_PAGE) {
        show_lines(decoding, position->line_open || !position->mute, text);
        show_form_feed(decoding, text);
        position->line_open = vfc;
    } else if (vfc && position->own_end) {
        decoding_end_line(decoding, text);
    } else {
        position->returned |= position->after.advance == ADVANCE_RETURN && position->line_open;
    }
}
