/* Finding names. */
#include "fs/node/location.h"
#include "fs/ops/members.h"
#include "fs/save/remove.h"
#include "fs/save/successor.h"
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

/* `match->listed` is cleared where the name does not mean the same to everyone. */
static int find(fuse_req_t request, fuse_ino_t parent_id, const char *name, struct match *match,
                struct node **node, struct description *description)
{
    struct gateway *gateway = request_gateway(request);
    struct node *parent = nodes_get(&gateway->tree.nodes, parent_id);
    pid_t pid = fuse_req_ctx(request)->pid;
    enum presence presence = PRESENCE_PLAIN;
    struct location location;
    *node = NULL;
    int result = location_enter(&gateway->tree, parent, &location);
    location.dir.st = &location.st;
    if (result == 0 &&
        (result = naming_lookup(gateway->tree.naming, &location.dir, name, match)) == 0) {
        presence = save_presence(&gateway->saves, &location.dir, name, match, pid);
        match->listed &= presence == PRESENCE_PLAIN;
        result = presence == PRESENCE_ABSENT
                     ? -ENOENT
                     : nodes_intern(&gateway->tree.nodes, parent, match, node);
    }
    if (result == 0) {
        describe_entry(&gateway->files, *node, &location.dir, match->stored, &match->st,
                       description);
    }
    if (result == 0 && request_is_retry(request)) {
        (*node)->awaited_at = clock_now();
    }
    location_finish(&location);
    if (result == 0 && gateway->tree.names.direction != NAMES_ASIS) {
        history_set(&gateway->history, pid, HISTORY_OLDER,
                    presence == PRESENCE_OLDER ? (*node)->id : 0);
    }
    if (result == 0 && gateway->tree.names.versioning) {
        history_set(&gateway->history, pid, HISTORY_VERSIONED, match->versioned ? (*node)->id : 0);
    }
    return result;
}

void op_lookup(fuse_req_t request, fuse_ino_t parent_id, const char *name)
{
    if (!strcmp(name, ".") || !strcmp(name, "..")) {
        look_up_dots(request, parent_id, name[1] == '.');
        return;
    }
    struct gateway *gateway = request_gateway(request);
    struct node *node = NULL;
    struct match match;
    struct description description;
    int result = find(request, parent_id, name, &match, &node, &description);
    if (result == 0 && node->refused && successor_await(&gateway->saves, node)) {
        nodes_forget(&gateway->tree.nodes, node, 1);
        result = find(request, parent_id, name, &match, &node, &description);
    }
    if (result == 0 &&
        (!description.complete || containers_may_include(&gateway->containers, node, &match.st))) {
        ahead_note_lookup(&gateway->ahead, parent_id, fuse_req_ctx(request)->pid);
    }
    if (result == 0 && containers_include(&gateway->containers, node, &match.st)) {
        member_reply_container(request, node, &match);
        return;
    }
    if (result == 0) {
        bool needs_size = fuse_req_ctx(request)->pid == 0 || request_is_retry(request);
        describe_complete(&gateway->files, node, needs_size, &description);
    } else if (result == -ESTALE) {
        request_note_result(request, parent_id, result);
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
        result = describe_target(&gateway->files, node, &location.dir, location.name, &location.st,
                                 shown);
    }
    location_finish(&location);
    if (result < 0) {
        fuse_reply_err(request, -result);
    } else {
        fuse_reply_readlink(request, shown);
    }
}
