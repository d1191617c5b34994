#include "xlat/view/decode_rows.h"

#include "xlat/copybook/bcd.h"
#include "xlat/copybook/misfit.h"
#include "xlat/view/whole_record.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

enum {
    STEP_TEXT_SIZE = 4 * 1024
};

struct row_decoding {
    struct row_printer printer;
    struct buffer joined;
    bool counting;  /* the present step makes no text */
    size_t counted; /* then, the size of its text so far */
};

void row_decoding_destroy(struct row_decoding *rows)
{
    if (rows) {
        row_printer_finish(&rows->printer);
        buffer_finish(&rows->joined);
        free(rows);
    }
}

static int end_line(const struct format *format, struct buffer *out)
{
    if (buffer_reserve(out, sizeof format->eol) < 0) {
        return -ENOMEM;
    }
    memcpy(out->data + out->size, format->eol, sizeof format->eol);
    out->size += format->eol_size;
    return 0;
}

static size_t step_size(const struct decoding *decoding)
{
    return decoding->rows->counted + decoding->pending.size;
}

static void note_misfit(struct decoding *decoding, uint64_t at)
{
    const struct row_printer *printer = &decoding->rows->printer;
    struct defect *misfit = decoding->defects ? &decoding->defects->misfit : NULL;
    if (misfit && !misfit->found && misfit_is_found(printer)) {
        misfit->found = misfit_describe(&printer->walk, misfit->cause, sizeof misfit->cause);
        misfit->at = at;
    }
}

static int show_record(struct decoding *decoding, struct stored_record *record, uint64_t at)
{
    const struct format *format = decoding->format;
    struct buffer *out = &decoding->pending;
    struct row_decoding *rows = decoding->rows;
    record->first = decoding->position.shown + step_size(decoding) == 0;
    if (record->first && format->rows->columns &&
        (row_print_header(format->rows, out) < 0 || end_line(format, out) < 0)) {
        return -ENOMEM;
    }
    size_t size = 0;
    rows->counted += rows->counting ? out->size : 0;
    int result = rows->counting ? row_measure(&rows->printer, record, out, &size)
                                : row_print(&rows->printer, record, out);
    if (result < 0) {
        return result;
    }
    note_misfit(decoding, at);
    rows->counted += rows->counting ? size + format->eol_size : 0;
    return rows->counting ? 0 : end_line(format, out);
}

/* The fast path: a fixed record that is at hand, and is not the last. */
static bool take_fixed(struct decoding *decoding, struct stored_record *record)
{
    const struct format *format = decoding->format;
    const size_t size = format->framing.stride;
    struct record_cursor *cursor = &decoding->position.cursor;
    if (format->settings.record.recfm != RECFM_F || cursor->offset < decoding->singly_until ||
        window_at_hand(&decoding->window, cursor->offset) < size + BCD_OVERRUN) {
        return false;
    }
    *record = (struct stored_record){.size = size};
    window_peek(&decoding->window, cursor->offset, size, &record->data);
    cursor->offset += size;
    return true;
}

static int show_next(struct decoding *decoding)
{
    const struct format *format = decoding->format;
    struct record_cursor *cursor = &decoding->position.cursor;
    if (record_at_boundary(cursor)) {
        decoding_note_resume_point(decoding, decoding->position.shown + step_size(decoding),
                                   cursor->offset);
    }
    struct whole_record record = {.from = *cursor};
    int result = whole_record_read(format, &decoding->window, &decoding->rows->joined, &record);
    if (result < 0) {
        return result;
    }
    if (record.damage && decoding->defects) {
        defect_note(&decoding->defects->damage, record.damage_at, "%s", record.damage);
    }
    if (record.loss && decoding->defects) {
        defect_note(&decoding->defects->loss, record.to.start, "%s", record.loss);
    }
    decoding->ended = result == 0 || (record.damage && !format->settings.record.salvage);
    *cursor = decoding->ended ? *cursor : record.to;
    return decoding->ended ? 0 : show_record(decoding, &record.stored, record.to.start);
}

int decode_rows(struct decoding *decoding, struct step_output *text)
{
    if (!decoding->rows) {
        if (!(decoding->rows = calloc(1, sizeof *decoding->rows))) {
            return -ENOMEM;
        }
        row_printer_init(&decoding->rows->printer, decoding->format->rows);
    }
    struct buffer *out = &decoding->pending;
    const struct record_cursor *cursor = &decoding->position.cursor;
    const uint64_t stop = MIN(cursor->offset + PIECE_SIZE_MAX, decoding->stop);
    decoding->rows->counting = !text->data;
    decoding->rows->counted = 0;
    int result = 0;
    do {
        struct stored_record record;
        result = take_fixed(decoding, &record)
                     ? show_record(decoding, &record, cursor->offset - record.size)
                     : show_next(decoding);
    } while (result == 0 && !decoding->ended && step_size(decoding) < STEP_TEXT_SIZE &&
             cursor->offset < stop && window_at_hand(&decoding->window, cursor->offset) > 0);
    *text =
        (struct step_output){.data = text->data ? out->data : NULL, .size = step_size(decoding)};
    out->size = 0;
    return result;
}
