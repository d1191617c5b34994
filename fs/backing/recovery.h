/* Puts right, before the mount starts, what a crash left behind. */
#pragma once

#include "fs/backing/journal.h"

/* Logs what it does and what it cannot do. A read-only mount only warns. */
void recovery_run(const struct journals *journals, bool read_only);

/*
 * Leaves `fd` whole: as it is if the journal's change is complete, and else with that undone.
 * Returns -ESTALE, and changes nothing, if it holds bytes that the journal does not explain.
 */
int recovery_apply(const struct journal *journal, int fd, bool *undone);
