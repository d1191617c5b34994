/* xlat info: asks the mount why a file looks as it does. */
#include "tools/xlat/commands.h"

#include "fs/backing/filesystem.h"
#include "tools/xlat/shown.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/settings/tag.h"

#include <getopt.h>
#include <string.h>
#include <sys/vfs.h>
#include <sys/xattr.h>

static const char help[] =
    "Usage: xlat info FILE...\n"
    "For a file in an xlatfs mount: its stored name, its settings and where each came from, and\n"
    "why its last write failed. For a container or a member, also outside a mount: its attributes\n"
    "and statistics. For any other stored file, use 'xlat detect' and 'xlat tag'.\n\n"
    "  -h, --help  print this text";

/* Describes a container outside a mount, or something in it. */
static ssize_t explain_container(const char *path, char text[INFO_SIZE], struct problem *problem)
{
    CLEANUP(shown_finish) struct shown shown = {0};
    int result = shown_open(&shown, path, problem);
    if (result < 0 || !shown.tree) {
        return result < 0 ? result : -EMEDIUMTYPE;
    }
    memset(text, 0, INFO_SIZE);
    FILE *stream = fmemopen(text, INFO_SIZE - 1, "w");
    if (!stream) {
        return problem_system(problem, ENOMEM, "cannot be described");
    }
    member_tree_explain(shown.tree, shown.entry, stream);
    fclose(stream);
    return (ssize_t)strlen(text);
}

static bool print_info(const char *path, bool named)
{
    char text[INFO_SIZE + 1];
    struct statfs filesystem = {0};
    ssize_t size = statfs(path, &filesystem) < 0 ? -1 : getxattr(path, INFO_XATTR, text, INFO_SIZE);
    if (size < 0 && errno != ENODATA && errno != ENOTSUP && errno != ENOTDIR) {
        cli_error("%s: %s", path, strerror(errno));
        return false;
    }
    /* Anywhere else, anyone may have given a file an attribute of that name. */
    struct problem problem = {0};
    struct stat st;
    if (size < 0 || filesystem.f_type != FUSE_SUPER_MAGIC) {
        size = stat(path, &st) != 0 || S_ISREG(st.st_mode) ? explain_container(path, text, &problem)
                                                           : -EMEDIUMTYPE;
    }
    if (size < 0) {
        cli_error(
            "%s: %s", path,
            size != -EMEDIUMTYPE || shown_is_inside(path)
                ? problem.text
                : "not a file in an xlatfs mount; give its path under the mount point, or for "
                  "a stored file use 'xlat detect' and 'xlat tag'");
        return false;
    }
    if (named) {
        escape_print(stdout, path);
        puts(":");
    }
    text[size] = '\0';
    char *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        fputs(named ? "  " : "", stdout);
        escape_print(stdout, line);
        putchar('\n');
    }
    return true;
}

enum exit_status info_main(int argc, char **argv)
{
    static const struct option options[] = {{"help", no_argument, NULL, 'h'}, {0}};
    int found = getopt_long(argc, argv, ":h", options, NULL);
    if (found == 'h') {
        puts(help);
        return EXIT_DONE;
    }
    if (found != -1) {
        return cli_option_error(found, argv, options);
    }
    if (optind == argc) {
        return cli_usage_error("info", "a file is missing");
    }
    bool worked = true;
    for (int i = optind; i < argc; i++) {
        worked &= print_info(argv[i], argc - optind > 1);
    }
    return worked ? EXIT_DONE : EXIT_FAILED;
}
