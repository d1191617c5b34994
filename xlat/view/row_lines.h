/* The lines of a stream as records, without their ends. */
#pragma once

#include "xlat/record/framing.h"

/*
 * A line ends in LF or CR LF, or in EBCDIC in NL or LF. If the lines may hold `binary` data, only
 * one byte ends them.
 */
void lines_framing_init(struct framing *framing, const struct framing_bytes *bytes, bool binary);

/* Whether a record of any format would be read back as one, with just these bytes. */
bool lines_can_hold(const struct framing *framing, const uint8_t *data, size_t size);
