/* The command line that list and extract share. */
#pragma once

#include "tools/cli/cli.h"
#include "tools/xlat/shown.h"

/* Applies the argument of -o. Returns false after reporting bad usage. */
bool shown_apply_options(struct shown *shown, const char *command, const char *list);

/* Opens the path with every name listed, and sequence numbers shown unless `seq` was given. */
enum exit_status shown_open_whole(struct shown *shown, const char *command, const char *path);
