#include "fs/container/member_entry.h"

#include "xlat/container/container_memo.h"
#include "xlat/view/view_memo.h"

enum {
    LONG_WORK_SIZE = 256 * 1024
};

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
