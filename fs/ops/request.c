#include "fs/ops/ops.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

enum {
    GROUPS_GUESS = 64,
    BUFFER_ALIGNMENT = 4096
};

struct gateway *request_gateway(fuse_req_t request)
{
    return fuse_req_userdata(request);
}

struct node *request_node(fuse_req_t request, fuse_ino_t id)
{
    struct node *node = nodes_get(&request_gateway(request)->tree.nodes, id);
    if (!node) {
        fuse_reply_err(request, ESTALE);
    }
    return node;
}

struct handle *request_handle(const struct fuse_file_info *info)
{
    return (struct handle *)(uintptr_t)info->fh; // NOLINT(performance-no-int-to-ptr)
}

struct caller request_caller(fuse_req_t request)
{
    const struct fuse_ctx *context = fuse_req_ctx(request);
    struct caller caller = {
        .foreign = request_gateway(request)->acts_as_caller && (context->uid || context->gid),
        .pid = context->pid,
        .uid = context->uid,
        .gid = context->gid,
    };
    /* Where the groups cannot be learnt, the caller has fewer rights, never more. */
    for (size_t room = GROUPS_GUESS; caller.foreign; room *= 32) {
        gid_t *groups = calloc(room, sizeof *groups);
        int count = groups ? fuse_req_getgroups(request, (int)room, groups) : 0;
        count = MAX(count, 0);
        if ((size_t)count <= room) {
            caller.groups = groups;
            caller.group_count = (size_t)count;
            break;
        }
        free(groups);
    }
    return caller;
}

void request_note_result(fuse_req_t request, fuse_ino_t id, int result)
{
    history_set(&request_gateway(request)->history, fuse_req_ctx(request)->pid, HISTORY_RETRYING,
                result == -ESTALE ? id : 0);
}

bool request_is_retry(fuse_req_t request)
{
    return history_get(&request_gateway(request)->history, fuse_req_ctx(request)->pid,
                       HISTORY_RETRYING) != 0;
}

void request_fill_entry(fuse_req_t request, struct node *node, const struct match *match,
                        const struct description *description, struct fuse_entry_param *entry)
{
    struct gateway *gateway = request_gateway(request);
    /* What cannot be remembered of a caller without a pid has to be learnt at each of its opens. */
    bool is_anonymous = fuse_req_ctx(request)->pid == 0 && S_ISREG(node->type);
    bool has_second_id =
        is_anonymous && gateway->tree.names.versioning && match && match->versioned;
    node->told_size = has_second_id ? UINT64_MAX : (uint64_t)description->st.st_size;
    *entry = (struct fuse_entry_param){
        .ino = has_second_id ? node->id | NODE_SECOND_ID : node->id,
        .generation = node == gateway->tree.nodes.root ? 0 : gateway->tree.nodes.generation,
        .attr = description->st,
        .attr_timeout = description->lasting && !has_second_id ? gateway->attr_timeout : 0,
        .entry_timeout =
            match && !is_anonymous ? entry_cache_grant(&gateway->entry_cache, node, match) : 0,
    };
}

void request_reply_entry(fuse_req_t request, int result, struct node *node,
                         const struct match *match, const struct description *description)
{
    struct gateway *gateway = request_gateway(request);
    if (result < 0) {
        nodes_forget(&gateway->tree.nodes, node, 1);
        fuse_reply_err(request, -result);
        return;
    }
    struct fuse_entry_param entry;
    request_fill_entry(request, node, match, description, &entry);
    if (fuse_reply_entry(request, &entry) != 0) {
        nodes_forget(&gateway->tree.nodes, node, 1);
    }
}

static pthread_key_t buffer_key;

static void make_buffer_key(void)
{
    pthread_key_create(&buffer_key, free);
}

void *request_buffer(size_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    static _Thread_local size_t room;
    pthread_once(&once, make_buffer_key);
    void *buffer = pthread_getspecific(buffer_key);
    if (!buffer || size > room) {
        free(buffer);
        room = (size / BUFFER_ALIGNMENT + 1) * BUFFER_ALIGNMENT;
        buffer = aligned_alloc(BUFFER_ALIGNMENT, room);
        if (pthread_setspecific(buffer_key, buffer) != 0) {
            free(buffer);
            return NULL;
        }
    }
    return buffer;
}
