/* The step that shows records by their copybook. */
#pragma once

#include "xlat/view/decode_state.h"

/* Some whole records, with the header before the first. */
int decode_rows(struct decoding *decoding, struct step_output *text);

void row_decoding_destroy(struct row_decoding *rows);
