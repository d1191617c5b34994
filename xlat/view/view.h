/*
 * One stored file as it is shown: its exact size, whether it may be written, and a sparse index by
 * which any offset is read. A view holds no source; each call is lent one. Threads may share
 * the calls that take a const view.
 */
#pragma once

#include "xlat/view/format.h"
#include "xlat/view/resume_point.h"

#include <sys/types.h>

struct view;

/* Reads all of `source`. Damage is noted, and is no failure. Not for untouched. */
int view_create(const struct format *format, const struct source *source, struct view **view,
                struct problem *problem);

/* With no pass, for records whose size is foreseen; else NULL. It knows of no loss. */
struct view *view_foresee(const struct format *format, uint64_t stored_size);

void view_destroy(struct view *view);

/* The shown size. Damage ends the text, unless the settings say `salvage`. */
uint64_t view_size(const struct view *view);

/* The stored bytes that it covers. */
uint64_t view_stored_size(const struct view *view);

enum line_end view_line_end(const struct view *view);

/* The first bad descriptor or odd size, with its offset and the likely setting; else NULL. */
const char *view_damage(const struct view *view);

/*
 * The first thing that would not survive being read and stored again, with its offset and the
 * remedy; else NULL. It is reported also under `unmappable=replace`, which the caller weighs.
 */
const char *view_loss(const struct view *view);

/* The first record that does not fit the copybook, and how; else NULL. Nothing of it is lost. */
const char *view_misfit(const struct view *view);

/* Whether its index was recalled, or made of a shorter file, and not of the bytes as they are. */
bool view_is_assumed(const struct view *view);

/* The bytes of memory that the view holds. */
size_t view_memory(const struct view *view);

/*
 * For FORMAT_RESIZING, as are the calls below. Returns the bytes read, fewer than `size` only at
 * the end, or a negative errno and a problem. Each read goes on to the next checkpoint, and gives
 * -ESTALE unless it arrives with the size that the index has, since a file's bytes can change while
 * its size and times do not.
 */
ssize_t view_read(const struct view *view, const struct source *source, uint8_t *out, size_t size,
                  uint64_t offset, struct problem *problem);

/* Finds a resume point at or shortly before a shown offset, at a cost that does not grow with size.
 */
int view_resume_point(const struct view *view, const struct source *source, uint64_t offset,
                      struct resume_point *resume);

/* Forgets what follows one of this view's resume points. It then reads no stored byte past that
 * point. */
void view_cut(struct view *view, const struct resume_point *resume);

/* After view_cut: reads on, to the end of `source`. After a failure, only destroy the view. */
int view_extend(struct view *view, const struct source *source, struct problem *problem);

/* Takes `source` for its file with more at the end. After a failure, only destroy the view. */
int view_grow(struct view *view, const struct source *source, struct problem *problem);
