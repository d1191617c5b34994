/* Turns stored bytes into shown text from start to end, in constant memory. Pipes work too. */
#pragma once

#include "xlat/record/sink.h"
#include "xlat/view/format.h"

#include <sys/types.h>

struct decoder;

/* The format may be of any kind. What `source` reads from must outlive the decoder. */
int decoder_create(const struct format *format, const struct source *source,
                   struct decoder **decoder);

/* The same for a descriptor that may be a pipe, which is read in sequence from where it stands. */
int decoder_create_sequential(const struct format *format, int fd, struct decoder **decoder);
void decoder_destroy(struct decoder *decoder);

/*
 * Returns the bytes of text written, which may be fewer than `size`; 0 at the end; or a negative
 * errno and a problem. Damage ends the text, unless the settings say `salvage`.
 */
ssize_t decoder_read(struct decoder *decoder, uint8_t *out, size_t size, struct problem *problem);

/* Hands all the text to a sink. Returns 0, or the failure of either, with a problem. */
int decoder_pour(struct decoder *decoder, sink_fn *sink, void *context, struct problem *problem);

/* Each describes the first one met so far, as its namesake in view.h does, or returns false. */
bool decoder_damage(const struct decoder *decoder, struct problem *problem);
bool decoder_loss(const struct decoder *decoder, struct problem *problem);
bool decoder_misfit(const struct decoder *decoder, struct problem *problem);
