/* Judges records whose text is based on ASCII: those of RMS, and of Micro Focus COBOL. */
#pragma once

#include "xlat/detect/sample.h"

/* Looks for the chain of lengths of VAR or VFC text. */
int ascii_judge_rms(struct sample *sample, bool blockpad, struct verdict *verdict);

/* Says whether the records of a layout that is known are text. `evidence` says how it is known. */
int ascii_judge_layout(const struct sample *sample, const struct layout *layout,
                       const char *evidence, struct verdict *verdict);
