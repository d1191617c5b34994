#include "fs/container/member_entry.h"

#include "fs/container/member_name.h"
#include "xlat/container/container_memo.h"
#include "xlat/view/view_memo.h"

#include <stdlib.h>

enum {
    LONG_WORK_SIZE = 256 * 1024
};

/* Joins `start` and the names down to the entry: as they are shown, or as rules see them. */
static char *join_names(const char *start, const struct member_entry *entry, bool is_bare)
{
    size_t size = strlen(start) + 1;
    for (const struct member_entry *each = entry; each->parent; each = each->parent) {
        size += 1 + strlen(is_bare && each->member ? each->member->name : each->name);
    }
    char *path = malloc(size);
    if (!path) {
        return NULL;
    }
    char *at = path + size - 1;
    *at = '\0';
    for (const struct member_entry *each = entry; each->parent; each = each->parent) {
        char name[NAME_SIZE];
        name_copy(name, each->name);
        if (is_bare && each->member) {
            member_name_bare(each->member, name);
        }
        at -= strlen(name);
        memcpy(at, name, strlen(name)); // NOLINT(bugprone-not-null-terminated-result)
        *--at = '/';
    }
    at += !start[0] && *at == '/';
    memmove(path + strlen(start), at, strlen(at) + 1);
    memcpy(path, start, strlen(start)); // NOLINT(bugprone-not-null-terminated-result)
    return path;
}

char *member_entry_path(const struct member_entry *entry)
{
    return join_names("", entry, false);
}

char *member_entry_rule_path(const struct member_entry *entry)
{
    return join_names(member_entry_tree(entry)->path, entry, true);
}

struct date member_entry_date(const struct member_entry *entry)
{
    for (; entry; entry = entry->parent) {
        if (entry->member && entry->member->changed.is_known) {
            return entry->member->changed;
        }
        if (entry->parent && entry->parent->opened &&
            container_top(entry->parent->opened)->changed.is_known) {
            return container_top(entry->parent->opened)->changed;
        }
    }
    return (struct date){0};
}

struct memo member_entry_memo(const struct member_entry *entry)
{
    if (!entry->parent) {
        return member_entry_tree(entry)->options.memo;
    }
    struct memo parent = member_entry_memo(entry->parent);
    uint64_t place = (uint64_t)(entry - entry->parent->children);
    struct memo memo = memo_about(&parent, "member", &place, sizeof place);
    /* Numbered in a row, as files that were made together are, their values lie side by side. */
    memo.inode = parent.topic.high + place;
    memo.stored_size = entry->listed_size;
    return memo;
}

void member_entry_forget(const struct member_entry *entry)
{
    for (; entry; entry = entry->parent) {
        struct memo memo = member_entry_memo(entry);
        container_forget(&memo);
        if (entry->format) {
            view_forget(entry->format, &memo);
        }
    }
}

static bool step_aside(const struct member_tree *tree)
{
    if (tree->options.step_aside) {
        tree->options.step_aside();
    }
    return tree->options.step_aside != NULL;
}

void member_tree_lock(struct member_tree *tree)
{
    if (pthread_mutex_trylock(&tree->lock) != 0) {
        bool has_stepped_aside = step_aside(tree);
        pthread_mutex_lock(&tree->lock);
        tree->has_stepped_aside = has_stepped_aside;
    }
}

void member_tree_expect_work(struct member_tree *tree, uint64_t size)
{
    if (size >= LONG_WORK_SIZE && !tree->has_stepped_aside) {
        tree->has_stepped_aside = step_aside(tree);
    }
}

void member_tree_unlock(struct member_tree *tree)
{
    bool has_stepped_aside = tree->has_stepped_aside;
    tree->has_stepped_aside = false;
    pthread_mutex_unlock(&tree->lock);
    if (has_stepped_aside) {
        tree->options.step_back();
    }
}
