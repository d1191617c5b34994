/* xlat extract: writes what a mount would show of a container or a directory. */
#include "fs/backing/beneath.h"
#include "fs/backing/path.h"
#include "fs/container/allowed.h"
#include "tools/xlat/commands.h"
#include "tools/xlat/extract_target.h"
#include "tools/xlat/filter.h"
#include "tools/xlat/progress.h"
#include "tools/xlat/shown_options.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"
#include "xlat/view/decoder.h"

#include <fcntl.h>

static const char help[] =
    "Usage: xlat extract [-f] [-o SETTINGS] PATH DIR\n"
    "Write into DIR what a mount of PATH would show. PATH is a container, a part of one such as\n"
    "A.XMI/MY.LIB, or a directory. Text is converted, and the containers inside are opened.\n"
    "The preset that fits is taken unless from= is given, and seq=show unless seq= is.\n"
    "\n"
    "  xlat extract PAYROLL.XMI payroll\n"
    "  xlat extract -o stored=IBM-273,rules=export.rules export text\n"
    "  xlat extract -o binary KIT.BCK raw\n"
    "\n"
    "  -o, --options SETTINGS  those of xlatfs-settings(7), and names, scheme, rules and tags\n"
    "  -f, --force             overwrite files that exist\n"
    "  -h, --help              print this help\n"
    "\n"
    "A damaged member is reported and not written; with -o salvage, what is left of it is.\n"
    "Exit status: 0 done, 1 something was not written, 2 bad usage.\n";

struct extraction {
    struct shown shown;
    struct extract_target target;
    struct progress progress;
    size_t failures;
    bool is_stuck; /* the disk is full */
};

/* A directory that is being written, or a name in one. */
struct destination {
    int dir_fd;
    const char *name;
    const char *path; /* of that name, for messages */
};

/* A file that is being written. */
struct sink {
    struct extraction *extraction;
    const struct destination *to;
    struct temporary file;
    int error;
};

static void fail(struct extraction *extraction, const char *path, const struct problem *problem)
{
    progress_clear(&extraction->progress);
    cli_error("%s: %s", path, problem->text);
    extraction->failures++;
    extraction->is_stuck |= problem->code == ENOSPC || problem->code == EDQUOT;
}

static void sink_finish(struct sink *sink)
{
    temporary_finish(&sink->file);
}

/* Returns false after reporting. Call sink_finish whatever the result. */
static bool sink_begin(struct sink *sink, struct extraction *extraction,
                       const struct destination *to)
{
    *sink = (struct sink){.extraction = extraction, .to = to};
    struct problem problem;
    progress_step(&extraction->progress, to->path);
    if (extract_begin(&extraction->target, to->dir_fd, to->name, &sink->file, &problem) < 0) {
        fail(extraction, to->path, &problem);
        return false;
    }
    return true;
}

static int sink_write(void *context, const uint8_t *data, size_t size)
{
    struct sink *sink = context;
    progress_add_bytes(&sink->extraction->progress, size, sink->to->path);
    return sink->error = io_write(sink->file.fd, data, size);
}

/* Ends a file that has been read whole, or whose writing has failed. */
static void sink_end(struct sink *sink, const struct stat *like)
{
    const struct destination *to = sink->to;
    struct problem problem;
    if ((sink->error < 0 ? problem_system(&problem, -sink->error, "cannot write")
                         : extract_commit(&sink->extraction->target, to->dir_fd, to->name,
                                          &sink->file, like, &problem)) < 0) {
        fail(sink->extraction, to->path, &problem);
    }
}

/* Returns the descriptor of a directory, or a negative errno after reporting. No name is DIR. */
static int enter(struct extraction *extraction, const struct destination *to,
                 const struct stat *like)
{
    struct problem problem = {.code = EMFILE, .text = "too many open files"};
    int fd = to->name ? extract_enter(&extraction->target, to->dir_fd, to->name, like, &problem)
                      : fcntl(to->dir_fd, F_DUPFD_CLOEXEC, 0);
    if (fd < 0) {
        fail(extraction, to->path, &problem);
    }
    return fd;
}

/* `like` is the container's file. */
static void extract_entry(struct extraction *extraction, struct member_tree *tree,
                          struct member_entry *entry, const struct destination *to,
                          struct stat like)
{
    struct date date = member_entry_date(entry);
    like.st_mtim = date.is_known ? (struct timespec){.tv_sec = date_to_time(date)} : like.st_mtim;
    like.st_mode &= DEFFILEMODE;
    struct problem problem;
    int result = member_tree_classify(tree, entry, &problem);
    if (result == 0 && entry->failure) {
        result = problem_set(&problem, EIO, "%s", entry->failure);
    } else if (result == 0 && entry->kind == ENTRY_FILE) {
        CLEANUP(sink_finish) struct sink sink;
        if (sink_begin(&sink, extraction, to) &&
            ((result = member_tree_copy(tree, entry, sink_write, &sink, &problem)) == 0 ||
             sink.error < 0)) {
            sink_end(&sink, &like);
            return;
        }
    } else if (result == 0 && (result = member_tree_list(tree, entry, &problem)) == 0) {
        AUTO_CLOSE int fd = enter(extraction, to, &like);
        for (size_t i = 0; fd >= 0 && i < entry->count && !extraction->is_stuck; i++) {
            struct member_entry *child = &entry->children[i];
            AUTO_FREE char *path = path_join(to->path, child->name);
            extract_entry(extraction, tree, child,
                          &(struct destination){fd, child->name, path ? path : child->name}, like);
        }
        if (fd >= 0 && to->name) {
            extract_set_time(fd, &like);
        }
    }
    if (result < 0) {
        progress_clear(&extraction->progress);
        shown_report(tree, entry, problem.text);
        extraction->failures++;
    }
}

/* A stored file or directory. */
struct origin_file {
    int fd;
    struct stat st;
    const char *stored; /* its path below PATH */
    const char *path;   /* for messages */
};

static int convert(const struct origin_file *from, const struct format *format, struct sink *sink,
                   struct problem *problem)
{
    struct source source = source_of_file(from->fd, (uint64_t)from->st.st_size);
    struct decoder *decoder = NULL;
    if (decoder_create(format, &source, &decoder) < 0) {
        return problem_system(problem, ENOMEM, "cannot be read");
    }
    int result = decoder_pour(decoder, sink_write, sink, problem);
    bool is_damaged = result == 0 && decoder_damage(decoder, problem);
    decoder_destroy(decoder);
    if (is_damaged && format_settings(format)->record.salvage) {
        cli_error("%s: warning: %s", from->path, problem->text);
        return 0;
    }
    /* sink_end reports its own failure. */
    return is_damaged ? -EIO : sink->error < 0 ? 0 : result;
}

static int extract_file(struct extraction *extraction, const struct origin_file *from,
                        const struct destination *to, struct problem *problem)
{
    const struct formats *formats = &extraction->shown.formats;
    struct source source = source_of_file(from->fd, (uint64_t)from->st.st_size);
    const struct container_type *type = NULL;
    int result = container_is_allowed(formats, from->stored)
                     ? container_recognize(&source, &type, problem)
                     : 0;
    if (result == 0 && type) {
        AUTO_FREE char *bare = classify_bare_path(formats, from->stored);
        struct member_tree *tree =
            bare ? shown_create_tree(&extraction->shown, type, &source, from->path, bare) : NULL;
        if (!tree) {
            return problem_system(problem, ENOMEM, "cannot be opened");
        }
        extract_entry(extraction, tree, &tree->top, to, from->st);
        member_tree_destroy(tree);
        return 0;
    }
    struct decision decision;
    if (result < 0 ||
        (result = classify_file(formats, from->stored, from->fd, &decision, problem)) < 0) {
        return result;
    }
    CLEANUP(sink_finish) struct sink sink;
    if (sink_begin(&sink, extraction, to) &&
        (result = convert(from, decision.format, &sink, problem)) == 0) {
        sink_end(&sink, &from->st);
    }
    return result;
}

static int extract_symlink(struct extraction *extraction, const struct directory *dir,
                           const char *name, const struct destination *to, struct problem *problem)
{
    char stored[PATH_MAX] = "";
    char shown[PATH_MAX];
    int result = readlinkat(dir->fd, name, stored, sizeof stored - 1) < 0
                     ? -errno
                     : naming_show_target(extraction->shown.naming, dir, stored, shown);
    if (result < 0) {
        return problem_system(problem, -result, "cannot read the link");
    }
    if (extract_link(&extraction->target, to->dir_fd, to->name, shown, problem) < 0) {
        fail(extraction, to->path, problem);
    }
    return 0;
}

static int extract_directory(struct extraction *extraction, const struct origin_file *from,
                             const struct destination *to, struct problem *problem);

static void extract_listed(struct extraction *extraction, const struct directory *dir,
                           const struct listed *listed, const struct destination *to)
{
    AUTO_FREE char *stored = path_join(dir->path, listed->stored);
    AUTO_FREE char *path = stored ? path_join(extraction->shown.path, stored) : NULL;
    struct origin_file from = {.stored = stored, .path = path};
    struct problem problem;
    int result = !path                                                                  ? -ENOMEM
                 : fstatat(dir->fd, listed->stored, &from.st, AT_SYMLINK_NOFOLLOW) == 0 ? 0
                                                                                        : -errno;
    bool has_contents = result == 0 && (S_ISDIR(from.st.st_mode) || S_ISREG(from.st.st_mode));
    AUTO_CLOSE int fd = from.fd =
        has_contents ? beneath_open_entry(dir->fd, listed->stored, O_RDONLY, &from.st) : -1;
    if (result < 0 || (has_contents && fd < 0)) {
        result = problem_system(&problem, result < 0 ? -result : -fd, "cannot be read");
    } else if (has_contents) {
        result = (S_ISDIR(from.st.st_mode) ? extract_directory : extract_file)(extraction, &from,
                                                                               to, &problem);
    } else if (S_ISLNK(from.st.st_mode)) {
        result = extract_symlink(extraction, dir, listed->stored, to, &problem);
    } else {
        result =
            problem_set(&problem, EINVAL, "a device, pipe or socket has no contents to extract");
    }
    if (result < 0) {
        fail(extraction, path ? path : listed->stored, &problem);
    }
}

static int extract_directory(struct extraction *extraction, const struct origin_file *from,
                             const struct destination *to, struct problem *problem)
{
    const struct directory dir = {.fd = from->fd, .path = from->stored};
    struct dir_listing listing;
    int result = naming_list(extraction->shown.naming, &dir, NULL, NULL, &listing);
    if (result < 0) {
        return problem_system(problem, -result, "cannot be listed");
    }
    AUTO_CLOSE int fd = enter(extraction, to, &from->st);
    for (size_t i = 0; fd >= 0 && i < listing.count && !extraction->is_stuck; i++) {
        const struct listed *listed = &listing.entries[i];
        AUTO_FREE char *path = path_join(to->path, listed->shown);
        extract_listed(extraction, &dir, listed,
                       &(struct destination){fd, listed->shown, path ? path : listed->shown});
    }
    if (fd >= 0 && to->name) {
        extract_set_time(fd, &from->st);
    }
    dir_listing_finish(&listing);
    return 0;
}

static void extract_all(struct extraction *extraction, const char *directory)
{
    struct shown *shown = &extraction->shown;
    struct problem problem;
    extraction->target.source = shown->st;
    umask(extraction->target.umask = umask(0));
    progress_init(&extraction->progress);
    AUTO_CLOSE int fd = extract_open_root(&extraction->target, directory, &problem);
    struct destination to = {.dir_fd = fd, .path = directory};
    if (fd < 0) {
        fail(extraction, directory, &problem);
    } else if (shown->tree) {
        AUTO_FREE char *path =
            shown->entry->kind == ENTRY_FILE ? path_join(directory, shown->entry->name) : NULL;
        to = path ? (struct destination){fd, shown->entry->name, path} : to;
        extract_entry(extraction, shown->tree, shown->entry, &to, shown->st);
    } else if (extract_directory(extraction,
                                 &(struct origin_file){shown->fd, shown->st, "", shown->path}, &to,
                                 &problem) < 0) {
        fail(extraction, shown->path, &problem);
    }
    progress_clear(&extraction->progress);
}

static enum exit_status run(struct extraction *extraction, int argc, char **argv)
{
    static const struct option options[] = {
        {"options", required_argument, NULL, 'o'},
        {"force", no_argument, NULL, 'f'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    for (int found; (found = getopt_long(argc, argv, ":o:fh", options, NULL)) >= 0;) {
        if (found == 'h') {
            fputs(help, stdout);
            return EXIT_DONE;
        }
        if (found == '?' || found == ':') {
            return cli_option_error(found, argv, options);
        }
        if (found == 'o' && !shown_apply_options(&extraction->shown, "extract", optarg)) {
            return EXIT_USAGE;
        }
        extraction->target.overwrites |= found == 'f';
    }
    if (argc - optind != 2) {
        return cli_usage_error("extract",
                               "give what to extract, and the directory to write it into");
    }
    enum exit_status status = shown_open_whole(&extraction->shown, "extract", argv[optind]);
    if (status == EXIT_DONE) {
        extract_all(extraction, argv[optind + 1]);
    }
    return extraction->failures ? EXIT_FAILED : status;
}

enum exit_status extract_main(int argc, char **argv)
{
    struct extraction extraction = {0};
    enum exit_status status = run(&extraction, argc, argv);
    shown_finish(&extraction.shown);
    return status;
}
