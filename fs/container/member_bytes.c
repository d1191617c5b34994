#include "fs/container/member_bytes.h"

#include "xlat/container/container_memo.h"

#include <errno.h>

static int open_member(struct member_entry *entry, struct problem *problem)
{
    member_tree_expect_work(member_entry_tree(entry), container_is_outline(entry->container)
                                                          ? UINT64_MAX
                                                          : entry->listed_size);
    return container_open_member(entry->container, entry->member, &entry->bytes, problem);
}

/* Whether opening the member has found nothing that its container's list does not say. */
static bool is_as_listed(const struct member_entry *entry)
{
    return entry->bytes.size == entry->listed_size &&
           (entry->member->damage != NULL) == entry->is_listed_damaged;
}

static int open_late(struct member_entry *entry, struct problem *problem)
{
    if (entry->has_bytes) {
        return 0;
    }
    int result = open_member(entry, problem);
    if (result == 0 && !is_as_listed(entry)) {
        const char *damage = entry->member->damage;
        result = problem_set(problem, EIO, "%s",
                             damage ? damage : "it has not the remembered size; mount again");
    }
    entry->has_bytes = result == 0;
    return result;
}

static int read_late(const struct source *source, void *buffer, size_t size, uint64_t offset,
                     struct problem *problem)
{
    struct member_entry *entry = source->context;
    ssize_t got = open_late(entry, problem);
    got = got < 0 ? got : source_read(&entry->bytes, buffer, size, offset, problem);
    return got < 0 ? (int)got : 0;
}

int member_bytes_recognize(struct member_entry *entry, const struct container_type **type,
                           struct problem *problem)
{
    struct memo memo = member_entry_memo(entry);
    if (container_recall_type(&memo, type)) {
        entry->source = (struct source){read_late, .context = entry, .size = entry->listed_size};
        return 0;
    }
    int result = open_member(entry, problem);
    if (result == 0) {
        result = container_recognize_member(entry->member, &entry->bytes, type, problem);
    }
    if (result < 0) {
        return result;
    }
    entry->has_bytes = true;
    entry->source = entry->bytes;
    if (is_as_listed(entry)) {
        container_keep_type(*type, &memo);
    }
    return 0;
}

int member_bytes_open(struct member_entry *entry, struct problem *problem)
{
    int result = 0;
    for (; result == 0 && entry->parent; entry = entry->parent) {
        result = entry->member->is_directory ? 0 : open_late(entry, problem);
    }
    return result;
}
