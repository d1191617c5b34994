/* The text that `xlat info` prints. */
#pragma once

#include "fs/file/file.h"
#include "xlat/settings/tag.h"

/* Returns its length, or a negative errno. */
int info_write(struct files *files, struct node *node, char out[INFO_SIZE]);
