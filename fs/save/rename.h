/* Renaming, which never changes what a reader sees. */
#pragma once

struct caller;
struct site;

/* `from` exists, and `to` has its path. `flags` are those of renameat2. */
int move_entry(const struct site *from, const struct site *to, unsigned flags,
               const struct caller *caller);
