/* Walks a backing directory for check and purge. It follows no symbolic link. */
#pragma once

#include "fs/names/naming.h"

/* Returns 0 or a negative errno, which is reported. `dir->path` starts as the user typed it. */
typedef int tree_visitor(void *context, const struct directory *dir);

/* Visits the directory `path` and all below it. Returns false if there was anything to report. */
bool tree_walk(const char *path, tree_visitor *visit, void *context);

/* Name resolution with no mount behind it. Returns NULL after a message. */
struct naming *tree_naming_create(enum names_direction direction, enum names_scheme scheme);

/* What goes between the directory's path and a name in it. */
const char *tree_separator(const struct directory *dir);
