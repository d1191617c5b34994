/* The part of an encoder for text that a copybook lays out: CSV, TSV or JSON Lines. */
#pragma once

#include "xlat/view/encode_state.h"

/* Gives an encoder that has its writer its `rows`. Unless it is `watching`, `altered` is not set.
 */
int row_encoder_create(struct encoder *encoder, const struct source *old, bool watching);
void row_encoder_destroy(struct row_encoder *rows);

/* Takes all of the text. If it is `last`, leaves the label for the end of the file. */
int encode_rows(struct encoder *encoder, struct chunk text, struct problem *problem);
