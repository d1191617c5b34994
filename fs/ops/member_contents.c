/* Opening, reading and listing what is in containers. A handle is an entry, and its location. */
#include "fs/backing/stamp.h"
#include "fs/ops/members.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>

enum {
    DOTS = 2,
    /* A listing does not wait for the size of a larger member. */
    SIZED_IN_LISTING_MAX = 1024 * 1024
};

static void reply_open(fuse_req_t request, int result, struct member_location *location,
                       struct fuse_file_info *info)
{
    info->fh = (uintptr_t)location->entry;
    if (result < 0) {
        fuse_reply_err(request, -result);
    }
    if (result < 0 || fuse_reply_open(request, info) != 0) {
        member_location_finish(location);
    }
}

void member_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    if ((info->flags & O_ACCMODE) != O_RDONLY || (info->flags & O_TRUNC)) {
        member_refuse(request, id);
        return;
    }
    struct gateway *gateway = request_gateway(request);
    struct member_node *node = member_request_node(request, id);
    struct member_location location;
    int result = member_location_find(&gateway->containers, node, &location);
    result = result < 0 ? result : member_location_open(&location);
    if (result == 0 &&
        atomic_exchange(&node->told_size, location.entry->size) != location.entry->size) {
        /* The kernel cuts reads at the size that it was last told. It looks the name up again. */
        fuse_lowlevel_notify_inval_inode(gateway->session, id, -1, 0);
        result = -ESTALE;
    } else if (result == 0) {
        info->keep_cache =
            atomic_exchange(&node->pages_reading, location.open->reading) == location.open->reading;
        info->noflush = true;
    }
    reply_open(request, result, &location, info);
}

void member_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                 struct fuse_file_info *info)
{
    (void)id;
    struct member_location location = member_request_location(request, info);
    uint8_t *buffer = request_buffer(size);
    struct problem problem;
    ssize_t got = buffer
                      ? member_entry_read(location.entry, buffer, size, (uint64_t)offset, &problem)
                      : problem_system(&problem, ENOMEM, "cannot be read");
    struct stat now;
    if (fstat(location.open->fd, &now) == 0 && !stamp_same_contents(&now, &location.open->st)) {
        got = problem_set(&problem, EIO,
                          "its container was changed while it was open; open it again");
    }
    if (got < 0) {
        member_location_log(&location, location.entry, problem.text);
        fuse_reply_err(request, (int)-got);
    } else {
        fuse_reply_buf(request, (const char *)buffer, (size_t)got);
    }
}

void member_lseek(fuse_req_t request, fuse_ino_t id, off_t offset, int whence,
                  struct fuse_file_info *info)
{
    (void)id;
    uint64_t size = member_request_location(request, info).entry->size;
    if (offset < 0 || (uint64_t)offset >= size) {
        fuse_reply_err(request, ENXIO);
    } else {
        fuse_reply_lseek(request, whence == SEEK_DATA ? offset : (off_t)size);
    }
}

void member_release(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    (void)id;
    struct member_location location = member_request_location(request, info);
    member_location_finish(&location);
    fuse_reply_err(request, 0);
}

void member_opendir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct member_location location;
    int result = member_location_find(&request_gateway(request)->containers,
                                      member_request_node(request, id), &location);
    result = result < 0 ? result : member_location_list(&location);
    reply_open(request, result, &location, info);
}

static uint64_t number_of_parent(struct gateway *gateway, const struct member_node *node)
{
    struct node *directory = node->file ? nodes_parent(&gateway->tree.nodes, node->file) : NULL;
    uint64_t number = directory      ? directory->number
                      : node->parent ? node->parent->number
                                     : node->number;
    nodes_forget(&gateway->tree.nodes, directory, 1);
    return number;
}

/* Returns the child's node, with a lookup counted, if it comes with its attributes. */
static struct member_node *describe_child(struct gateway *gateway,
                                          const struct member_location *location,
                                          struct member_node *node, struct member_entry *child,
                                          bool with_attributes, struct fuse_entry_param *entry)
{
    if (with_attributes && (child->is_ready || child->listed_size <= SIZED_IN_LISTING_MAX)) {
        struct problem unused;
        struct member_node *found = member_tree_measure(location->open->tree, child, &unused) == 0
                                        ? member_fill_entry(gateway, location, node, child, entry)
                                        : NULL;
        if (found) {
            return found;
        }
    }
    enum entry_kind kind = child->kind;
    entry->attr.st_ino = member_node_number(node, child->name);
    entry->attr.st_mode = kind == ENTRY_UNKNOWN ? 0 : kind == ENTRY_FILE ? S_IFREG : S_IFDIR;
    return NULL;
}

/* An offset counts entries, in the container's own order, which is also the quickest to read in. */
static void list(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                 const struct fuse_file_info *info, bool with_attributes)
{
    struct gateway *gateway = request_gateway(request);
    struct member_node *node = member_request_node(request, id);
    struct member_location location = member_request_location(request, info);
    char *buffer = request_buffer(size);
    if (!buffer || !node) {
        fuse_reply_err(request, buffer ? ESTALE : ENOMEM);
        return;
    }
    size_t used = 0;
    for (uint64_t at = (uint64_t)offset; at < DOTS + location.entry->count; at++) {
        struct fuse_entry_param entry = {0};
        struct member_entry *child = at < DOTS ? NULL : &location.entry->children[at - DOTS];
        struct member_node *found =
            child ? describe_child(gateway, &location, node, child, with_attributes, &entry) : NULL;
        if (!child) {
            entry.attr.st_ino = at == 0 ? node->number : number_of_parent(gateway, node);
            entry.attr.st_mode = S_IFDIR;
        }
        const char *name = child ? child->name : at == 0 ? "." : "..";
        size_t room = size - used;
        size_t step =
            with_attributes
                ? fuse_add_direntry_plus(request, buffer + used, room, name, &entry, (off_t)at + 1)
                : fuse_add_direntry(request, buffer + used, room, name, &entry.attr, (off_t)at + 1);
        if (step > room) {
            member_nodes_forget(&gateway->containers.nodes, found, 1);
            break;
        }
        used += step;
    }
    fuse_reply_buf(request, buffer, used);
}

void member_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *info)
{
    list(request, id, size, offset, info, false);
}

void member_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                        struct fuse_file_info *info)
{
    list(request, id, size, offset, info, true);
}
