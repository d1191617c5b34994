#include "xlat/view/whole_record.h"

#include "xlat/copybook/bcd.h"

#include <errno.h>

/* Whether the window's memory goes on for a while after the piece. */
static bool has_overrun(const struct window *window, const struct piece *piece)
{
    return piece->size > 0 && window_at_hand(window, piece->offset) >= piece->size + BCD_OVERRUN;
}

int whole_record_read(const struct format *format, struct window *window, struct buffer *joined,
                      struct whole_record *record)
{
    record->to = record->from;
    record->loss = record->damage = NULL;
    record->stored.last = false;
    joined->size = 0;
    struct piece piece;
    do {
        int result = record_read(&format->framing, window, &record->to, &piece);
        record->loss = record->loss ? record->loss : piece.loss;
        if (piece.damage && !record->damage) {
            record->damage = piece.damage;
            record->damage_at = piece.damage_at;
        }
        if (result <= 0 && (result < 0 || joined->size == 0)) {
            return result;
        }
        if (result == 0) {
            break;
        }
        if (piece.first) {
            record->own_end = piece.own_end;
            record->print_control = piece.print_control;
        }
        if (piece.first && piece.last && !format->rows->uses_last && has_overrun(window, &piece)) {
            record->stored.data = piece.data;
            record->stored.size = piece.size;
            return 1;
        }
        if (buffer_reserve(joined, piece.size + BCD_OVERRUN) < 0 ||
            buffer_append(joined, piece.data, piece.size) < 0) {
            return -ENOMEM;
        }
    } while (!piece.last);
    record->stored.data = joined->data;
    record->stored.size = joined->size;
    if (!format->rows->uses_last) {
        return 1;
    }
    struct record_cursor next = record->to;
    int result = record_read(&format->framing, window, &next, &piece);
    record->stored.last = result == 0;
    return result < 0 ? result : 1;
}
