/* Sends each request to the handlers for containers or to the others, by the id that it names. */
#include "fs/backing/log.h"
#include "fs/node/dentry.h"
#include "fs/ops/members.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>

static bool is_member(fuse_req_t request, fuse_ino_t id)
{
    return (id & MEMBER_ID_BIT) || request_gateway(request)->containers.root;
}

#define UNWRAP(...) __VA_ARGS__

/* Defines route_NAME, whose parameters start with the request and the id. */
#define ROUTE(name, in_container, parameters, ...)                                 \
    static void route_##name(fuse_req_t request, fuse_ino_t id, UNWRAP parameters) \
    {                                                                              \
        if (is_member(request, id)) {                                              \
            in_container;                                                          \
        } else {                                                                   \
            operations.name(request, id, __VA_ARGS__);                             \
        }                                                                          \
    }
#define SERVE(name, parameters, ...) \
    ROUTE(name, member_##name(request, id, __VA_ARGS__), parameters, __VA_ARGS__)
#define REFUSE(name, parameters, ...) \
    ROUTE(name, member_refuse(request, id), parameters, __VA_ARGS__)
#define ACCEPT(name, parameters, ...) \
    ROUTE(name, fuse_reply_err(request, 0), parameters, __VA_ARGS__)

typedef struct fuse_file_info *file_info;

SERVE(lookup, (const char *name), name)
SERVE(forget, (uint64_t count), count)
SERVE(getattr, (file_info info), info)
SERVE(access, (int mask), mask)
SERVE(getxattr, (const char *name, size_t size), name, size)
SERVE(open, (file_info info), info)
SERVE(read, (size_t size, off_t offset, file_info info), size, offset, info)
SERVE(lseek, (off_t offset, int whence, file_info info), offset, whence, info)
SERVE(opendir, (file_info info), info)
SERVE(readdir, (size_t size, off_t offset, file_info info), size, offset, info)
SERVE(readdirplus, (size_t size, off_t offset, file_info info), size, offset, info)
ROUTE(releasedir, member_release(request, id, info), (file_info info), info)
ROUTE(listxattr, request_reply_xattr(request, "", 0, size), (size_t size), size)
ACCEPT(flush, (file_info info), info)
ACCEPT(fsync, (int data_only, file_info info), data_only, info)
ACCEPT(fsyncdir, (int data_only, file_info info), data_only, info)
REFUSE(setattr, (struct stat * wanted, int which, file_info info), wanted, which, info)
REFUSE(mknod, (const char *name, mode_t mode, dev_t device), name, mode, device)
REFUSE(mkdir, (const char *name, mode_t mode), name, mode)
REFUSE(create, (const char *name, mode_t mode, file_info info), name, mode, info)
REFUSE(unlink, (const char *name), name)
REFUSE(setxattr, (const char *name, const char *value, size_t size, int flags), name, value, size,
       flags)
REFUSE(removexattr, (const char *name), name)

static void route_symlink(fuse_req_t request, const char *target, fuse_ino_t id, const char *name)
{
    if (is_member(request, id)) {
        member_refuse(request, id);
    } else {
        operations.symlink(request, target, id, name);
    }
}

static void route_link(fuse_req_t request, fuse_ino_t id, fuse_ino_t parent_id, const char *name)
{
    if (is_member(request, parent_id)) {
        member_refuse(request, parent_id);
    } else if (is_member(request, id)) {
        fuse_reply_err(request, EXDEV);
    } else {
        operations.link(request, id, parent_id, name);
    }
}

/* Refuses the request, and returns true, if it would remove a container or something in one. */
static bool refuses_removal(fuse_req_t request, fuse_ino_t parent_id, const char *name)
{
    if (is_member(request, parent_id)) {
        member_refuse(request, parent_id);
        return true;
    }
    struct gateway *gateway = request_gateway(request);
    struct dentry dentry;
    bool is_container = dentry_find(&gateway->tree, nodes_get(&gateway->tree.nodes, parent_id),
                                    name, &dentry) == 0 &&
                        dentry.node &&
                        containers_include(&gateway->containers, dentry.node, &dentry.match.st);
    if (is_container) {
        log_line("%s: %s", dentry.path, CONTAINER_REMEDY);
    }
    dentry_finish(&dentry);
    if (is_container) {
        fuse_reply_err(request, EROFS);
    }
    return is_container;
}

static void route_rmdir(fuse_req_t request, fuse_ino_t id, const char *name)
{
    if (!refuses_removal(request, id, name)) {
        operations.rmdir(request, id, name);
    }
}

/* To the kernel both are directories, so it would let one container take another's place. */
static void route_rename(fuse_req_t request, fuse_ino_t id, const char *name, fuse_ino_t new_id,
                         const char *new_name, unsigned flags)
{
    bool is_exchange = (flags & RENAME_EXCHANGE) && !is_member(request, new_id);
    if (is_member(request, id)) {
        member_refuse(request, id);
    } else if (is_exchange || !refuses_removal(request, new_id, new_name)) {
        operations.rename(request, id, name, new_id, new_name, flags);
    }
}

/* The first write marks the file, before it can look like a container. */
static void route_write(fuse_req_t request, fuse_ino_t id, const char *data, size_t size,
                        off_t offset, file_info info)
{
    struct node *node = nodes_get(&request_gateway(request)->tree.nodes, id);
    if (node) {
        containers_note_write(&request_gateway(request)->containers, node);
    }
    operations.write(request, id, data, size, offset, info);
}

static void route_release(fuse_req_t request, fuse_ino_t id, file_info info)
{
    if (is_member(request, id)) {
        member_release(request, id, info);
        return;
    }
    struct gateway *gateway = request_gateway(request);
    struct node *node =
        (info->flags & O_ACCMODE) == O_RDONLY ? NULL : nodes_get(&gateway->tree.nodes, id);
    if (node) {
        containers_note_close(&gateway->containers, node);
    }
    operations.release(request, id, info);
}

struct fuse_lowlevel_ops member_route_operations(void)
{
    struct fuse_lowlevel_ops routed = operations;
    routed.lookup = route_lookup;
    routed.forget = route_forget;
    routed.getattr = route_getattr;
    routed.setattr = route_setattr;
    routed.access = route_access;
    routed.mknod = route_mknod;
    routed.mkdir = route_mkdir;
    routed.symlink = route_symlink;
    routed.link = route_link;
    routed.create = route_create;
    routed.unlink = route_unlink;
    routed.rmdir = route_rmdir;
    routed.rename = route_rename;
    routed.open = route_open;
    routed.read = route_read;
    routed.write = route_write;
    routed.flush = route_flush;
    routed.fsync = route_fsync;
    routed.release = route_release;
    routed.lseek = route_lseek;
    routed.opendir = route_opendir;
    routed.readdir = route_readdir;
    routed.readdirplus = route_readdirplus;
    routed.releasedir = route_releasedir;
    routed.fsyncdir = route_fsyncdir;
    routed.getxattr = route_getxattr;
    routed.listxattr = route_listxattr;
    routed.setxattr = route_setxattr;
    routed.removexattr = route_removexattr;
    return routed;
}
