/* The inside of a format, for this folder alone. */
#pragma once

#include "xlat/record/framing.h"
#include "xlat/view/format.h"

/* U+FEFF in UTF-8. */
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum {
    BYTE_ORDER_MARK_SIZE = sizeof BYTE_ORDER_MARK - 1
};

struct format {
    enum format_kind kind;
    const struct codec *codec;
    struct codec *own_codec; /* NULL if the codec is borrowed */
    struct framing framing;
    bool records;         /* else a stream */
    bool asa;             /* each record starts with a carriage control */
    bool trim;            /* lines are shown without their padding */
    bool ambiguous;       /* different stored characters or shift codes can show as the same text */
    bool holds_bom;       /* the stored code set has U+FEFF */
    bool drops_bom;       /* a byte-order mark at the start of a text is not stored */
    int stored_form_feed; /* -1 if there is none */
    uint8_t eol[2];       /* the shown end of a record */
    size_t eol_size;
    uint8_t shown_of_stored[256]; /* for FORMAT_BYTES */
    struct settings settings;
};
