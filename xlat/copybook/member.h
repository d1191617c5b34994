/* What COPY does: it finds a file, and replaces words in it. */
#pragma once

#include "xlat/copybook/entry.h"

/* Finds NAME, in any case and with any usual extension, beside the file of `at`. */
int member_find(const char *name, const char **path, const struct tokens *at);

int member_replace(struct tokens *tokens, const struct replacement *replacing);
