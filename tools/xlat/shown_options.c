#include "tools/xlat/shown_options.h"

#include "xlat/base/cleanup.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

static int apply_item(void *context, const char *item, struct problem *problem)
{
    static const char *const for_names[] = {"names", "scheme", "overlong"};
    struct options *options = context;
    size_t length = strcspn(item, "= \t");
    for (size_t i = 0; i < COUNT_OF(for_names); i++) {
        if (length == strlen(for_names[i]) && !strncasecmp(item, for_names[i], length)) {
            return options_apply_list(options, item, problem);
        }
    }
    return settings_apply(&options->settings, item, problem);
}

int shown_apply_settings(struct options *options, const char *list, struct problem *problem)
{
    return settings_split(list, apply_item, options, problem);
}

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
