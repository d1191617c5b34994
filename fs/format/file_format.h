/* All that a file hands on to the one that takes its place, to be stored in the same way. */
#pragma once

#include "fs/format/classify.h"

/* A plain value, good for the life of the mount. */
struct file_format {
    const struct format *format; /* NULL: none */
    const char *tag;             /* NULL if it has none */
    enum line_end line_end;
    bool inferred; /* see INFERRED_XATTR */
};

/*
 * That of an open file, at a bounded cost. `fd` may be the negative errno of the open. A file that
 * may not be read, has a bad tag, or is empty under `detect`, has none.
 */
int file_format_of(struct formats *formats, const char *path, int fd, struct file_format *form);

static inline bool file_format_converts(const struct file_format *form)
{
    return form->format && format_kind(form->format) != FORMAT_UNTOUCHED;
}

enum {
    FORMAT_UNPINNED = 1
};

/*
 * Sets or removes the tag of `fd`, so that it has this format at `path`. Where that cannot be done,
 * it returns FORMAT_UNPINNED if detection gives the format all the same, and else -EXDEV.
 */
int file_format_assign(const struct formats *formats, const char *path, int fd,
                       const struct file_format *form, struct problem *problem);

enum fidelity {
    FIDELITY_WHOLE,
    FIDELITY_LOSSY, /* some of it would not survive being read and stored again */
    FIDELITY_DAMAGED,
};

/* Whether even a sound file's text leaves out bytes that matter: signs and padding, or numbers. */
bool file_format_hides_bytes(const struct format *format);

/* Reads all of `stored`. */
int file_format_fidelity(const struct format *format, const struct source *stored,
                         enum fidelity *fidelity);
