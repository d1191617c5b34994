/* Settings made ready for use: the whole pipeline between stored and shown bytes. */
#pragma once

#include "xlat/codeset/codec.h"

enum format_kind {
    FORMAT_UNTOUCHED,
    FORMAT_BYTES,    /* byte for byte: sizes and offsets are the same on both sides */
    FORMAT_RESIZING, /* everything else */
};

/* It never changes once it is made, so threads share it. */
struct format;

/* `settings` have passed settings_check. Their `detect` plays no part here. */
int format_create(const struct settings *settings, struct format **format, struct problem *problem);

/* The same, borrowing a codec that fits the settings and outlives the format. NULL for `binary`. */
int format_create_sharing(const struct settings *settings, const struct codec *codec,
                          struct format **format, struct problem *problem);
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
