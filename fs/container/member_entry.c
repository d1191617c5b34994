#include "fs/container/member_entry.h"

enum {
    /* A smaller member is read as quickly as anything is recalled of it. */
    REMEMBERED_SIZE_MIN = 64 * 1024,
    LONG_WORK_SIZE = 256 * 1024
};

static struct memo memo_by_place(const struct member_entry *entry)
{
    if (!entry->parent) {
        return member_entry_tree(entry)->options.memo;
    }
    struct memo parent = memo_by_place(entry->parent);
    ptrdiff_t location = entry - entry->parent->children;
    return memo_about(&parent, "member", &location, sizeof location);
}

struct memo member_entry_memo(const struct member_entry *entry)
{
    if (entry->parent && entry->source.size < REMEMBERED_SIZE_MIN) {
        return (struct memo){0};
    }
    struct memo memo = memo_by_place(entry);
    memo.stored_size = entry->source.size;
    return memo;
}

bool member_tree_lock(struct member_tree *tree, uint64_t size)
{
    if (size < LONG_WORK_SIZE && pthread_mutex_trylock(&tree->lock) == 0) {
        return false;
    }
    if (tree->options.step_aside) {
        tree->options.step_aside();
    }
    pthread_mutex_lock(&tree->lock);
    return tree->options.step_aside != NULL;
}

void member_tree_unlock(struct member_tree *tree, bool stepped_aside)
{
    pthread_mutex_unlock(&tree->lock);
    if (stepped_aside) {
        tree->options.step_back();
    }
}
