/* xlat detect: says what each file is and why, or writes rules that say the same. */
#include "tools/xlat/commands.h"

#include "tools/xlat/detect_file.h"
#include "tools/xlat/progress.h"
#include "tools/xlat/shown_options.h"
#include "xlat/base/cleanup.h"
#include "xlat/settings/vocabulary.h"

#include <fts.h>
#include <getopt.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const char help[] =
    "Usage: xlat detect [-o SETTINGS] [--copybooks=DIR] [--rules [--likely]] PATH...\n"
    "Say for each stored file, and each under a directory, how a mount would take it, why, and\n"
    "which code pages are likely. Directories get a summary. Nothing is changed.\n\n"
    "  -o SETTINGS  from=mainframe or from=vms, and what overrides them; without one, plain\n"
    "               detect, with stored= (default IBM-1047) and lrecl= for close calls\n"
    "  --copybooks=DIR\n"
    "               try each COBOL copybook in DIR on each file, by its length and its numbers\n"
    "  --rules      print a rules file that gives the same results; PATH is the backing directory\n"
    "  --likely     in those rules, give files another code page where the evidence is clear\n"
    "  -h, --help   print this text\n\n"
    "Examples: xlat detect -o from=mainframe export\n"
    "          xlat detect --rules export > export.rules; xlatfs -o rules=export.rules export mnt";

struct job {
    struct options options;
    struct detection detection;
    bool failed;
    struct progress progress;
};

static void fail(struct job *job, const char *path, const char *cause)
{
    progress_clear(&job->progress);
    cli_error("%s: %s", path, cause);
    job->failed = true;
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

/* The part of an entry's path that a rule would see. */
static const char *inner_path(const FTSENT *entry, const char *root, bool root_is_top)
{
    const char *path = entry->fts_path;
    if (root_is_top && entry->fts_level == FTS_ROOTLEVEL) {
        return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    }
    path += root_is_top ? strlen(root) : 0;
    while (*path == '/' || !strncmp(path, "./", 2)) {
        path++;
    }
    return path;
}

static void visit_file(struct job *job, const char *path, const char *inner)
{
    struct problem problem;
    progress_step(&job->progress, path);
    if (!job->detection.rules && isatty(STDOUT_FILENO)) {
        progress_clear(&job->progress);
    }
    if (detection_add_file(&job->detection, path, inner, &problem) < 0) {
        fail(job, path, problem.text);
    }
}

static void visit_tree(struct job *job, char *root, bool root_is_top)
{
    FTS *tree =
        fts_open((char *[]){root, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, by_name);
    for (FTSENT *entry; tree && (errno = 0, entry = fts_read(tree));) {
        if (entry->fts_info == FTS_F) {
            visit_file(job, entry->fts_path, inner_path(entry, root, root_is_top));
        } else if (entry->fts_info == FTS_D) {
            bool is_git = entry->fts_level > FTS_ROOTLEVEL && !strcmp(entry->fts_name, ".git");
            fts_set(tree, entry, is_git ? FTS_SKIP : FTS_NOINSTR);
        } else if (entry->fts_errno) {
            fail(job, entry->fts_path, strerror(entry->fts_errno));
        } else if (entry->fts_level == FTS_ROOTLEVEL && entry->fts_info != FTS_DP) {
            fail(job, root, "not a regular file or a directory; save the data in a file first");
        }
    }
    if (errno) {
        fail(job, root, strerror(errno));
    }
    if (tree) {
        fts_close(tree);
    }
}

static enum exit_status check_settings(struct settings *settings)
{
    struct settings rest = *settings;
    rest.given = 0;
    rest.record.lrecl = 0;
    rest.record.seq = SEQ_SHOW;
    rest.codeset.stored[0] = '\0';
    rest.detect = rest.containers = false;
    char others[SETTINGS_TEXT_SIZE];
    settings_print(&rest, others);
    if (!settings->from && others[0]) {
        return cli_usage_error(
            "detect", "without from=, -o takes only stored=, lrecl= and seq=, not '%.200s'",
            others);
    }
    const char *stored = settings->codeset.stored;
    if (settings->from != FROM_VMS && stored[0] && !detect_scripts_of(stored)) {
        return cli_usage_error("detect", "%s is not EBCDIC; for files from VMS add from=vms",
                               stored);
    }
    bool overridden = settings->given & (BIT(SETTING_RECFM) | BIT(SETTING_DETECT));
    if (settings->binary || (settings->from && overridden && !settings->detect)) {
        return cli_usage_error("detect",
                               "'binary', 'nodetect' and 'recfm' leave nothing to detect");
    }
    settings->detect = true;
    struct problem problem;
    return settings_check(settings, &problem) < 0 ? cli_usage_error("detect", "%s", problem.text)
                                                  : EXIT_DONE;
}

static enum exit_status check_paths(const struct detection *detection, char **paths, int count)
{
    if (detection->likely && !detection->rules) {
        return cli_usage_error("detect", "--likely needs --rules");
    }
    for (int i = 0; detection->rules && count > 1 && i < count; i++) {
        if (paths[i][0] == '/' || !strncmp(paths[i], "../", 3) || strstr(paths[i], "/../")) {
            return cli_usage_error("detect", "--rules takes the backing directory, or several "
                                             "paths relative to it");
        }
    }
    return count > 0 ? EXIT_DONE : cli_usage_error("detect", "a file or directory is missing");
}

static bool are_directories(char **paths, int count)
{
    struct stat status;
    while (count > 0 && stat(paths[count - 1], &status) == 0 && S_ISDIR(status.st_mode)) {
        count--;
    }
    return count == 0;
}

static bool run(struct job *job, char **paths, int count)
{
    struct detection *detection = &job->detection;
    struct problem problem;
    if (detection_init(detection, &job->options.settings, &problem) < 0) {
        cli_error("%s", problem.text);
        return false;
    }
    progress_init(&job->progress);
    for (int i = 0; i < count; i++) {
        visit_tree(job, paths[i], !detection->rules || count == 1);
    }
    progress_clear(&job->progress);
    if (detection->rules) {
        job->failed |= !detection_print_rules(detection);
    } else if (are_directories(paths, count)) {
        summary_print(&detection->summary);
    }
    return !job->failed;
}

enum exit_status detect_main(int argc, char **argv)
{
    static const struct option options[] = {{"rules", no_argument, NULL, 'r'},
                                            {"likely", no_argument, NULL, 'l'},
                                            {"copybooks", required_argument, NULL, 'c'},
                                            {"help", no_argument, NULL, 'h'},
                                            {0}};
    struct job job = {0};
    struct problem problem;
    for (int found; (found = getopt_long(argc, argv, ":o:h", options, NULL)) != -1;) {
        if (found == 'h') {
            puts(help);
            return EXIT_DONE;
        }
        if (found == '?' || found == ':') {
            return cli_option_error(found, argv, options);
        }
        if (found == 'o' && shown_apply_settings(&job.options, optarg, &problem) < 0) {
            return cli_usage_error("detect", "%s", problem.text);
        }
        job.detection.copybooks = found == 'c' ? optarg : job.detection.copybooks;
        job.detection.rules |= found == 'r';
        job.detection.likely |= found == 'l';
    }
    enum exit_status status = check_settings(&job.options.settings);
    status = status ? status : check_paths(&job.detection, argv + optind, argc - optind);
    if (status == EXIT_DONE && !run(&job, argv + optind, argc - optind)) {
        status = EXIT_FAILED;
    }
    detection_finish(&job.detection);
    return status;
}
