/* Keeps a view for another day. `file` is the memo of the source that it was made from. */
#pragma once

#include "xlat/base/memo.h"
#include "xlat/view/view.h"

/* A view that is not cut. */
void view_keep(const struct view *view, const struct memo *file);

/* NULL if none is kept. Its reads are checked, as view_read says. */
struct view *view_recall(const struct format *format, uint64_t stored_size,
                         const struct memo *file);

/* The size that was kept with it, at far less cost. It is not kept for a damaged file. */
bool view_recall_size(const struct format *format, const struct memo *file, uint64_t *size);

void view_forget(const struct format *format, const struct memo *file);
