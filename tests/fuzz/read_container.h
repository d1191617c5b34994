/* What the containers' targets share: every member must have its size, and read alike in any
 * pieces. */
#pragma once

#include "tests/support/memo.h"
#include "xlat/base/cleanup.h"
#include "xlat/container/container_memo.h"
#include "xlat/container/reader.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    CHECKED_SIZE_MAX = 256 * 1024,
    CHECKED_MEMBERS_MAX = 200
};

static void check_bytes(const struct source *source)
{
    static uint8_t whole[CHECKED_SIZE_MAX];
    static uint8_t part[CHECKED_SIZE_MAX];
    struct problem problem;
    size_t size = size_min(source->size, sizeof whole);
    size_t skip = size / 3;
    if (source_read(source, whole, size, 0, &problem) != (ssize_t)size ||
        source_read(source, part, skip, skip, &problem) != (ssize_t)skip ||
        memcmp(whole + skip, part, skip) != 0) {
        abort();
    }
}

static void check_members(struct container *container, const struct member *directory,
                          size_t *count)
{
    for (const struct member *member = directory->children; member; member = member->next) {
        if (!member->name[0] || strchr(member->name, '/') || !strcmp(member->name, ".") ||
            !strcmp(member->name, "..")) {
            abort();
        }
        struct source source;
        struct problem problem;
        if (member->is_directory) {
            check_members(container, member, count);
        } else if (++*count <= CHECKED_MEMBERS_MAX) {
            if (container_open_member(container, member, &source, &problem) < 0 ||
                source.size != member->size) {
                abort();
            }
            check_bytes(&source);
        }
    }
}

/* The reader gets the bytes whether or not they are recognized, so that it meets more of them. */
static int read_container(const struct container_type *type, const uint8_t *data, size_t size)
{
    struct source source = source_of_memory(data, size);
    struct workspace *workspace = workspace_create(size);
    const struct container_type *found = NULL;
    struct container *container = NULL;
    struct problem problem;
    size_t count = 0;
    if (!workspace || container_recognize(&source, &found, &problem) < 0 ||
        container_create(type, &source, workspace, &container, &problem) < 0) {
        abort();
    }
    /* What is kept of it must pass as well. */
    CLEANUP(buffer_finish) struct buffer kept = {0};
    struct memo memo = memo_of_buffer(&kept);
    container_keep(container, &memo);
    check_members(container, container_top(container), &count);
    container_destroy(container);
    workspace_destroy(workspace);
    workspace = workspace_create(size);
    container = workspace ? container_recall(type, &source, workspace, &memo) : NULL;
    if (container) {
        check_members(container, container_top(container), &(size_t){0});
    }
    container_destroy(container);
    workspace_destroy(workspace);
    return 0;
}
