/* The tag of a stored file, as the bytes of its extended attribute. */
#pragma once

#include "xlat/settings/tag.h"

#include <stdbool.h>

struct stored_tag {
    bool present;
    size_t size; /* TAG_SIZE for one that is too long to be a tag */
    char text[TAG_SIZE];
};

/* A filesystem without extended attributes has no tags; that is no failure. */
int stored_tag_read(int fd, struct stored_tag *tag);
int stored_tag_read_at(int dir_fd, const char *name, struct stored_tag *tag);

/* Sets the tag, or removes it if it is not `present`. */
int stored_tag_write(int fd, const struct stored_tag *tag);

/*
 * Marks a format that the mount chose for new text, and may change when later text does not fit.
 * It holds a copy of the tag, and so lapses when someone sets another.
 */
#define INFERRED_XATTR TAG_XATTR ".inferred"

bool stored_tag_is_inferred(int fd, const struct stored_tag *tag);
void stored_tag_set_inferred(int fd, const struct stored_tag *tag, bool inferred);
