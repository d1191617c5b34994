/* Judges whether a file is EBCDIC text. */
#pragma once

#include "xlat/detect/sample.h"

/* Finds the layout too. The sample may be a glance, which it extends if it has to. */
int ebcdic_judge(struct sample *sample, const struct detect_hint *hint, struct verdict *verdict);

/* Says whether the records of a layout that is known are text. `evidence` says how it is known. */
int ebcdic_judge_layout(const struct sample *sample, const struct layout *layout,
                        const char *evidence, struct verdict *verdict);
