#include "fs/names/maintenance.h"
#include "namemap/version.h"
#include "tools/vmsname/commands.h"
#include "tools/vmsname/tree.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"

#include <fcntl.h>
#include <string.h>

struct job {
    struct naming *naming;
    struct purge purge;
    const struct directory *dir;
    bool failed;
};

static const char help[] =
    "Usage: vmsname purge [--keep=N] [--dry-run] PATH...\n"
    "Remove old versions from a backing directory, and list them. A PATH is a file,\n"
    "with or without its version, or a directory, which is purged with all below it.\n\n"
    "  -k, --keep=N   keep the newest N versions of each file; the default is 1\n"
    "  -n, --dry-run  list what would be removed, and change nothing\n"
    "  -h, --help     show this text\n\n"
    "The newest version always stays, no number changes, and no link is followed.";

static void report(void *context, const char *stored, int status)
{
    struct job *job = context;
    const char *separator = tree_separator(job->dir);
    if (status < 0) {
        cli_error("%s%s%s: not removed: %s", job->dir->path, separator, stored, strerror(-status));
        job->failed = true;
        return;
    }
    fputs(job->purge.dry_run ? "would remove " : "removed ", stdout);
    escape_print(stdout, job->dir->path);
    fputs(separator, stdout);
    escape_print(stdout, stored);
    putchar('\n');
}

static int purge_directory(void *context, const struct directory *dir)
{
    struct job *job = context;
    job->dir = dir;
    return maintenance_purge(job->naming, dir, NULL, &job->purge);
}

static int purge_file(struct job *job, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    char parent[PATH_MAX];
    if (snprintf(parent, sizeof parent, "%.*s", (int)(name - path), path) >= PATH_MAX) {
        return -ENAMETOOLONG;
    }
    AUTO_CLOSE int fd = open(slash ? parent : ".", O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        return -errno;
    }
    struct directory dir = {.fd = fd, .path = parent};
    job->dir = &dir;
    int status = maintenance_purge(job->naming, &dir, name, &job->purge);
    job->dir = NULL;
    return status;
}

static bool purge_path(struct job *job, char *path)
{
    /* A final slash would have the system follow a link. */
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/';) {
        path[--length] = '\0';
    }
    struct stat st;
    bool exists = lstat(path, &st) == 0;
    if (exists && S_ISDIR(st.st_mode)) {
        return tree_walk(path, purge_directory, job);
    }
    if (exists && stat(path, &st) == 0 && S_ISDIR(st.st_mode)) {
        cli_error("warning: %s is a symbolic link, and is not followed; name '%s/.' to purge there",
                  path, path);
    }
    int status = purge_file(job, path);
    if (status < 0) {
        cli_error("%s: %s", path, strerror(-status));
    }
    return status == 0;
}

static bool parse_keep(const char *text, unsigned *keep)
{
    char *end = NULL;
    long number = strtol(text, &end, 10);
    *keep = (unsigned)number;
    return !*end && number >= 1 && number <= VERSION_MAX;
}

enum exit_status purge_main(int argc, char **argv)
{
    static const struct option options[] = {
        {"keep", required_argument, NULL, 'k'},
        {"dry-run", no_argument, NULL, 'n'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    struct job job = {.purge = {.keep = 1, .report = report, .context = &job}};
    for (int found; (found = getopt_long(argc, argv, ":k:nh", options, NULL)) != -1;) {
        if (found == 'h') {
            puts(help);
            return EXIT_DONE;
        }
        if (found == 'n') {
            job.purge.dry_run = true;
        } else if (found != 'k') {
            return cli_option_error(found, argv, options);
        } else if (!parse_keep(optarg, &job.purge.keep)) {
            return cli_usage_error(argv[0], "--keep takes a number from 1 to 32767, not '%s'",
                                   optarg);
        }
    }
    if (optind == argc) {
        return cli_usage_error(argv[0], "a path is missing");
    }
    /* Under names=vms a family is just the files with one stored name, whatever the scheme. */
    job.naming = tree_naming_create(NAMES_VMS, NAMES_ODS2);
    for (int i = optind; job.naming && i < argc; i++) {
        job.failed = !purge_path(&job, argv[i]) || job.failed;
    }
    bool ok = job.naming && !job.failed;
    naming_destroy(job.naming);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
