/* Settings made ready for use: the whole pipeline between stored and shown bytes. */
#pragma once

#include "xlat/base/digest.h"
#include "xlat/codeset/codec.h"
#include "xlat/record/carriage.h"
#include "xlat/record/reader.h"
#include "xlat/settings/settings.h"
#include "xlat/simd/simd.h"

enum format_kind {
    FORMAT_UNTOUCHED,
    FORMAT_BYTES,    /* byte for byte: sizes and offsets are the same on both sides */
    FORMAT_RESIZING, /* everything else */
};

/* U+FEFF in UTF-8. */
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum {
    BYTE_ORDER_MARK_SIZE = sizeof BYTE_ORDER_MARK - 1,
};

/* It never changes once it is made, so threads share it. Other folders use the calls below. */
struct format {
    enum format_kind kind;
    const struct codec *codec;
    struct codec *own_codec;       /* NULL if the codec is borrowed */
    struct row_layout *rows;       /* NULL without a copybook */
    struct copybook *own_copybook; /* NULL if there is none, or it is borrowed */
    struct framing_bytes framing_bytes;
    struct framing framing;
    struct carriage carriage;
    size_t control_size; /* 1 if the records that an encoder makes start with a control; else 0 */
    size_t hidden_head;  /* the columns of a sequence number, at one end of each record */
    size_t hidden_tail;
    bool records;         /* else a stream */
    bool ends_in_cr;      /* a CR alone ends a line */
    bool trim;            /* lines are shown without their padding */
    bool ambiguous;       /* different stored characters or shift codes can show as the same text */
    bool utf8;            /* text is UTF-8, or is taken for it since no code set is named */
    bool holds_bom;       /* the stored code set has U+FEFF */
    bool drops_bom;       /* a byte-order mark at the start of a text is not stored */
    bool single_byte;     /* each stored byte is a character, whatever is around it */
    int stored_form_feed; /* -1 if there is none */
    uint8_t eol[2];       /* the shown end of a record */
    size_t eol_size;
    size_t batch_growth;               /* see batch.h */
    struct byte_table shown_of_stored; /* for FORMAT_BYTES */
    size_t even_line_size;             /* the shown size of any record, if all have one; else 0 */
    struct digest fingerprint; /* of the settings and the files that they name; zeros if unknown */
    struct settings settings;
};

/* `settings` have passed settings_check. Their `detect` plays no part here. */
int format_create(const struct settings *settings, struct format **format, struct problem *problem);

/*
 * The same, borrowing a codec that fits the settings (NULL for `binary`), and what select_load has
 * made of their copybook (NULL if they name none). Both outlive the format.
 */
int format_create_sharing(const struct settings *settings, const struct codec *codec,
                          const struct copybook *copybook, struct format **format,
                          struct problem *problem);
void format_destroy(struct format *format);

enum format_kind format_kind(const struct format *format);
const struct settings *format_settings(const struct format *format);

/* NULL for FORMAT_UNTOUCHED. */
const struct codec *format_codec(const struct format *format);

/* Whether text has only one stored form, so that an encoder has no use for the old file. */
bool format_is_canonical(const struct format *format);

/* Whether the shown size of a sound file follows from its stored one. Then it sets `*shown`. */
bool format_foresees_size(const struct format *format, uint64_t stored, uint64_t *shown);

/* Whether some single stored byte is a loss, apart from line ends where they do not belong. */
bool format_has_meaningless_bytes(const struct format *format);

/* For FORMAT_BYTES: turns stored bytes into shown ones, in place. */
void format_show_bytes(const struct format *format, uint8_t *bytes, size_t size);

/* For FORMAT_BYTES: the reverse, into `out`. `offset` is only for the message of an -EILSEQ. */
int format_store_bytes(const struct format *format, enum line_end line_end, const uint8_t *shown,
                       size_t size, uint64_t offset, uint8_t *out, struct problem *problem);

/* Whether records have hidden numbers, which only the old file can give back to the text. */
static inline bool format_keeps_numbers(const struct format *format)
{
    return format->hidden_head + format->hidden_tail > 0;
}

/* Whether new records take after those before them. */
static inline bool format_needs_context(const struct format *format)
{
    const struct framing *framing = &format->framing;
    return format_keeps_numbers(format) ||
           (framing->own_ends && !framing->type->delimited && !format->carriage.kind);
}

/* Whether a file has a header or an end mark besides its records. */
static inline bool format_frames_file(const struct format *format)
{
    const struct record_type *type = format->framing.type;
    return type && (type->begin_file || type->end_file);
}

/* The bytes of a record's data that are not its text. */
static inline size_t format_overhead(const struct format *format)
{
    return format->hidden_head + format->hidden_tail +
           (format->carriage.kind == CARRIAGE_VFC ? 0 : format->control_size);
}

/* Takes the hidden columns out of the piece that has just been read up to `cursor`. */
static inline void format_hide_numbers(const struct format *format,
                                       const struct record_cursor *cursor, struct piece *piece)
{
    size_t column = cursor->size - piece->size;
    if (column < format->hidden_head) {
        size_t skip = size_min(format->hidden_head - column, piece->size);
        piece->data += skip;
        piece->size -= skip;
        piece->offset += skip;
    } else if (format->hidden_tail > 0) {
        size_t end = format->framing.capacity - format->hidden_tail;
        piece->size = size_min(piece->size, end - size_min(column, end));
    }
}

/* The carriage control of the record that starts with this piece. An empty one is a plain line. */
static inline struct carriage_control format_control(const struct format *format,
                                                     const struct piece *piece)
{
    const struct carriage *carriage = &format->carriage;
    unsigned first = piece->size > 0 ? piece->data[0] : carriage->spacing[0];
    return carriage_read(carriage, carriage->kind == CARRIAGE_VFC ? piece->print_control : first);
}

/* The size of a new record without the blanks that its format hides. */
static inline size_t format_trimmed(const struct format *format, const uint8_t *data, size_t size)
{
    if (!format->trim) {
        return size;
    }
    size_t skip = format->control_size;
    return skip + framing_trim(&format->framing, data + skip, size - skip);
}
