/* The text that `xlat info` prints. */
#pragma once

#include "xlat/settings/tag.h"

struct gateway;
struct node;

/* Returns its length, or a negative errno. */
int info_write(struct gateway *gateway, struct node *node, char out[INFO_SIZE]);
