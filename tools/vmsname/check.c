#include "fs/names/maintenance.h"
#include "namemap/name.h"
#include "tools/vmsname/commands.h"
#include "tools/vmsname/tree.h"
#include "xlat/base/escape.h"

#include <string.h>

struct check {
    const struct name_scheme *scheme;
    struct naming *as_vms, *as_unix; /* each NULL if that direction is ruled out */
    const struct directory *dir;
    size_t flaws;
};

static const char help[] =
    "Usage: vmsname check [--names=vms|unix] [--scheme=SCHEME] DIRECTORY...\n"
    "List the names in a backing tree that a mount would hide, cannot decode, or\n"
    "finds colliding. The exit status is 1 if there are any.\n\n"
    "  -n, --names=vms      the tree holds UNIX names, to be shown as VMS names\n"
    "      --names=unix     the tree was copied from VMS\n"
    "  -s, --scheme=SCHEME  ods2 (the default), ods5 or plain\n"
    "  -h, --help           show this text\n\n"
    "Without --names, a directory counts as copied from VMS if most of its files are\n"
    "named as NAME.TYPE;1 is.";

static void print_flaw(struct check *check, const char *stored, const char *kind, const char *cause)
{
    escape_print(stdout, check->dir->path);
    fputs(tree_separator(check->dir), stdout);
    escape_print(stdout, stored);
    printf(": %s: %s\n", kind, cause);
    check->flaws++;
}

static void explain_undecodable(struct check *check, const char *stored)
{
    char text[NAME_SIZE];
    struct name_buffer name = name_buffer_over(text, sizeof text);
    struct vms_name parsed;
    struct name_error error = {1, "no file can have the name or version that this stands for"};
    if (name_parse(check->scheme, stored, strlen(stored), &name, &parsed, &error) == 0) {
        name_check_version(parsed.version, &error);
    }
    char cause[256];
    snprintf(cause, sizeof cause, "column %zu: %s", error.column, error.cause);
    print_flaw(check, stored, "undecodable", cause);
}

static void report(void *context, const char *stored, enum flaw flaw)
{
    switch (flaw) {
    case FLAW_HIDDEN:
        print_flaw(context, stored, "hidden",
                   "the name is too long for VMS, or the version too high");
        break;
    case FLAW_UNDECODABLE:
        explain_undecodable(context, stored);
        break;
    case FLAW_COLLIDING:
        print_flaw(context, stored, "colliding", "another entry has its UNIX name");
        break;
    case FLAW_CASE:
        print_flaw(context, stored, "colliding", "another name differs from it only in case");
        break;
    }
}

static int check_directory(void *context, const struct directory *dir)
{
    struct check *check = context;
    check->dir = dir;
    bool as_unix =
        !check->as_vms || (check->as_unix && maintenance_looks_like_vms(check->as_vms, dir));
    return maintenance_check(as_unix ? check->as_unix : check->as_vms, dir, report, check);
}

static bool check_tree(struct check *check, const char *path)
{
    /* The slash insists on a directory, and follows a link that was itself named. */
    char top[PATH_MAX + 2];
    snprintf(top, sizeof top, "%s%s", path, tree_separator(&(struct directory){.path = path}));
    return tree_walk(top, check_directory, check);
}

static enum exit_status check_all(const struct name_scheme *scheme, bool may_be_vms,
                                  bool may_be_unix, char **paths)
{
    enum names_scheme row = 0;
    while (name_schemes[row] != scheme) {
        row++;
    }
    struct check check = {
        .scheme = scheme,
        .as_vms = may_be_vms ? tree_naming_create(NAMES_VMS, row) : NULL,
        .as_unix = may_be_unix ? tree_naming_create(NAMES_UNIX, row) : NULL,
    };
    bool is_ready = (check.as_vms || !may_be_vms) && (check.as_unix || !may_be_unix);
    bool ok = is_ready;
    for (; is_ready && *paths; paths++) {
        ok = check_tree(&check, *paths) && ok;
    }
    naming_destroy(check.as_vms);
    naming_destroy(check.as_unix);
    return ok && !check.flaws ? EXIT_DONE : EXIT_FAILED;
}

enum exit_status check_main(int argc, char **argv)
{
    static const struct option options[] = {
        {"names", required_argument, NULL, 'n'},
        {"scheme", required_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    const struct name_scheme *scheme = name_schemes[0];
    const char *names = NULL;
    for (int found; (found = getopt_long(argc, argv, ":n:s:h", options, NULL)) != -1;) {
        if (found == 'h') {
            puts(help);
            return EXIT_DONE;
        }
        if (found == 'n') {
            names = optarg;
        } else if (found != 's') {
            return cli_option_error(found, argv, options);
        } else if (!(scheme = cli_scheme(argv[0], optarg))) {
            return EXIT_USAGE;
        }
    }
    bool may_be_vms = (!names || !strcasecmp(names, "vms")) && scheme != &scheme_plain;
    bool may_be_unix = !names || !strcasecmp(names, "unix");
    if (!may_be_vms && !may_be_unix) {
        return cli_usage_error(argv[0], "--names takes 'unix', or with ods2 or ods5 also 'vms'");
    }
    if (optind == argc) {
        return cli_usage_error(argv[0], "a directory is missing");
    }
    return check_all(scheme, may_be_vms, may_be_unix, argv + optind);
}
