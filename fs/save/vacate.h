/* The tombstone that a name leaves when it is removed or renamed away. */
#pragma once

#include "fs/save/saves.h"

/* `dentry` is what the name meant, and `form` that file's format. NULL without memory. */
struct tombstone *vacate_prepare(struct saves *saves, const struct dentry *dentry,
                                 const struct file_format *form, const struct caller *caller,
                                 bool is_removal);

/* Once the name has gone. Takes the tombstone over, and adds it unless it has nothing to say. */
void vacate(struct saves *saves, const struct dentry *dentry, struct tombstone *tombstone,
            const struct caller *caller);
