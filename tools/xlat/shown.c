#include "tools/xlat/shown.h"

#include "fs/backing/beneath.h"
#include "fs/backing/journal.h"
#include "fs/backing/path.h"
#include "fs/backing/temporary.h"
#include "namemap/version.h"
#include "tools/cli/cli.h"
#include "xlat/base/cleanup.h"
#include "xlat/settings/vocabulary.h"
#include "xlat/simd/simd.h"

#include <fcntl.h>

enum {
    FILES_TO_ASK = 500 /* of a directory, for the preset */
};

struct poll {
    struct policy *policies[FROM_VMS + 1];
    size_t votes[FROM_VMS + 1];
    size_t asked;
};

static int ask_file(void *context, int dir_fd, const char *path, const struct stat *st)
{
    struct poll *poll = context;
    const char *name = path_name(path);
    AUTO_CLOSE int fd = openat(dir_fd, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    struct subject subject = {name, name, .contents = source_of_file(fd, (uint64_t)st->st_size)};
    const struct container_type *type = NULL;
    if (fd >= 0 && container_recognize(&subject.contents, &type, NULL) == 0 && type) {
        poll->votes[container_type_is_vms(type) ? FROM_VMS : FROM_MAINFRAME]++;
    } else if (version_of_stored(name, strlen(name)).kind == VERSION_NUMBER) {
        poll->votes[FROM_VMS]++;
    } else {
        for (enum from from = FROM_MAINFRAME; fd >= 0 && from <= FROM_VMS; from++) {
            struct decision decision;
            struct problem unused;
            poll->votes[from] +=
                st->st_size > 0 &&
                policy_decide(poll->policies[from], &subject, &decision, &unused) == 0 &&
                format_kind(decision.format) != FORMAT_UNTOUCHED;
        }
    }
    return ++poll->asked == FILES_TO_ASK;
}

/* The system from which more of a directory's files seem to come. */
static int choose_preset(int dir_fd, enum from *from, struct problem *problem)
{
    struct poll poll = {0};
    int result = 0;
    for (enum from each = FROM_MAINFRAME; result == 0 && each <= FROM_VMS; each++) {
        result =
            policy_create(&(struct settings){.from = each}, NULL, &poll.policies[each], problem);
    }
    if (result == 0) {
        beneath_walk(dir_fd, false, ask_file, &poll);
    }
    policy_destroy(poll.policies[FROM_MAINFRAME]);
    policy_destroy(poll.policies[FROM_VMS]);
    *from = poll.votes[FROM_VMS] > poll.votes[FROM_MAINFRAME] ? FROM_VMS : FROM_MAINFRAME;
    return result;
}

static bool is_private(const char *stored)
{
    return private_name_is(stored, TEMPORARY_PREFIX) || private_name_is(stored, JOURNAL_PREFIX);
}

static void leave_private(void *context, int dir_fd, const char *stored)
{
    (void)context;
    (void)dir_fd;
    (void)stored;
}

static void log_names(void *context, const char *text)
{
    (void)context;
    cli_error("%s", text);
}

static int load_settings(struct shown *shown, const struct container_type *type,
                         struct problem *problem)
{
    struct options *options = &shown->options;
    int result = 0;
    if (options->settings.from == FROM_NONE && type) {
        options->settings.from = container_type_is_vms(type) ? FROM_VMS : FROM_MAINFRAME;
    } else if (options->settings.from == FROM_NONE) {
        result = choose_preset(shown->fd, &options->settings.from, problem);
    }
    result = result < 0 ? result : options_complete(options, problem);
    result = result < 0 ? result : simd_check(problem);
    shown->formats = (struct formats){.tags = options->tags, .has_rules = *options->rules};
    if (result == 0) {
        result = policy_create(&options->settings, *options->rules ? options->rules : NULL,
                               &shown->formats.policy, problem);
    }
    for (size_t i = 0; result == 0 && policy_warning(shown->formats.policy, i); i++) {
        cli_error("warning: %s", policy_warning(shown->formats.policy, i));
    }
    if (result < 0 || type) {
        return result;
    }
    const struct naming_hooks hooks = {
        .is_private = is_private, .found_private = leave_private, .log = log_names};
    result = naming_create(&options->naming, &hooks, shown->fd, &shown->naming);
    shown->formats.naming = shown->naming;
    return result < 0 ? problem_system(problem, -result, "cannot be listed") : 0;
}

static void print_line(const char *file, const char *path, const char *label, const char *text)
{
    cli_error("%s%s%s: %s%s", file, *path ? "/" : "", path, label, text);
}

static void warn(void *context, const char *path, const char *text)
{
    print_line(context, path, "warning: ", text);
}

void shown_report(const struct member_tree *tree, const struct member_entry *entry,
                  const char *text)
{
    AUTO_FREE char *path =
        member_entry_path(entry->member || !entry->parent ? entry : entry->parent);
    print_line(tree->options.context, path ? path : "", "", text);
}

struct member_tree *shown_create_tree(const struct shown *shown, const struct container_type *type,
                                      const struct source *source, const char *path,
                                      const char *bare)
{
    const struct member_tree_options options = {shown->formats.policy, shown->options.naming,
                                                .warn = warn, .context = (void *)path};
    return member_tree_create(&options, type, source, bare);
}

void shown_keep_numbers(struct shown *shown)
{
    struct settings *settings = &shown->options.settings;
    if (!(settings->given & BIT(SETTING_SEQ))) {
        setting_put_number(settings, SETTING_SEQ, SEQ_SHOW);
    }
}

bool shown_is_inside(const char *path)
{
    struct stat st;
    return stat(path, &st) != 0 && errno == ENOTDIR;
}

/* Opens the longest start of the path that exists, and returns the rest. */
static const char *open_start(struct shown *shown, const char *path)
{
    shown->path = strdup(path);
    while (shown->path && shown_is_inside(shown->path) && strrchr(shown->path, '/')) {
        *strrchr(shown->path, '/') = '\0';
    }
    shown->fd = shown->path ? open(shown->path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC) : -1;
    return shown->fd >= 0 && fstat(shown->fd, &shown->st) == 0 ? path + strlen(shown->path) : NULL;
}

static int follow(struct shown *shown, const char *rest, struct problem *problem)
{
    struct member_tree *tree = shown->tree;
    shown->entry = &tree->top;
    int result = 0;
    for (size_t length = 0; result == 0 && *(rest += length + strspn(rest + length, "/"));) {
        char name[NAME_SIZE];
        length = strcspn(rest, "/");
        name_copy_part(name, rest, length);
        if (shown->entry->kind != ENTRY_DIRECTORY) {
            return problem_set(problem, ENOTDIR, "'%s' is a file", shown->entry->name);
        }
        if ((result = member_tree_list(tree, shown->entry, problem)) < 0) {
            return result;
        }
        if (!(shown->entry = member_tree_find(tree, shown->entry, name))) {
            return problem_set(problem, ENOENT, "there is no '%s' there; 'xlat list' shows what is",
                               name);
        }
        result = member_tree_classify(tree, shown->entry, problem);
    }
    tree->options.is_shallow = shown->is_shallow;
    return result;
}

int shown_open(struct shown *shown, const char *path, struct problem *problem)
{
    const char *rest = open_start(shown, path);
    if (!rest) {
        return problem_set(problem, errno, "%s", strerror(errno));
    }
    if (S_ISDIR(shown->st.st_mode)) {
        return load_settings(shown, NULL, problem);
    }
    const struct container_type *type = NULL;
    struct source source =
        source_of_file(shown->fd, S_ISREG(shown->st.st_mode) ? (uint64_t)shown->st.st_size : 0);
    int result = container_recognize(&source, &type, problem);
    if (result == 0 && !type) {
        return problem_set(problem, EMEDIUMTYPE, "%s",
                           *rest
                               ? strerror(ENOTDIR)
                               : "not an XMIT file, unload, tape, TERSE file, saveset or ZIP file "
                                 "from VMS; 'xlat detect' says what it is");
    }
    if (result < 0 || (result = load_settings(shown, type, problem)) < 0) {
        return result;
    }
    shown->tree = shown_create_tree(shown, type, &source, shown->path, "");
    return shown->tree ? follow(shown, rest, problem)
                       : problem_system(problem, ENOMEM, "cannot be opened");
}

void shown_finish(struct shown *shown)
{
    member_tree_destroy(shown->tree);
    naming_destroy(shown->naming);
    policy_destroy(shown->formats.policy);
    if (shown->path) {
        cleanup_fd(&shown->fd);
    }
    free(shown->path);
    free(shown->options.fuse_options);
}
