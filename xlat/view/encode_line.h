/* Makes one record of the text of a line, and deals with what does not fit. */
#pragma once

#include "xlat/view/encode_state.h"

/* Starts a record. `control` counts only if the format has carriage controls. */
int line_begin(struct encoder *encoder, uint64_t label, uint8_t control, struct problem *problem);

/* Adds text that has no line end, and moves `shown` over it. It is `last` if the line ends. */
int line_add(struct encoder *encoder, struct chunk text, struct problem *problem);

int line_end(struct encoder *encoder, bool overprinted, struct problem *problem);

/* Stores a record that was made elsewhere, and fits. */
int line_store(struct encoder *encoder, const struct new_record *record, struct problem *problem);

/* Refuses the present line as too long. */
int line_refuse(const struct encoder *encoder, struct problem *problem);
