/* Settings made ready for use: the whole pipeline between stored and shown bytes. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/record/framing.h"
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

/* The carriage controls, in the order of ASA_CHARACTERS. The first three count blank lines. */
enum asa {
    ASA_SINGLE,
    ASA_DOUBLE,
    ASA_TRIPLE,
    ASA_PAGE,
    ASA_OVERPRINT,
    ASA_OTHER,
};

#define ASA_CHARACTERS " 0-1+"

/* The remedy for a carriage control that cannot be shown. */
#define WITHOUT_ASA \
    "to edit the file with its controls in column 1, use recfm=fb or recfm=vb without cc=asa"

/* It never changes once it is made, so threads share it. Other folders use the calls below. */
struct format {
    enum format_kind kind;
    const struct codec *codec;
    struct codec *own_codec;       /* NULL if the codec is borrowed */
    struct row_layout *rows;       /* NULL without a copybook */
    struct copybook *own_copybook; /* NULL if there is none, or it is borrowed */
    struct framing_bytes framing_bytes;
    struct framing framing;
    bool records;         /* else a stream */
    bool asa;             /* each record starts with a carriage control */
    bool trim;            /* lines are shown without their padding */
    bool ambiguous;       /* different stored characters or shift codes can show as the same text */
    bool utf8;            /* text is UTF-8, or is taken for it since no code set is named */
    bool holds_bom;       /* the stored code set has U+FEFF */
    bool drops_bom;       /* a byte-order mark at the start of a text is not stored */
    int stored_form_feed; /* -1 if there is none */
    uint8_t eol[2];       /* the shown end of a record */
    size_t eol_size;
    size_t batch_growth;               /* see batch.h */
    struct byte_table shown_of_stored; /* for FORMAT_BYTES */
    struct settings settings;
};

/* `settings` have passed settings_check. Their `detect` plays no part here. */
int format_create(const struct settings *settings, struct format **format, struct problem *problem);

/* The same, borrowing a codec that fits the settings and outlives the format. NULL for `binary`. */
int format_create_sharing(const struct settings *settings, const struct codec *codec,
                          struct format **format, struct problem *problem);
/* For settings that name a copybook: as that, and also borrowing what select_load has made of it.
 */
int format_create_with_copybook(const struct settings *settings, const struct codec *codec,
                                const struct copybook *copybook, struct format **format,
                                struct problem *problem);
void format_destroy(struct format *format);

enum format_kind format_kind(const struct format *format);
const struct settings *format_settings(const struct format *format);

/* NULL for FORMAT_UNTOUCHED. */
const struct codec *format_codec(const struct format *format);

/* Whether text has only one stored form, so that an encoder has no use for the old file. */
bool format_is_canonical(const struct format *format);

/* For FORMAT_BYTES: turns stored bytes into shown ones, in place. */
void format_show_bytes(const struct format *format, uint8_t *bytes, size_t size);

/* For FORMAT_BYTES: the reverse, into `out`. `offset` is only for the message of an -EILSEQ. */
int format_store_bytes(const struct format *format, enum line_end line_end, const uint8_t *shown,
                       size_t size, uint64_t offset, uint8_t *out, struct problem *problem);

static inline uint8_t asa_stored(const struct format *format, enum asa control)
{
    return format->codec->stored_of_ascii[(uint8_t)ASA_CHARACTERS[control]];
}

static inline enum asa asa_of_stored(const struct format *format, uint8_t byte)
{
    enum asa control = ASA_SINGLE;
    while (control < ASA_OTHER && asa_stored(format, control) != byte) {
        control++;
    }
    return control;
}

static inline size_t asa_blank_lines(enum asa control)
{
    return control <= ASA_TRIPLE ? (size_t)control : 0;
}

/* The size of a record without the blanks that its format hides. */
static inline size_t format_trimmed(const struct format *format, const uint8_t *data, size_t size)
{
    if (!format->trim) {
        return size;
    }
    return format->asa + framing_trim(&format->framing, data + format->asa, size - format->asa);
}
