#include "fs/save/siblings.h"

#include "fs/file/handle.h"
#include "xlat/base/cleanup.h"

#include <ctype.h>
#include <fcntl.h>

enum {
    OPEN_MAX = 16, /* of the files that are open in the directory, the newest so many are asked */
    PARTS_MAX = 32
};

static bool is_edge(const char *name, size_t at)
{
    return at == 0 || !isalnum((unsigned char)name[at - 1]) || !isalnum((unsigned char)name[at]);
}

bool name_contains(const char *name, const char *part)
{
    size_t length = strlen(part);
    for (const char *at = name; length < strlen(name) && *part && (at = strstr(at, part)); at++) {
        if (is_edge(name, (size_t)(at - name)) && is_edge(name, (size_t)(at - name) + length)) {
            return true;
        }
    }
    return false;
}

static void add(struct format_hints *hints, const struct format *format, uint64_t node_id)
{
    if (format && hints->sibling_count < SIBLINGS_MAX) {
        hints->siblings[hints->sibling_count].format = format;
        hints->siblings[hints->sibling_count++].node_id = node_id;
    }
}

static void add_node(struct saves *saves, struct node *node, struct format_hints *hints)
{
    for (size_t i = 0; i < hints->sibling_count; i++) {
        if (hints->siblings[i].node_id == node->id) {
            return;
        }
    }
    AUTO_FREE char *path = NULL;
    AUTO_CLOSE int fd = tree_open_node(saves->tree, node, O_RDONLY);
    struct decision decision;
    if (fd >= 0 && nodes_path(&saves->tree->nodes, node, 0, &path, NULL) == 0 &&
        classify_file(saves->formats, path, fd, &decision, NULL) == 0 && !decision.open) {
        add(hints, decision.format, node->id);
    }
}

static void add_open(struct saves *saves, const struct node *parent, pid_t pid,
                     struct format_hints *hints)
{
    struct nodes *nodes = &saves->tree->nodes;
    struct node *found[OPEN_MAX];
    pid_t pids[OPEN_MAX];
    size_t count = 0;
    pthread_mutex_lock(&saves->files->lock);
    for (const struct handle *handle = saves->files->handles; handle && count < OPEN_MAX;
         handle = handle->next_open) {
        struct node *its_parent =
            handle->is_creator ? NULL : nodes_parent(nodes, handle->file->node);
        if (its_parent == parent) {
            pids[count] = handle->pid;
            found[count] = handle->file->node;
            nodes_hold(nodes, found[count++]);
        }
        nodes_forget(nodes, its_parent, 1);
    }
    pthread_mutex_unlock(&saves->files->lock);
    struct process creator = count > 0 ? process_of(pid) : (struct process){0};
    for (size_t i = 0; i < count; i++) {
        if (hints->sibling_count < SIBLINGS_MAX &&
            (pids[i] == pid || process_equal(process_of(pids[i]), creator))) {
            add_node(saves, found[i], hints);
        }
        nodes_drop(nodes, found[i]);
    }
}

/* A name that has a rule counts even before it has a file, as when rsync brings a new one. */
static void add_named(struct saves *saves, const struct dentry *to, const char *part,
                      struct format_hints *hints)
{
    CLEANUP(dentry_finish) struct dentry sibling;
    struct decision decision;
    if (dentry_find(saves->tree, to->parent, part, &sibling) < 0) {
        return;
    }
    if (dentry_is_file(&sibling)) {
        add_node(saves, sibling.node, hints);
    } else if (!sibling.node && saves->formats->has_rules && dentry_predict(&sibling, false) == 0 &&
               classify_has_own_rule(saves->formats, sibling.path) &&
               !classify_has_own_rule(saves->formats, to->path) &&
               classify_with(saves->formats, sibling.path, -1, NULL, &decision, NULL) == 0 &&
               !decision.open) {
        add(hints, decision.format, 0);
    }
}

void siblings_find(struct saves *saves, const struct dentry *to, pid_t pid,
                   struct format_hints *hints)
{
    add_open(saves, to->parent, pid, hints);
    const char *name = to->shown;
    size_t whole = strlen(name);
    size_t tried = 0;
    /* The longest parts first, each from the start of a word or of the name to the end of one. */
    for (size_t length = whole; length-- > 1;) {
        for (size_t at = 0;
             at + length <= whole && tried < PARTS_MAX && hints->sibling_count < SIBLINGS_MAX;
             at++) {
            if ((at == 0 || !isalnum((unsigned char)name[at - 1])) &&
                !isalnum((unsigned char)name[at + length])) {
                char part[NAME_SIZE];
                name_copy_part(part, name + at, length);
                add_named(saves, to, part, hints);
                tried++;
            }
        }
    }
}
