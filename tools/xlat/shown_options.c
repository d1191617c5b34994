#include "tools/xlat/shown_options.h"

#include <errno.h>

bool shown_apply_options(struct shown *shown, const char *command, const char *list)
{
    struct problem problem;
    if (options_apply_list(&shown->options, list, &problem) < 0) {
        cli_usage_error(command, "%s", problem.text);
        return false;
    }
    return true;
}

enum exit_status shown_open_whole(struct shown *shown, const char *command, const char *path)
{
    shown_keep_numbers(shown);
    shown->options.naming.show_overlong = true;
    struct problem problem;
    int result = shown_open(shown, path, &problem);
    if (result == -EINVAL) {
        return cli_usage_error(command, "%s", problem.text);
    }
    if (result < 0) {
        cli_error("%s: %s", path, problem.text);
    }
    return result < 0 ? EXIT_FAILED : EXIT_DONE;
}
