/* The inside of a format, for this folder alone. */
#pragma once

#include "xlat/simd/simd.h"
#include "xlat/record/framing.h"
#include "xlat/view/format.h"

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

struct format {
    enum format_kind kind;
    const struct codec *codec;
    struct codec *own_codec; /* NULL if the codec is borrowed */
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
