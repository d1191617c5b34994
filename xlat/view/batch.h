/*
 * The fast paths for short records in a single-byte code set. Many are joined in a buffer that
 * stays in the first-level cache, and converted in one call. No stored byte shows as a line end, so
 * a NUL stands in for each byte of one until then, and a record that holds a NUL joins no batch.
 */
#pragma once

#include "xlat/view/decode_state.h"

enum {
    BATCH_RECORD_MAX = 4096,
    BATCH_SIZE = 4 * BATCH_RECORD_MAX,
};

/*
 * Converts or counts joined records, which reach up to the stored offset `end`. Returns 1, 0 if
 * they have a loss and must go one by one, or a negative errno.
 */
int batch_show(struct decoding *decoding, struct chunk joined, uint64_t end,
               struct step_output *text);

/* Each is a step. It returns 1, 0 if it can do no record here, or a negative errno. */

/* Where batch_is_cards: fixed records that need not be looked at, or counted, one by one. */
int decode_cards(struct decoding *decoding, struct step_output *text);

/* Whole, sound records of any format. */
int decode_lines(struct decoding *decoding, struct step_output *text);

static inline bool batch_is_cards(const struct format *format)
{
    const struct framing *framing = &format->framing;
    return framing->stride == framing->capacity && framing->stride <= BATCH_RECORD_MAX &&
           !format->carriage.kind && !framing->block_padded && !format->codec->verbatim;
}
