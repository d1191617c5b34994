/* Keeps, beside a file, what was written to it and cannot go into it. */
#pragma once

#include "fs/backing/journal.h"
#include "xlat/base/problem.h"

struct file;

/* Both add to `problem` where the bytes are, or why they are nowhere. */

/* Stored bytes that lost against a change behind the mount, as `conflict-*`. */
void rescue_stored(const struct file *file, const struct patch *patch, struct problem *problem);

/* The pending text, as it was written, which `close` had acknowledged, as `unsaved-*`. */
void rescue_text(const struct file *file, const struct patch *text, struct problem *problem);

/* Adds to `problem` what those add when they fail with `result`. */
void rescue_report_failure(struct problem *problem, int result);
