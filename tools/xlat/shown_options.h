/* The options of a mount, as the commands take them. */
#pragma once

#include "tools/cli/cli.h"
#include "tools/xlat/shown.h"

/*
 * Applies a list of settings, among which the options for names may stand, so that one list serves
 * a mount and the commands that work on single files.
 */
int shown_apply_settings(struct options *options, const char *list, struct problem *problem);

/* Applies the argument of -o. Returns false after reporting bad usage. */
bool shown_apply_options(struct shown *shown, const char *command, const char *list);

/* Opens the path with every name listed, and sequence numbers shown unless `seq` was given. */
enum exit_status shown_open_whole(struct shown *shown, const char *command, const char *path);
