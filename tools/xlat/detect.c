/* xlat detect: says what each file is and why, or writes rules that say the same. */
#include "tools/xlat/commands.h"

#include "tools/xlat/detect_rules.h"
#include "tools/xlat/progress.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/detect/pages.h"
#include "xlat/policy/exempt.h"
#include "xlat/settings/tag.h"

#include <fcntl.h>
#include <fts.h>
#include <getopt.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>

static const char help[] =
    "Usage: xlat detect [-o SETTINGS] [--rules [--likely]] PATH...\n"
    "Say for each stored file, and each under a directory, how 'xlatfs -o detect' would take it,\n"
    "why, and which code pages are likely. Nothing is changed.\n\n"
    "  -o SETTINGS  the mount's stored= (default IBM-1047), and its lrecl= for close calls\n"
    "  --rules      print a rules file that gives the same results; PATH is the backing directory\n"
    "  --likely     in those rules, give each file its likeliest code page, not stored=\n"
    "  -h, --help   print this text\n\n"
    "Example: xlat detect --rules export > export.rules; xlatfs -o rules=export.rules export mnt";

struct job {
    struct settings settings;
    unsigned scripts; /* that `stored` can show */
    bool rules;
    bool likely;
    bool failed;
    size_t other_pages; /* the files whose likely pages leave out `stored` */
    struct page_guesser *guesser;
    struct detected_files files;
    struct progress progress;
};

struct report {
    struct verdict verdict;
    struct likely_pages pages;
    char settings[TAG_SIZE]; /* "" for an untouched file */
};

static void fail(struct job *job, const char *path, const char *cause)
{
    progress_clear(&job->progress);
    cli_error("%s: %s", path, cause);
    job->failed = true;
}

static void print_settings(const char *stored, const struct layout *layout, char out[TAG_SIZE])
{
    struct settings settings = {.record.recfm = layout->recfm,
                                .record.lrecl = layout->lrecl,
                                .record.rdw = layout->rdw,
                                .record.bdw = layout->bdw,
                                .record.cc = layout->cc};
    snprintf(settings.codeset.stored, sizeof settings.codeset.stored, "%s", stored);
    if (layout->recfm == RECFM_STREAM) {
        settings_apply(&settings, "recfm=stream", NULL);
    }
    tag_print(&settings, out);
}

static int examine(struct job *job, int fd, uint64_t size, struct report *report)
{
    struct detect_hint hint = {.lrecl = job->settings.record.lrecl};
    struct verdict *verdict = &report->verdict;
    struct source source = source_of_file(fd, size);
    int result = detect_source(&source, &hint, verdict, NULL);
    if (result < 0 || verdict->kind != VERDICT_TEXT) {
        return result;
    }
    if (!job->guesser) {
        result = page_guesser_create(job->settings.codeset.stored, &job->guesser, NULL);
    }
    result =
        result < 0 ? result : page_guess(job->guesser, &source, verdict->script, &report->pages);
    if (result < 0) {
        return result;
    }
    bool listed = false;
    for (size_t i = 0; i < report->pages.count; i++) {
        listed |= !strcmp(report->pages.names[i], job->settings.codeset.stored);
    }
    job->other_pages += !listed;
    if (job->likely || (job->scripts & 1U << verdict->script)) {
        print_settings(job->likely && !listed ? report->pages.names[0]
                                              : job->settings.codeset.stored,
                       &verdict->layout, report->settings);
    }
    return 0;
}

static void print_report(const struct job *job, const char *path, int fd,
                         const struct report *report)
{
    escape_print(stdout, path);
    printf(": %s: %s", report->settings[0] ? report->settings : "untouched",
           report->verdict.reason);
    if (report->verdict.kind == VERDICT_TEXT && !report->settings[0]) {
        printf("; %s would garble it", job->settings.codeset.stored);
    }
    if (report->pages.any_latin) {
        fputs("; likely code pages: IBM-1047, IBM-037 or any other Latin one", stdout);
    }
    for (size_t i = 0; !report->pages.any_latin && i < report->pages.count; i++) {
        printf("%s%s", i ? ", " : "; likely code pages: ", report->pages.names[i]);
    }
    char tag[TAG_SIZE] = "";
    if (fgetxattr(fd, TAG_XATTR, tag, sizeof tag - 1) > 0) {
        fputs("; but a mount goes by its tag, ", stdout);
        escape_print(stdout, tag);
    }
    putchar('\n');
}

/* `inner` is the end of `path`, from the top of the tree on. */
static int visit_file(struct job *job, const char *path, const char *inner)
{
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) < 0) {
        return -errno;
    }
    struct report report = {.verdict.reason = "a swap file, or one of git's own"};
    bool exempt = exemptions_of(inner) != 0;
    int result = exempt ? 0 : examine(job, fd, (uint64_t)status.st_size, &report);
    if (result < 0 || (job->rules && (exempt || status.st_size == 0))) {
        return result;
    }
    if (job->rules) {
        return detected_files_add(&job->files, inner, report.settings[0] ? report.settings : NULL);
    }
    if (isatty(STDOUT_FILENO)) {
        progress_clear(&job->progress);
    }
    print_report(job, path, fd, &report);
    return 0;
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

static void visit_tree(struct job *job, char *root, bool root_is_top)
{
    FTS *tree =
        fts_open((char *[]){root, NULL}, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, by_name);
    for (FTSENT *entry; tree && (errno = 0, entry = fts_read(tree));) {
        int error = 0;
        if (entry->fts_info == FTS_F) {
            progress_step(&job->progress, entry->fts_path);
            error = -visit_file(job, entry->fts_path, inner_path(entry, root, root_is_top));
        } else if (entry->fts_info == FTS_D) {
            bool is_git = entry->fts_level > FTS_ROOTLEVEL && !strcmp(entry->fts_name, ".git");
            fts_set(tree, entry, is_git ? FTS_SKIP : FTS_NOINSTR);
        } else if (entry->fts_errno) {
            error = entry->fts_errno;
        } else if (entry->fts_level == FTS_ROOTLEVEL && entry->fts_info != FTS_DP) {
            fail(job, root, "not a regular file or a directory; save the data in a file first");
        }
        if (error) {
            fail(job, entry->fts_path, strerror(error));
        }
    }
    if (errno) {
        fail(job, root, strerror(errno));
    }
    if (tree) {
        fts_close(tree);
    }
}

static void print_rules(struct job *job)
{
    puts("# Written by xlat detect --rules. Later lines override earlier ones.");
    if (job->other_pages > 0 && !job->likely) {
        printf("# %zu of the files may not be in %s: --likely gives each its likeliest page.\n",
               job->other_pages, job->settings.codeset.stored);
    }
    job->failed |= detected_files_print(&job->files) > 0;
}

static enum exit_status check_job(struct job *job, char **paths, int count)
{
    struct settings *settings = &job->settings;
    struct settings rest = *settings;
    rest.given = 0;
    rest.record.lrecl = 0;
    rest.codeset.stored[0] = '\0';
    rest.detect = false;
    char others[SETTINGS_TEXT_SIZE];
    settings_print(&rest, others);
    if (others[0]) {
        return cli_usage_error("detect", "-o takes only stored= and lrecl=, not '%.200s'", others);
    }
    if (!settings->codeset.stored[0]) {
        snprintf(settings->codeset.stored, sizeof settings->codeset.stored, DETECT_CODESET);
    }
    if (!(job->scripts = detect_scripts_of(settings->codeset.stored))) {
        return cli_usage_error("detect", "only EBCDIC is detected, and %s is not",
                               settings->codeset.stored);
    }
    if (job->likely && !job->rules) {
        return cli_usage_error("detect", "--likely needs --rules");
    }
    for (int i = 0; job->rules && count > 1 && i < count; i++) {
        if (paths[i][0] == '/' || !strncmp(paths[i], "../", 3) || strstr(paths[i], "/../")) {
            return cli_usage_error("detect", "--rules takes the backing directory, or several "
                                             "paths relative to it");
        }
    }
    return count > 0 ? EXIT_DONE : cli_usage_error("detect", "a file or directory is missing");
}

enum exit_status detect_main(int argc, char **argv)
{
    static const struct option options[] = {{"rules", no_argument, NULL, 'r'},
                                            {"likely", no_argument, NULL, 'l'},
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
        if (found == 'o' && settings_parse(&job.settings, optarg, &problem) < 0) {
            return cli_usage_error("detect", "%s", problem.text);
        }
        job.rules |= found == 'r';
        job.likely |= found == 'l';
    }
    enum exit_status status = check_job(&job, argv + optind, argc - optind);
    if (status != EXIT_DONE) {
        return status;
    }
    progress_init(&job.progress);
    for (int i = optind; i < argc; i++) {
        visit_tree(&job, argv[i], !job.rules || argc - optind == 1);
    }
    progress_clear(&job.progress);
    if (job.rules) {
        print_rules(&job);
    }
    detected_files_finish(&job.files);
    page_guesser_destroy(job.guesser);
    return job.failed ? EXIT_FAILED : EXIT_DONE;
}
