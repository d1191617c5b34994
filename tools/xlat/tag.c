/* xlat tag: shows, sets and removes the settings that a stored file carries. */
#include "tools/xlat/commands.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/settings/tag.h"
#include "xlat/view/format.h"

#include <getopt.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>

static const char help[] =
    "Usage: xlat tag [--set SETTINGS | --remove] FILE...\n"
    "Show, set or remove the tag of stored files. A tag says how its file is stored, and comes\n"
    "before rules, detection and the mount's settings. The file's bytes are never changed.\n\n"
    "  -s, --set SETTINGS  replace the tag. Give all of the stored side, code set and record\n"
    "                      format: what a tag leaves out is the default, not the mount's\n"
    "  -r, --remove        remove the tag\n"
    "  -h, --help          print this text\n\n"
    "Example: xlat tag --set stored=IBM-273,recfm=fb,lrecl=80 export/KUNDEN";

/* Each returns whether it worked. */
typedef bool action_fn(const char *path, const char *tag);

static bool refuse(const char *path, int error)
{
    cli_error("%s: %s", path,
              error == ENOTSUP ? "this filesystem has no extended attributes, and so no tags; "
                                 "give the settings in a rules file"
                               : strerror(error));
    return false;
}

static bool show_tag(const char *path, const char *unused)
{
    (void)unused;
    char tag[TAG_SIZE + 1] = "";
    ssize_t size = getxattr(path, TAG_XATTR, tag, TAG_SIZE);
    if (size < 0 && errno != ERANGE && errno != ENODATA && errno != ENOTSUP) {
        return refuse(path, errno);
    }
    bool tagged = size >= 0 || errno == ERANGE;
    struct settings settings;
    struct problem problem;
    if (tagged && tag_parse(tag, size < 0 ? TAG_SIZE : (size_t)size, &settings, &problem) < 0) {
        cli_error("%s: bad tag '%.120s': %s (see --set and --remove)", path, tag, problem.text);
        return false;
    }
    escape_print(stdout, path);
    fputs(": ", stdout);
    escape_print(stdout, tagged ? tag : "no tag");
    putchar('\n');
    return true;
}

static bool set_tag(const char *path, const char *tag)
{
    return setxattr(path, TAG_XATTR, tag, strlen(tag), 0) == 0 || refuse(path, errno);
}

static bool remove_tag(const char *path, const char *unused)
{
    (void)unused;
    return removexattr(path, TAG_XATTR) == 0 || errno == ENODATA || errno == ENOTSUP ||
           refuse(path, errno);
}

static bool is_regular(const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0) {
        return refuse(path, errno);
    }
    if (!S_ISREG(status.st_mode)) {
        cli_error("%s: only regular files have tags; for a directory, write a rule", path);
    }
    return S_ISREG(status.st_mode);
}

/* Writes the tag for what the user typed, if a mount could use it. */
static int make_tag(const char *typed, char tag[TAG_SIZE], struct problem *problem)
{
    struct settings settings;
    int result = tag_parse(typed, strlen(typed), &settings, problem);
    if (result < 0) {
        return result;
    }
    tag_print(&settings, tag);
    if (settings.binary && strstr(typed, "65535")) {
        snprintf(tag, TAG_SIZE, TAG_NO_CCSID);
    }
    struct format *format = NULL;
    result = strstr(tag, "=" TAG_INHERIT) ? 0 : format_create(&settings, &format, problem);
    format_destroy(format);
    return result;
}

enum exit_status tag_main(int argc, char **argv)
{
    static const struct option options[] = {{"set", required_argument, NULL, 's'},
                                            {"remove", no_argument, NULL, 'r'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    action_fn *action = show_tag;
    char tag[TAG_SIZE] = "";
    struct problem problem;
    for (int found; (found = getopt_long(argc, argv, ":s:rh", options, NULL)) != -1;) {
        if (found == 'h') {
            puts(help);
            return EXIT_DONE;
        }
        if (found == '?' || found == ':') {
            return cli_option_error(found, argv, options);
        }
        if (action != show_tag) {
            return cli_usage_error("tag", "give one --set or one --remove");
        }
        if (found == 's' && make_tag(optarg, tag, &problem) < 0) {
            return cli_usage_error("tag", "%s", problem.text);
        }
        action = found == 's' ? set_tag : remove_tag;
    }
    if (optind == argc) {
        return cli_usage_error("tag", "a file is missing");
    }
    bool worked = true;
    for (int i = optind; i < argc; i++) {
        worked &= is_regular(argv[i]) && action(argv[i], tag);
    }
    return worked ? EXIT_DONE : EXIT_FAILED;
}
