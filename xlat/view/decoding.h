/*
 * The one walk from stored bytes to text, which sizes a file, reads it at an offset, and streams
 * it. It goes in steps of bounded size, and can be taken up again from a copy of its `position`.
 */
#pragma once

#include "xlat/view/decode_state.h"

/* A failure to read `source` is explained in `problem`, which may be NULL. */
void decoding_init(struct decoding *decoding, const struct format *format,
                   const struct source *source, const struct checkpoint *from,
                   struct problem *problem);
void decoding_finish(struct decoding *decoding);

/* Before the first step: makes a step end at this stored offset, which is between characters. */
void decoding_stop_at(struct decoding *decoding, uint64_t offset);

/*
 * Counts text up to the end, or up to a checkpoint at or after the stored offset `until`. Text that
 * a read has left over is dropped.
 */
int decoding_count(struct decoding *decoding, uint64_t until);

/* Fills `out`, unless the text ends or a sequence has to wait. Returns the size, or an errno. */
ssize_t decoding_read(struct decoding *decoding, uint8_t *out, size_t size);

/* Passes over `size` bytes of text, with the help of some scratch memory. */
int decoding_skip(struct decoding *decoding, uint64_t size, uint8_t *scratch, size_t scratch_size);
