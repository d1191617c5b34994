/* Making files, directories and links. */
#include "fs/ops/ops.h"
#include "fs/save/create.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>

static int make(fuse_req_t request, fuse_ino_t parent_id, const char *name,
                struct creation *creation)
{
    struct gateway *gateway = request_gateway(request);
    CLEANUP(caller_finish) struct caller caller = request_caller(request);
    creation->umask = fuse_req_ctx(request)->umask;
    int result = save_create(&gateway->saves, nodes_get(&gateway->tree.nodes, parent_id), name,
                             &caller, creation);
    /* In a VMS tree, a new highest version takes the plain name from another file. */
    if (result == 0 && gateway->tree.names.direction == NAMES_UNIX && strchr(name, ';')) {
        entry_cache_expire(&gateway->entry_cache);
    }
    return result;
}

static void make_and_reply(fuse_req_t request, fuse_ino_t parent_id, const char *name,
                           struct creation *creation)
{
    int result = make(request, parent_id, name, creation);
    cleanup_fd(&creation->fd);
    if (result == 0) {
        describe_complete(&request_gateway(request)->files, creation->node, false,
                          &creation->description);
    }
    request_reply_entry(request, result, creation->node, &creation->match, &creation->description);
}

void op_mknod(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode, dev_t device)
{
    make_and_reply(request, parent_id, name, &(struct creation){.mode = mode, .device = device});
}

void op_mkdir(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode)
{
    make_and_reply(request, parent_id, name, &(struct creation){.mode = S_IFDIR | mode});
}

void op_symlink(fuse_req_t request, const char *target, fuse_ino_t parent_id, const char *name)
{
    make_and_reply(request, parent_id, name, &(struct creation){.mode = S_IFLNK, .target = target});
}

void op_link(fuse_req_t request, fuse_ino_t id, fuse_ino_t parent_id, const char *name)
{
    struct node *node = request_node(request, id);
    if (node) {
        make_and_reply(request, parent_id, name, &(struct creation){.linked = node});
    }
}

void op_create(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode,
               struct fuse_file_info *info)
{
    struct gateway *gateway = request_gateway(request);
    struct creation creation = {.mode = S_IFREG | (mode & ALLPERMS)};
    int result = make(request, parent_id, name, &creation);
    if (result == 0) {
        result = contents_open(request, creation.node->id, creation.node, take_fd(&creation.fd),
                               false, info);
        info->keep_cache = info->noflush = false;
    }
    cleanup_fd(&creation.fd);
    if (result < 0) {
        /* If the name has just been taken behind the mount, the kernel should look again. */
        bool retry = result == -EEXIST && !(info->flags & O_EXCL);
        request_reply_entry(request, retry ? -ESTALE : result, creation.node, NULL, NULL);
        return;
    }
    struct fuse_entry_param entry;
    request_fill_entry(request, creation.node, &creation.match, &creation.description, &entry);
    if (fuse_reply_create(request, &entry, info) != 0) {
        contents_close(gateway, request_handle(info));
        nodes_forget(&gateway->tree.nodes, creation.node, 1);
    }
}
