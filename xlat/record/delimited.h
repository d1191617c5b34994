/* For records that something ends, and no length. */
#pragma once

#include "xlat/record/framing.h"

/*
 * Takes a stream's lines as records. They end in LF or CR LF, or in EBCDIC in NL or LF; but if they
 * may hold `binary` data, only one byte ends them.
 */
void delimited_init_lines(struct framing *framing, const struct framing_bytes *bytes, bool binary);

/* Whether these bytes would be read back as one record, in any format: nothing in them ends it. */
bool delimited_can_hold(const struct framing *framing, const uint8_t *data, size_t size);
