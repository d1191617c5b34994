/* Extended attributes. The tag can be read and set but is not listed, or `cp -a` would copy it. */
#include "fs/file/info.h"
#include "fs/file/node_access.h"
#include "fs/node/location.h"
#include "fs/ops/ops.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <linux/limits.h>
#include <string.h>
#include <sys/xattr.h>

void request_reply_xattr(fuse_req_t request, const char *value, ssize_t length, size_t size)
{
    if (length < 0) {
        fuse_reply_err(request, (int)-length);
    } else if (size == 0) {
        fuse_reply_xattr(request, (size_t)length);
    } else if ((size_t)length > size) {
        fuse_reply_err(request, ERANGE);
    } else {
        fuse_reply_buf(request, value, (size_t)length);
    }
}

/* Opens the stored inode, also of a file that is open and has no name. */
static int open_inode(struct gateway *gateway, struct node *node)
{
    int fd = tree_open_node(&gateway->tree, node, O_PATH);
    if (fd != -ESTALE) {
        return fd;
    }
    struct node_access access;
    int result = node_access_begin(&access, &gateway->files, node);
    fd = result == 0 ? take_fd(&access.fd) : result;
    node_access_end(&access);
    return fd;
}

static ssize_t get_stored(struct gateway *gateway, struct node *node, const char *name, char *value,
                          size_t size)
{
    char path[FD_PATH_SIZE];
    AUTO_CLOSE int fd = open_inode(gateway, node);
    if (fd < 0) {
        return fd;
    }
    ssize_t length = getxattr(fd_path(fd, path), name, value, size);
    if (length >= 0) {
        return length;
    }
    bool is_acl = !strncmp(name, "system.posix_acl_", strlen("system.posix_acl_"));
    if (is_acl && (errno == ENODATA || errno == EOPNOTSUPP)) {
        /* The kernel wants the first; the second stops `ls -l` from asking for every file. */
        return gateway->shared ? -ENODATA : -EOPNOTSUPP;
    }
    return -errno;
}

void op_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t size)
{
    struct gateway *gateway = request_gateway(request);
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    char *value = request_buffer(XATTR_SIZE_MAX);
    ssize_t length = -ENOMEM;
    if (!strcmp(name, "security.selinux")) {
        length = -EOPNOTSUPP; /* A FUSE mount has one label, and this too stops `ls -l` asking. */
    } else if (value && !strcmp(name, INFO_XATTR)) {
        length = info_write(&gateway->files, node, value);
    } else if (value) {
        length = get_stored(gateway, node, name, value, size);
    }
    request_reply_xattr(request, value, length, size);
}

static bool is_listed(const char *name, uid_t uid)
{
    return strcmp(name, TAG_XATTR) != 0 && strcmp(name, INFO_XATTR) != 0 &&
           strcmp(name, INFERRED_XATTR) != 0 && strcmp(name, "security.selinux") != 0 &&
           (uid == 0 || strncmp(name, "trusted.", strlen("trusted.")) != 0);
}

static ssize_t list_stored(int fd, uid_t uid, char *names)
{
    char path[FD_PATH_SIZE];
    ssize_t length = listxattr(fd_path(fd, path), names, XATTR_LIST_MAX);
    if (length < 0) {
        return errno == EOPNOTSUPP ? 0 : -errno;
    }
    size_t kept = 0;
    for (size_t at = 0, size = 0; at < (size_t)length; at += size) {
        size = strlen(names + at) + 1;
        if (is_listed(names + at, uid)) {
            memmove(names + kept, names + at, size);
            kept += size;
        }
    }
    return (ssize_t)kept;
}

void op_listxattr(fuse_req_t request, fuse_ino_t id, size_t size)
{
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    char *names = request_buffer(XATTR_LIST_MAX);
    AUTO_CLOSE int fd = names ? open_inode(request_gateway(request), node) : -ENOMEM;
    request_reply_xattr(request, names,
                        fd < 0 ? fd : list_stored(fd, fuse_req_ctx(request)->uid, names), size);
}

/* Sets an attribute, or without a value removes it. */
static int change(fuse_req_t request, struct node *node, const char *name, const char *value,
                  size_t size, int flags)
{
    struct gateway *gateway = request_gateway(request);
    /* The kernel removes a capability on a writer's behalf, who could not do it. */
    bool is_kernels = !strncmp(name, "security.", strlen("security."));
    CLEANUP(caller_finish)
    struct caller caller = is_kernels ? (struct caller){0} : request_caller(request);
    struct node_access access;
    int result = node_access_begin(&access, &gateway->files, node);
    if (result == 0 && !strcmp(name, TAG_XATTR)) {
        result = node_access_prepare_retag(&access);
    }
    if (result == 0 && (result = caller_enter(&caller)) == 0) {
        char path[FD_PATH_SIZE];
        fd_path(access.fd, path);
        int status = value ? setxattr(path, name, value, size, flags) : removexattr(path, name);
        result = status == 0 ? 0 : -errno;
        caller_leave(&caller);
    }
    node_access_end(&access);
    return result;
}

void op_setxattr(fuse_req_t request, fuse_ino_t id, const char *name, const char *value,
                 size_t size, int flags)
{
    struct node *node = request_node(request, id);
    if (node) {
        fuse_reply_err(request, !strcmp(name, INFO_XATTR)
                                    ? EPERM
                                    : -change(request, node, name, value, size, flags));
    }
}

void op_removexattr(fuse_req_t request, fuse_ino_t id, const char *name)
{
    struct node *node = request_node(request, id);
    if (node) {
        fuse_reply_err(request, -change(request, node, name, NULL, 0, 0));
    }
}
