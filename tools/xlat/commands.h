/* The subcommands of xlat. */
#pragma once

#include "tools/cli/cli.h"

enum exit_status cat_main(int argc, char **argv);
enum exit_status store_main(int argc, char **argv);
enum exit_status list_main(int argc, char **argv);
enum exit_status extract_main(int argc, char **argv);
enum exit_status detect_main(int argc, char **argv);
enum exit_status tag_main(int argc, char **argv);
enum exit_status info_main(int argc, char **argv);
enum exit_status copybook_main(int argc, char **argv);
enum exit_status table_main(int argc, char **argv);
enum exit_status iconv_main(int argc, char **argv);
