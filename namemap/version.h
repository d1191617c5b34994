/* The `;N` at the end of a name. */
#pragma once

#include "namemap/buffer.h"

enum {
    VERSION_MAX = 32767
};

enum version_kind {
    VERSION_NONE,
    VERSION_NUMBER, /* `;7` */
    VERSION_BACK,   /* counts back from the newest: `;` and `;0` are 0, `;-1` is 1 */
    VERSION_OLDEST  /* `;-0` */
};

struct version {
    enum version_kind kind;
    unsigned number; /* VERSION_MAX + 1 stands for any that is higher */
    size_t start;    /* the offset of the `;`, or the name's length if there is none */
};

/* The version that ends a name as people type it, in any of its forms. */
struct version version_of_typed(const char *name, size_t length);

/* The version of a stored file: a number without a leading zero, after a possible file name. */
struct version version_of_stored(const char *name, size_t length);

/* Whether it picks one version, and not whichever is the newest. */
bool version_is_specific(struct version version);

/* Adds `;` and the number. */
void version_add(struct name_buffer *buffer, unsigned number);
