/* The text of an alphanumeric, national or double-byte field, from its bytes and back. */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/copybook/coding.h"
#include "xlat/copybook/field.h"

/* The memory that conversions use. All zeros is a valid start. */
struct text_scratch {
    struct buffer text;
    struct buffer stored;
    struct buffer other;
};

void text_scratch_finish(struct text_scratch *scratch);

/* The size without trailing blanks and NULs. */
size_t text_trim(const struct field_coding *coding, enum field_type type, const uint8_t *bytes,
                 size_t size);

void text_pad(const struct field_coding *coding, enum field_type type, uint8_t *bytes, size_t size);

/*
 * Converts into `scratch->text`, where line ends are themselves. Returns 1, 0 if that text would
 * not be stored as these bytes again, or -ENOMEM.
 */
int text_read(const struct field_coding *coding, enum field_type type, const uint8_t *bytes,
              size_t size, struct text_scratch *scratch);

/* Converts into `scratch->stored`, without padding. Fails with -EILSEQ or -ENOMEM. */
int text_write(const struct field_coding *coding, enum field_type type, const uint8_t *text,
               size_t size, struct text_scratch *scratch, struct problem *problem);
