/* Keeps what detection has found for another day. `file` is the memo of the source in question. */
#pragma once

#include "xlat/base/memo.h"
#include "xlat/detect/verdict.h"

void verdict_keep(const struct verdict *verdict, const struct detect_hint *hint,
                  const struct memo *file);

/* Returns whether there is one for this hint. */
bool verdict_recall(struct verdict *verdict, const struct detect_hint *hint,
                    const struct memo *file);
