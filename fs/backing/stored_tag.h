/* The tag of a stored file, as the bytes of its extended attribute. */
#pragma once

#include "xlat/settings/tag.h"

#include <stdbool.h>

struct tagging {
    bool present;
    size_t size; /* TAG_SIZE for one that is too long to be a tag */
    char text[TAG_SIZE];
};

/* A filesystem without extended attributes has no tags; that is no failure. */
int tagging_read(int fd, struct tagging *tag);
int tagging_read_at(int dir_fd, const char *name, struct tagging *tag);

/* Sets the tag, or removes it if it is not `present`. */
int tagging_write(int fd, const struct tagging *tag);
