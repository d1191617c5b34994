/* Finding names. */
#include "fs/file/small_read.h"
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

struct found {
    struct match match; /* `listed` is cleared where the name does not mean the same to everyone */
    struct node *node;
    struct description description;
    struct file *small; /* if it is about to be read */
};

/* A program that has read the last file that it looked up is likely to read the next. */
static bool take_reading_habit(struct history *history, pid_t pid)
{
    bool has_read = history_get(history, pid, HISTORY_READ) != 0;
    if (has_read) {
        history_set(history, pid, HISTORY_READ, 0);
    }
    return has_read;
}

static void describe_found(struct gateway *gateway, const struct directory *dir, pid_t pid,
                           struct found *found)
{
    struct match *match = &found->match;
    if (S_ISREG(match->st.st_mode) && take_reading_habit(&gateway->history, pid)) {
        found->small = small_read_begin(&gateway->files, found->node, dir->fd, match);
    }
    if (found->small) {
        found->description = (struct description){.st = match->st};
        found->description.st.st_ino = found->node->number;
    } else {
        describe_entry(&gateway->files, found->node, dir, match->stored, &match->st,
                       &found->description);
    }
}

static int find(fuse_req_t request, fuse_ino_t parent_id, const char *name, struct found *found)
{
    struct match *match = &found->match;
    struct gateway *gateway = request_gateway(request);
    struct node *parent = nodes_get(&gateway->tree.nodes, parent_id);
    pid_t pid = fuse_req_ctx(request)->pid;
    enum presence presence = PRESENCE_PLAIN;
    struct location location;
    found->node = NULL;
    found->small = NULL;
    int result = location_enter(&gateway->tree, parent, &location);
    location.dir.st = &location.st;
    if (result == 0 &&
        (result = naming_lookup(gateway->tree.naming, &location.dir, name, match)) == 0) {
        presence = save_presence(&gateway->saves, &location.dir, name, match, pid);
        match->listed &= presence == PRESENCE_PLAIN;
        result = presence == PRESENCE_ABSENT
                     ? -ENOENT
                     : nodes_intern(&gateway->tree.nodes, parent, match, &found->node);
    }
    if (result == 0) {
        describe_found(gateway, &location.dir, pid, found);
    }
    if (result == 0 && request_is_retry(request)) {
        found->node->awaited_at = clock_now();
    }
    location_finish(&location);
    if (result == 0 && gateway->tree.names.direction != NAMES_ASIS) {
        history_set(&gateway->history, pid, HISTORY_OLDER,
                    presence == PRESENCE_OLDER ? found->node->id : 0);
    }
    if (result == 0 && gateway->tree.names.versioning) {
        history_set(&gateway->history, pid, HISTORY_VERSIONED,
                    match->versioned ? found->node->id : 0);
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
    pid_t pid = fuse_req_ctx(request)->pid;
    struct found found;
    int result = find(request, parent_id, name, &found);
    if (result == 0 && found.node->refused && successor_await(&gateway->saves, found.node)) {
        small_read_finish(found.small);
        nodes_forget(&gateway->tree.nodes, found.node, 1);
        result = find(request, parent_id, name, &found);
    }
    if (result < 0) {
        if (result == -ESTALE) {
            request_note_result(request, parent_id, result);
        }
        fuse_reply_err(request, -result);
        return;
    }
    struct node *node = found.node;
    if (!found.description.complete ||
        containers_may_include(&gateway->containers, node, &found.match.st)) {
        ahead_note_lookup(&gateway->ahead, parent_id, pid);
    }
    if (containers_include(&gateway->containers, node, &found.match.st)) {
        member_reply_container(request, node, &found.match);
    } else {
        small_read_describe(found.small, &found.match.st, &found.description);
        describe_complete(&gateway->files, node, pid == 0 || request_is_retry(request),
                          &found.description);
        request_reply_entry(request, 0, node, &found.match, &found.description);
    }
    small_read_finish(found.small);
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
