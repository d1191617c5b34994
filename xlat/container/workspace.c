#include "xlat/container/workspace.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <inttypes.h>
#include <pthread.h>
#include <string.h>

enum {
    CACHED_SPANS = 8
};

struct cached_span {
    const void *key;
    uint64_t used_at;
    struct buffer bytes;
};

struct workspace {
    size_t member_count;
    uint64_t expanded;
    uint64_t expanded_max;
    bool has_met_limit;
    int fd; /* of the temporary file; -1 until it is needed */
    uint64_t size;

    pthread_mutex_t lock; /* over the rest */
    uint64_t uses;
    struct cached_span cache[CACHED_SPANS];
};

struct workspace *workspace_create(uint64_t size)
{
    struct workspace *workspace = malloc(sizeof *workspace);
    if (workspace) {
        *workspace = (struct workspace){
            .expanded_max =
                ((uint64_t)CONTAINER_EXPANSION_BASE_MIB << 20) + size * CONTAINER_EXPANSION_FACTOR,
            .fd = -1,
            .lock = PTHREAD_MUTEX_INITIALIZER,
        };
    }
    return workspace;
}

void workspace_destroy(struct workspace *workspace)
{
    if (workspace) {
        for (size_t i = 0; i < CACHED_SPANS; i++) {
            buffer_finish(&workspace->cache[i].bytes);
        }
        cleanup_fd(&workspace->fd);
        pthread_mutex_destroy(&workspace->lock);
        free(workspace);
    }
}

bool workspace_has_met_limit(const struct workspace *workspace)
{
    return workspace->has_met_limit;
}

int workspace_count_member(struct workspace *workspace, struct problem *problem)
{
    if (workspace->member_count == CONTAINER_MEMBERS_MAX) {
        workspace->has_met_limit = true;
        return problem_set(problem, EBADMSG, "there are more than %d members, which is the limit",
                           CONTAINER_MEMBERS_MAX);
    }
    workspace->member_count++;
    return 0;
}

static int check_expansion(struct workspace *workspace, uint64_t size, struct problem *problem)
{
    if (size > workspace->expanded_max - workspace->expanded) {
        workspace->has_met_limit = true;
        return problem_set(problem, EBADMSG,
                           "it expands to more than %" PRIu64
                           " MiB, which is the limit for a container of this size",
                           workspace->expanded_max >> 20);
    }
    return 0;
}

int workspace_check_room(struct workspace *workspace, uint64_t size, struct problem *problem)
{
    if (size > ((uint64_t)CONTAINER_TEMPORARY_MAX_GIB << 30) - workspace->size) {
        workspace->has_met_limit = true;
        return problem_set(problem, EBADMSG, "it expands to more than %d GiB, which is the limit",
                           CONTAINER_TEMPORARY_MAX_GIB);
    }
    return check_expansion(workspace, size, problem);
}

int workspace_count_expansion(struct workspace *workspace, uint64_t size, struct problem *problem)
{
    int result = check_expansion(workspace, size, problem);
    workspace->expanded += result == 0 ? size : 0;
    return result;
}

int workspace_append(struct workspace *workspace, const void *data, size_t size,
                     struct problem *problem)
{
    int result = workspace_check_room(workspace, size, problem);
    if (result < 0 || size == 0) {
        return result;
    }
    if (workspace->fd < 0) {
        workspace->fd = io_open_temporary_in(io_temporary_folder());
    }
    result =
        workspace->fd < 0 ? workspace->fd : io_write_at(workspace->fd, data, size, workspace->size);
    if (result < 0) {
        return problem_system(problem, -result,
                              "cannot expand it into %s (TMPDIR names another directory)",
                              io_temporary_folder());
    }
    workspace->size += size;
    workspace->expanded += size;
    return 0;
}

struct source workspace_temporary(const struct workspace *workspace)
{
    return source_of_file(workspace->fd, workspace->size);
}

bool workspace_recall(struct workspace *workspace, const void *key, size_t offset, void *out,
                      size_t size)
{
    bool is_found = false;
    pthread_mutex_lock(&workspace->lock);
    for (size_t i = 0; !is_found && i < CACHED_SPANS; i++) {
        struct cached_span *span = &workspace->cache[i];
        is_found = span->key == key;
        if (is_found) {
            memcpy(out, span->bytes.data + offset, size);
            span->used_at = ++workspace->uses;
        }
    }
    pthread_mutex_unlock(&workspace->lock);
    return is_found;
}

void workspace_forget(struct workspace *workspace)
{
    pthread_mutex_lock(&workspace->lock);
    for (size_t i = 0; i < CACHED_SPANS; i++) {
        workspace->cache[i].key = NULL;
    }
    pthread_mutex_unlock(&workspace->lock);
}

void workspace_remember(struct workspace *workspace, const void *key, struct buffer *bytes)
{
    pthread_mutex_lock(&workspace->lock);
    struct cached_span *oldest = workspace->cache;
    for (size_t i = 1; i < CACHED_SPANS; i++) {
        oldest = workspace->cache[i].used_at < oldest->used_at ? &workspace->cache[i] : oldest;
    }
    struct buffer dropped = oldest->bytes;
    *oldest = (struct cached_span){key, ++workspace->uses, *bytes};
    *bytes = dropped;
    pthread_mutex_unlock(&workspace->lock);
}
