/* Puts right, before the mount starts, what a crash left behind. */
#pragma once

#include "fs/backing/journal.h"

/* Logs what it does and what it cannot do. A read-only mount only warns. */
void recovery_run(const struct journals *journals, bool read_only);
