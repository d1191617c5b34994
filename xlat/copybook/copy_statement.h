/* What COPY does: it finds a file, and replaces words in it. */
#pragma once

#include "xlat/copybook/entry.h"

/* Finds NAME, in any case and with any usual extension, beside the file of `at`. */
int copy_statement_find_file(const char *name, const char **path, const struct tokens *at);

int copy_statement_replace(struct tokens *tokens, const struct replacement *replacing);
