/* The mount's Kanji codec, once it is made. Unless asked, it stores only what reads back. */
#pragma once

#include "xlat/kanji/loops.h"

struct kanji_codec {
    struct codec base;
    const struct kanji_charset *charset;
    enum codec_scope scope;
    bool either_line_end; /* a stream under `newline=any` */
    bool accepts_loss;    /* `unmappable=replace` */

    /* The reader and the writer convert only what survives, and leave the rest to us. */
    struct kanji_map reading;
    struct kanji_reader reader;
    struct kanji_bytes undefined_shown[KANJI_MODE_COUNT]; /* may be empty */

    struct kanji_map *writing; /* `reading`, or with a `write_profile`, `own_writing` */
    struct kanji_map own_writing;
    struct sparse survivors;
    struct kanji_writer writer;
    bool pads[KANJI_MODE_COUNT]; /* undefined characters are stored as `padding` */
    struct kanji_bytes padding[KANJI_MODE_COUNT];
};

extern const struct codec_ops kanji_codec_ops;
