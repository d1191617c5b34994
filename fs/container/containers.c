#include "fs/container/containers.h"

#include "fs/backing/log.h"
#include "fs/backing/path.h"
#include "fs/backing/stamp.h"
#include "fs/cache/file_memo.h"
#include "fs/container/allowed.h"
#include "xlat/base/cleanup.h"
#include "xlat/container/container_memo.h"
#include "xlat/policy/containers.h"

#include <fcntl.h>
#include <utlist.h>

enum {
    VERDICTS = 1 << 17,
    MARKS_IN_GROUP = 128,
    /* Beyond these, containers that nobody is using are closed. */
    OPEN_MAX_COUNT = 32,
    OPEN_MAX_ENTRIES = 200000,
};

enum written {
    WRITTEN_NEVER,
    WRITTEN_ONCE,
    WRITTEN_AND_HELD /* it is a container, so its node must not be forgotten */
};

static void log_warning(void *context, const char *path, const char *text)
{
    const struct open_container *open = context;
    log_line("%s%s%s: warning: %s", open->path, *path ? "/" : "", path, text);
}

/* The stored path of a container's file, which the caller frees. */
static int path_of(struct containers *containers, const struct node *file, char **path)
{
    if (file) {
        return nodes_path(&containers->tree->nodes, file, 0, path, NULL);
    }
    *path = path_join("", containers->tree->root_path);
    return *path ? 0 : -ENOMEM;
}

static int open_file(struct containers *containers, struct node *file, int flags)
{
    if (file) {
        return tree_open_node(containers->tree, file, flags);
    }
    int fd = open(containers->tree->root_path, flags | O_CLOEXEC | O_NONBLOCK);
    return fd < 0 ? -errno : fd;
}

int containers_open_file(struct containers *containers, const struct member_node *top, int flags)
{
    return open_file(containers, top->file, flags);
}

static int recognize(int fd, struct stat *st, const struct container_type **type,
                     struct problem *problem)
{
    *type = NULL;
    if (fd < 0 || fstat(fd, st) != 0) {
        return problem_system(problem, fd < 0 ? -fd : errno, "cannot be read");
    }
    struct source source = source_of_file(fd, S_ISREG(st->st_mode) ? (uint64_t)st->st_size : 0);
    return container_recognize(&source, type, problem);
}

/* Whether the settings let a container open at the path of this file. */
static bool is_allowed(struct containers *containers, const struct node *file)
{
    AUTO_FREE char *path = NULL;
    return path_of(containers, file, &path) == 0 && container_is_allowed(containers->formats, path);
}

static void note_verdict(struct containers *containers, uint64_t stamp, bool is_container)
{
    containers->verdicts[(stamp >> 1) % VERDICTS] = stamp >> 1 << 1 | is_container;
}

/* Returns 1 or 0, or -1 if it is not known whether the file's contents are a container. */
static int recall(struct containers *containers, const struct stat *st)
{
    uint64_t stamp = stamp_of(st, "");
    uint64_t verdict = containers->verdicts[(stamp >> 1) % VERDICTS];
    if (verdict >> 1 == stamp >> 1) {
        return (int)(verdict & 1);
    }
    struct memo memo = memo_of_file(&containers->formats->memo, st);
    const struct container_type *type = NULL;
    if (!container_recall_type(&memo, &type)) {
        return -1;
    }
    note_verdict(containers, stamp, type != NULL);
    return type != NULL;
}

static bool has_container(struct containers *containers, struct node *file, const struct stat *st)
{
    int known = recall(containers, st);
    if (known >= 0) {
        return known;
    }
    AUTO_CLOSE int fd = open_file(containers, file, O_RDONLY);
    struct stat now;
    const struct container_type *type = NULL;
    if (recognize(fd, &now, &type, NULL) == 0 && stamp_is_settled(&now)) {
        note_verdict(containers, stamp_of(&now, ""), type != NULL);
        struct memo memo = memo_of_file(&containers->formats->memo, &now);
        container_keep_type(type, &memo);
    }
    return type != NULL;
}

/* Returns the node's mark, and then raises it to `least`. Without memory it stays unmarked. */
static enum written raise_mark(struct containers *containers, const struct node *node,
                               enum written least)
{
    static const uint8_t unmarked[MARKS_IN_GROUP];
    uint64_t group = node->id / MARKS_IN_GROUP;
    pthread_mutex_lock(&containers->lock);
    if (least != WRITTEN_NEVER) {
        (void)dictionary_add(&containers->written, &group, sizeof group, unmarked, sizeof unmarked);
    }
    uint8_t *marks = dictionary_find(&containers->written, &group, sizeof group);
    enum written mark = marks ? marks[node->id % MARKS_IN_GROUP] : WRITTEN_NEVER;
    if (marks && mark < least) {
        marks[node->id % MARKS_IN_GROUP] = (uint8_t)least;
    }
    pthread_mutex_unlock(&containers->lock);
    return mark;
}

bool containers_may_include(struct containers *containers, struct node *node, const struct stat *st)
{
    return containers->is_enabled && S_ISREG(st->st_mode) && st->st_size > 0 &&
           recall(containers, st) != 0 &&
           raise_mark(containers, node, WRITTEN_NEVER) == WRITTEN_NEVER &&
           is_allowed(containers, node);
}

bool containers_include(struct containers *containers, struct node *node, const struct stat *st)
{
    return containers_may_include(containers, node, st) && has_container(containers, node, st);
}

void containers_note_write(struct containers *containers, const struct node *node)
{
    raise_mark(containers, node, WRITTEN_ONCE);
}

void containers_note_close(struct containers *containers, struct node *node)
{
    if (raise_mark(containers, node, WRITTEN_NEVER) != WRITTEN_ONCE) {
        return;
    }
    AUTO_CLOSE int fd = open_file(containers, node, O_RDONLY);
    struct stat st;
    const struct container_type *type = NULL;
    if (recognize(fd, &st, &type, NULL) == 0 && type &&
        raise_mark(containers, node, WRITTEN_AND_HELD) != WRITTEN_AND_HELD) {
        nodes_hold(&containers->tree->nodes, node);
    }
}

static void destroy(struct open_container *open)
{
    if (open) {
        member_tree_destroy(open->tree);
        cleanup_fd(&open->fd);
        free(open->path);
        free(open);
    }
}

/* Takes it from its node. The caller holds the mutex. */
static void outdate(struct containers *containers, struct open_container *open)
{
    if (open && open->top) {
        open->top->open = NULL;
        member_nodes_drop(&containers->nodes, open->top);
        open->top = NULL;
    }
}

/* Closes those that are outdated or beyond the limits, and unlocks. */
static void unlock(struct containers *containers)
{
    size_t count = 0;
    size_t entries = 0;
    struct open_container *closed = NULL;
    struct open_container *open = NULL;
    struct open_container *following = NULL;
    DL_FOREACH_SAFE(containers->open, open, following)
    {
        bool is_surplus = count >= OPEN_MAX_COUNT || entries > OPEN_MAX_ENTRIES;
        if (open->users == 0 && (is_surplus || !open->top)) {
            outdate(containers, open);
            DL_DELETE(containers->open, open);
            LL_PREPEND(closed, open);
        } else {
            count++;
            entries += open->tree->entry_count;
        }
    }
    pthread_mutex_unlock(&containers->lock);
    while (closed) {
        struct open_container *next = closed->next;
        destroy(closed);
        closed = next;
    }
}

int containers_stat(struct containers *containers, const struct member_node *top, struct stat *st)
{
    int result = 0;
    if (top->file) {
        struct location location;
        result = location_find(containers->tree, top->file, &location);
        *st = location.st;
        location_finish(&location);
    } else if (stat(containers->tree->root_path, st) != 0) {
        result = -errno;
    }
    if (result == 0 && !(top->file ? containers_include(containers, top->file, st)
                                   : has_container(containers, NULL, st))) {
        result = -ESTALE;
    }
    if (result < 0) {
        pthread_mutex_lock(&containers->lock);
        outdate(containers, top->open);
        unlock(containers);
    }
    return result;
}

static int read_afresh(struct containers *containers, const struct member_node *top,
                       struct open_container **made)
{
    struct open_container *open = *made = calloc(1, sizeof *open);
    if (!open) {
        return -ENOMEM;
    }
    open->fd = open_file(containers, top->file, O_RDONLY);
    if (open->fd < 0 || fstat(open->fd, &open->st) != 0) {
        return open->fd < 0 ? open->fd : -errno;
    }
    struct source source = source_of_file(open->fd, (uint64_t)open->st.st_size);
    struct memo memo = memo_of_file(&containers->formats->memo, &open->st);
    const struct container_type *type = NULL;
    int result = container_recall_type(&memo, &type) || !S_ISREG(open->st.st_mode)
                     ? 0
                     : container_recognize(&source, &type, NULL);
    result = result < 0 ? result : !type ? -ESTALE : path_of(containers, top->file, &open->path);
    if (result < 0) {
        return result;
    }
    open->stamp = stamp_of(&open->st, open->path);
    open->is_settled = stamp_is_settled(&open->st);
    struct stat unchanging = open->st;
    unchanging.st_ctim = (struct timespec){0};
    open->contents = stamp_of(&unchanging, "");
    const struct member_tree_options options = {containers->formats->policy,
                                                containers->tree->names,
                                                .warn = log_warning,
                                                .context = open,
                                                .memo = memo,
                                                .step_aside = containers->step_aside,
                                                .step_back = containers->step_back};
    AUTO_FREE char *bare =
        top->file ? classify_bare_path(containers->formats, open->path) : path_join("", "");
    open->tree = bare ? member_tree_create(&options, type, &source, bare) : NULL;
    return open->tree ? 0 : -ENOMEM;
}

/* Takes the container's reading if it is still good. The caller holds the mutex. */
static struct open_container *take(struct containers *containers, const struct member_node *top,
                                   const struct stat *st, const char *path)
{
    struct open_container *open = top->open;
    if (!open || open->stamp != stamp_of(st, path) || (!open->is_settled && stamp_is_settled(st))) {
        return NULL;
    }
    open->users++;
    DL_DELETE(containers->open, open);
    DL_PREPEND(containers->open, open);
    return open;
}

int containers_acquire(struct containers *containers, struct member_node *top,
                       struct open_container **open)
{
    struct stat st;
    AUTO_FREE char *path = NULL;
    int result = containers_stat(containers, top, &st);
    if (result < 0 || (result = path_of(containers, top->file, &path)) < 0) {
        return result;
    }
    pthread_mutex_lock(&containers->lock);
    *open = take(containers, top, &st, path);
    pthread_mutex_unlock(&containers->lock);
    struct open_container *made = NULL;
    if (*open || (result = read_afresh(containers, top, &made)) < 0) {
        destroy(made);
        return result;
    }
    pthread_mutex_lock(&containers->lock);
    /* Another thread may have been quicker. */
    if (!(*open = take(containers, top, &made->st, made->path))) {
        member_nodes_hold(&containers->nodes, top);
        outdate(containers, top->open);
        made->reading = ++containers->last_reading;
        made->users = 1;
        made->top = top;
        DL_PREPEND(containers->open, made);
        *open = top->open = made;
        made = NULL;
    }
    unlock(containers);
    destroy(made);
    return 0;
}

void containers_release(struct containers *containers, struct open_container *open)
{
    pthread_mutex_lock(&containers->lock);
    open->users--;
    unlock(containers);
}

int containers_init(struct containers *containers, struct tree *tree, const struct formats *formats,
                    bool is_root, struct problem *problem)
{
    *containers = (struct containers){
        .tree = tree,
        .formats = formats,
        .is_enabled = is_root || policy_has_containers(formats->policy),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    if (member_nodes_init(&containers->nodes, &tree->nodes) < 0 ||
        (containers->is_enabled &&
         !(containers->verdicts = calloc(VERDICTS, sizeof *containers->verdicts)))) {
        return problem_system(problem, ENOMEM, "containers");
    }
    if (!is_root) {
        return 0;
    }
    AUTO_CLOSE int fd = open_file(containers, NULL, O_RDONLY);
    struct stat st;
    const struct container_type *type = NULL;
    int result = recognize(fd, &st, &type, problem);
    if (result == 0 && !type) {
        result =
            problem_set(problem, ENOTDIR,
                        "Not a directory, and not a container; give the directory that holds it");
    }
    if (result == 0 && !(containers->root = member_nodes_intern_top(&containers->nodes, NULL))) {
        result = problem_system(problem, ENOMEM, "cannot be opened");
    }
    if (result < 0) {
        problem_prefix(problem, "backing directory '%s'", tree->root_path);
    }
    return result;
}

void containers_finish(struct containers *containers)
{
    while (containers->open) {
        struct open_container *next = containers->open->next;
        destroy(containers->open);
        containers->open = next;
    }
    member_nodes_finish(&containers->nodes);
    dictionary_clear(&containers->written, NULL);
    free(containers->verdicts);
}
