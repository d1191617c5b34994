/* The subcommands of vmsname. */
#pragma once

#include "namemap/scheme.h"
#include "tools/cli/cli.h"

enum exit_status encode_main(int argc, char **argv);
enum exit_status decode_main(int argc, char **argv);
enum exit_status to_spec_main(int argc, char **argv);
enum exit_status from_spec_main(int argc, char **argv);
enum exit_status check_main(int argc, char **argv);
enum exit_status purge_main(int argc, char **argv);

/* The scheme with this name, or NULL after a message. */
const struct name_scheme *cli_scheme(const char *command, const char *name);
