/* The list of options after -o. `xlat extract` takes it too, so this does without libfuse. */
#include "fs/mount/options.h"

#include "namemap/version.h"
#include "xlat/base/cleanup.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    LINGER_MAX = 86400,
    THREADS_MAX = 1024,
    TIMEOUT_MAX = 86400
};

enum key {
    KEY_NAMES,
    KEY_SCHEME,
    KEY_OVERLONG,
    KEY_KEEP,
    KEY_RULES,
    KEY_TAGS,
    KEY_CACHE_DIR,
    KEY_NOCACHE,
    KEY_LINGER,
    KEY_ATIME,
    KEY_NOATIME,
    KEY_DEBUG,
    KEY_REMOUNT,
    KEY_CLONE_FD,
    KEY_MAX_THREADS,
    KEY_MAX_IDLE_THREADS,
    KEY_MAX_READ,
    KEY_ATTR_TIMEOUT,
    KEY_ENTRY_TIMEOUT,
    KEY_IGNORED, /* meant for mount(8), or asks for what is done anyway */
    KEY_FUSE,    /* this and those below go to libfuse */
    KEY_RO,
    KEY_RW,
    KEY_SHARED,
    KEY_FSNAME,
};

static const struct mount_option {
    const char *name;
    enum key key;
    bool has_value;
} mount_options[] = {
    {"names", KEY_NAMES, true},
    {"scheme", KEY_SCHEME, true},
    {"overlong", KEY_OVERLONG, true},
    {"keep", KEY_KEEP, true},
    {"rules", KEY_RULES, true},
    {"tags", KEY_TAGS, true},
    {"cache_dir", KEY_CACHE_DIR, true},
    {"nocache", KEY_NOCACHE, false},
    {"linger", KEY_LINGER, true},
    {"atime", KEY_ATIME, false},
    {"noatime", KEY_NOATIME, false},
    {"debug", KEY_DEBUG, false},
    {"remount", KEY_REMOUNT, false},
    {"clone_fd", KEY_CLONE_FD, false},
    {"max_threads", KEY_MAX_THREADS, true},
    {"max_idle_threads", KEY_MAX_IDLE_THREADS, true},
    {"attr_timeout", KEY_ATTR_TIMEOUT, true},
    {"entry_timeout", KEY_ENTRY_TIMEOUT, true},
    {"ro", KEY_RO, false},
    {"rw", KEY_RW, false},
    {"allow_other", KEY_SHARED, false},
    {"allow_root", KEY_SHARED, false},
    {"fsname", KEY_FSNAME, true},
    {"max_read", KEY_MAX_READ, true},
    {"subtype", KEY_FUSE, true},
    {"context", KEY_FUSE, true},
    {"fscontext", KEY_FUSE, true},
    {"defcontext", KEY_FUSE, true},
    {"rootcontext", KEY_FUSE, true},
};

static const char *const fuse_flags[] = {
    "default_permissions",
    "auto_unmount",
    "suid",
    "nosuid",
    "dev",
    "nodev",
    "exec",
    "noexec",
    "sync",
    "async",
    "dirsync",
};

static const char *const ignored_options[] = {
    "defaults",      "auto",
    "noauto",        "nofail",
    "_netdev",       "user",
    "users",         "nouser",
    "owner",         "group",
    "comment",       "relatime",
    "norelatime",    "strictatime",
    "nostrictatime", "diratime",
    "nodiratime",    "lazytime",
    "nolazytime",    "silent",
    "loud",          "nonempty",
    "use_ino",       "big_writes",
    "auto_cache",    "negative_timeout",
    "user_id",       "group_id",
};

static bool is_among(const char *name, const char *const *list, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!strcasecmp(name, list[i])) {
            return true;
        }
    }
    return false;
}

/* Returns the index of `value` in a NULL-terminated list, or -EINVAL. */
static int parse_word(const char *name, const char *value, const char *const *words,
                      struct problem *problem)
{
    struct suggestion nearest = {.typed = value};
    for (int i = 0; words[i]; i++) {
        if (!strcasecmp(value, words[i])) {
            return i;
        }
        suggestion_offer(&nearest, words[i]);
    }
    return problem_set(problem, EINVAL, "unknown value '%s=%s'; did you mean '%s=%s'?", name, value,
                       name, nearest.best);
}

static int parse_count(const char *name, const char *value, unsigned least, unsigned most,
                       unsigned *count, struct problem *problem)
{
    char *end = NULL;
    unsigned long number = strtoul(value, &end, 10);
    if (!isdigit((unsigned char)*value) || *end || number < least || number > most) {
        return problem_set(problem, EINVAL, "'%s=%s': give a whole number from %u to %u", name,
                           value, least, most);
    }
    *count = (unsigned)number;
    return 0;
}

static int parse_seconds(const char *name, const char *value, double *seconds,
                         struct problem *problem)
{
    char *end = NULL;
    *seconds = strtod(value, &end);
    if (end == value || *end || !(*seconds >= 0 && *seconds <= TIMEOUT_MAX)) {
        return problem_set(problem, EINVAL, "'%s=%s': give seconds from 0 to %d", name, value,
                           TIMEOUT_MAX);
    }
    return 0;
}

static int apply_choice(struct options *options, enum key key, const char *name, const char *value,
                        struct problem *problem)
{
    static const char *const words[][4] = {
        [KEY_NAMES] = {[NAMES_VMS] = "vms", [NAMES_UNIX] = "unix", [NAMES_ASIS] = "asis"},
        [KEY_SCHEME] = {[NAMES_ODS2] = "ods2", [NAMES_ODS5] = "ods5", [NAMES_PLAIN] = "plain"},
        [KEY_OVERLONG] = {"hide", "show"},
        [KEY_TAGS] = {[TAGS_READ] = "read", [TAGS_WRITE] = "write", [TAGS_OFF] = "off"},
    };
    int index = parse_word(name, value, words[key], problem);
    if (index < 0) {
        return index;
    }
    if (key == KEY_NAMES) {
        options->naming.direction = (enum names_direction)index;
        options->has_names = true;
    } else if (key == KEY_SCHEME) {
        options->naming.scheme = (enum names_scheme)index;
        options->has_scheme = true;
    } else if (key == KEY_OVERLONG) {
        options->naming.show_overlong = index == 1;
    } else {
        options->tags = (enum tags)index;
    }
    return 0;
}

static int apply_key(struct options *options, enum key key, const char *name, const char *value,
                     struct problem *problem)
{
    switch (key) {
    case KEY_NAMES:
    case KEY_SCHEME:
    case KEY_OVERLONG:
    case KEY_TAGS:
        return apply_choice(options, key, name, value, problem);
    case KEY_KEEP:
        options->naming.versioning = true;
        return parse_count(name, value, 0, VERSION_MAX, &options->naming.keep, problem);
    case KEY_RULES:
        if (snprintf(options->rules, sizeof options->rules, "%s", value) >= PATH_MAX) {
            return problem_system(problem, ENAMETOOLONG, "rules");
        }
        break;
    case KEY_CACHE_DIR:
    case KEY_NOCACHE:
        options->has_no_cache = key == KEY_NOCACHE;
        if (snprintf(options->cache_dir, sizeof options->cache_dir, "%s", value) >= PATH_MAX) {
            return problem_system(problem, ENAMETOOLONG, "cache_dir");
        }
        break;
    case KEY_LINGER:
        return parse_count(name, value, 0, LINGER_MAX, &options->linger, problem);
    case KEY_MAX_THREADS:
        return parse_count(name, value, 1, THREADS_MAX, &options->threads.max_threads, problem);
    case KEY_MAX_IDLE_THREADS:
        return parse_count(name, value, 1, THREADS_MAX, &options->threads.max_idle_threads,
                           problem);
    case KEY_MAX_READ:
        return parse_count(name, value, 4096, INT_MAX, &options->max_read, problem);
    case KEY_ATTR_TIMEOUT:
        return parse_seconds(name, value, &options->attr_timeout, problem);
    case KEY_ENTRY_TIMEOUT:
        return parse_seconds(name, value, &options->entry_timeout, problem);
    case KEY_ATIME: /* libfuse 3.18 does not know this word, so it only takes back a noatime */
    case KEY_NOATIME:
        options->no_atime = key == KEY_NOATIME;
        break;
    case KEY_DEBUG:
        options->debug = options->foreground = true;
        break;
    case KEY_REMOUNT:
        options->remounts = true;
        break;
    case KEY_CLONE_FD: /* one thread at a time listens, so there is nothing to clone */
        break;
    case KEY_RO:
    case KEY_RW:
        options->read_only = key == KEY_RO;
        break;
    case KEY_SHARED:
        options->shared = true;
        break;
    case KEY_FSNAME:
        options->has_fsname = true;
        break;
    case KEY_IGNORED:
    case KEY_FUSE:
        break;
    }
    return 0;
}

static int refuse_unknown(const char *name, struct problem *problem)
{
    struct suggestion nearest = {.typed = name};
    settings_suggest(&nearest);
    for (size_t i = 0; i < COUNT_OF(mount_options); i++) {
        suggestion_offer(&nearest, mount_options[i].name);
    }
    for (size_t i = 0; i < COUNT_OF(fuse_flags); i++) {
        suggestion_offer(&nearest, fuse_flags[i]);
    }
    for (size_t i = 0; i < COUNT_OF(ignored_options); i++) {
        suggestion_offer(&nearest, ignored_options[i]);
    }
    return problem_set(problem, EINVAL, "unknown option '%s'; did you mean '%s'?", name,
                       nearest.best);
}

/* The mount's own option of this name; `name` is NULL in the result if there is none. */
static struct mount_option find_option(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(mount_options); i++) {
        if (!strcasecmp(name, mount_options[i].name)) {
            return mount_options[i];
        }
    }
    if (is_among(name, fuse_flags, COUNT_OF(fuse_flags))) {
        return (struct mount_option){name, KEY_FUSE, false};
    }
    bool ignored =
        !strncasecmp(name, "x-", 2) || is_among(name, ignored_options, COUNT_OF(ignored_options));
    return (struct mount_option){ignored ? name : NULL, KEY_IGNORED, false};
}

/* libfuse reads a backslash before each comma and backslash of an item. */
static int add_fuse_option(struct options *options, const char *item)
{
    size_t used = options->fuse_options ? strlen(options->fuse_options) : 0;
    char *list = realloc(options->fuse_options, used + 2 * strlen(item) + 2);
    if (!list) {
        return -ENOMEM;
    }
    options->fuse_options = list;
    list[used] = ',';
    for (used += used > 0; *item; item++) {
        list[used] = '\\';
        used += *item == ',' || *item == '\\';
        list[used++] = *item;
    }
    list[used] = '\0';
    return 0;
}

static int apply_item(struct options *options, const char *item, struct problem *problem)
{
    item += strspn(item, " \t");
    const char *value = strchrnul(item, '=');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(item, "= \t"), item);
    value += strspn(value, "= \t");

    struct mount_option option = find_option(name);
    if (!option.name) {
        int result = *item ? settings_apply(&options->settings, item, problem) : 0;
        return result == -ENOENT ? refuse_unknown(name, problem) : result;
    }
    if (option.key != KEY_IGNORED && option.has_value != (*value != '\0')) {
        return problem_set(problem, EINVAL, "option '%s' %s", name,
                           option.has_value ? "needs a value after '='" : "takes no value");
    }
    if (option.key >= KEY_FUSE && add_fuse_option(options, item) < 0) {
        return problem_system(problem, ENOMEM, "options");
    }
    return apply_key(options, option.key, name, value, problem);
}

int options_apply_list(struct options *options, const char *list, struct problem *problem)
{
    char *item = malloc(strlen(list) + 1);
    int result = item ? 0 : problem_system(problem, ENOMEM, "options");
    while (item && result == 0 && *list) {
        size_t length = 0;
        for (bool quoted = false; *list && (quoted || *list != ','); list++) {
            quoted ^= *list == '"';
            list += list[0] == '\\' && list[1] == ',';
            item[length++] = *list;
        }
        item[length] = '\0';
        list += *list == ',';
        result = apply_item(options, item, problem);
    }
    free(item);
    return result;
}

static void apply_preset(struct options *options)
{
    struct naming_options *naming = &options->naming;
    enum from from = options->settings.from;
    if (from != FROM_NONE && !options->has_names) {
        naming->direction = from == FROM_VMS ? NAMES_UNIX : NAMES_ASIS;
    }
    if (from == FROM_VMS && naming->direction == NAMES_UNIX && !options->has_scheme) {
        naming->scheme = NAMES_PLAIN;
    }
}

int options_complete(struct options *options, struct problem *problem)
{
    apply_preset(options);
    const struct naming_options *naming = &options->naming;
    if (naming->scheme == NAMES_PLAIN && naming->direction != NAMES_UNIX) {
        return problem_set(problem, EINVAL,
                           "'scheme=plain' is for a tree copied from VMS; add 'names=unix'");
    }
    if (naming->versioning && naming->direction == NAMES_ASIS) {
        return problem_set(problem, EINVAL,
                           "'keep' needs versions, which 'names=asis' lacks; use 'names=vms'");
    }
    if (options->no_atime && add_fuse_option(options, "noatime") < 0) {
        return problem_system(problem, ENOMEM, "options");
    }
    return 0;
}
