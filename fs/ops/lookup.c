/* Finding names. */
#include "fs/node/location.h"
#include "fs/ops/members.h"
#include "xlat/base/clock.h"

#include <errno.h>
#include <string.h>

/* An NFS server comes back with an id that the kernel has forgotten, and asks for its parent. */
static void look_up_dots(fuse_req_t request, fuse_ino_t id, bool wants_parent)
{
    struct gateway *gateway = request_gateway(request);
    struct node *node = nodes_revive(&gateway->tree.nodes, id);
    if (node && wants_parent) {
        struct node *child = node;
        node = nodes_parent(&gateway->tree.nodes, child);
        nodes_forget(&gateway->tree.nodes, child, 1);
    }
    struct description description = {0};
    int result = node ? describe_node(&gateway->files, node, &description) : -ESTALE;
    request_reply_entry(request, result, node, NULL, &description);
}

void op_lookup(fuse_req_t request, fuse_ino_t parent_id, const char *name)
{
    if (!strcmp(name, ".") || !strcmp(name, "..")) {
        look_up_dots(request, parent_id, name[1] == '.');
        return;
    }
    struct gateway *gateway = request_gateway(request);
    struct node *parent = nodes_get(&gateway->tree.nodes, parent_id);
    struct node *node = NULL;
    struct match match;
    struct description description;
    struct location location;
    bool is_retry = request_is_retry(request);

    int result = location_enter(&gateway->tree, parent, &location);
    if (result == 0) {
        result = naming_lookup(gateway->tree.naming, &location.dir, name, &match);
    }
    if (result == 0) {
        result = nodes_intern(&gateway->tree.nodes, parent, &match, &node);
    }
    if (result == 0) {
        describe_entry(&gateway->files, node, &location.dir, match.stored, &match.st, &description);
        if (is_retry) {
            node->awaited_at = clock_now();
        }
    }
    location_finish(&location);

    if (result == 0 && containers_include(&gateway->containers, node, &match.st)) {
        member_reply_container(request, node, &match);
        return;
    }
    if (result == 0) {
        describe_complete(&gateway->files, node, is_retry, &description);
    } else if (result == -ESTALE) {
        request_note_result(request, parent_id, result);
    }
    if (result == 0 && gateway->tree.names.versioning) {
        /* Callers in another pid namespace all have pid 0, and cannot be told apart. */
        pid_t pid = fuse_req_ctx(request)->pid;
        history_set(&gateway->history, pid, HISTORY_VERSIONED,
                    match.versioned && pid ? node->id : 0);
    }
    request_reply_entry(request, result, node, &match, &description);
}

void op_forget(fuse_req_t request, fuse_ino_t id, uint64_t count)
{
    struct nodes *nodes = &request_gateway(request)->tree.nodes;
    nodes_forget(nodes, nodes_get(nodes, id), count);
    fuse_reply_none(request);
}

void op_readlink(fuse_req_t request, fuse_ino_t id)
{
    struct gateway *gateway = request_gateway(request);
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    char shown[PATH_MAX];
    struct location location;
    int result = location_find(&gateway->tree, node, &location);
    if (result == 0) {
        result = describe_target(&gateway->files, &location.dir, location.name, shown);
    }
    location_finish(&location);
    if (result < 0) {
        fuse_reply_err(request, -result);
    } else {
        fuse_reply_readlink(request, shown);
    }
}
