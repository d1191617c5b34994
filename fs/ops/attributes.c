/* Mode, owner, size and times. */
#include "fs/file/handle.h"
#include "fs/file/node_access.h"
#include "fs/node/location.h"
#include "fs/ops/ops.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <sys/statvfs.h>

enum {
    SET_OWNER = FUSE_SET_ATTR_UID | FUSE_SET_ATTR_GID,
    SET_TIMES = FUSE_SET_ATTR_ATIME | FUSE_SET_ATTR_MTIME,
};

static void reply_attributes(fuse_req_t request, struct node *node, int result)
{
    struct gateway *gateway = request_gateway(request);
    struct description description;
    if (result == 0) {
        result = describe_node(&gateway->files, node, &description);
    }
    if (result != 0) {
        request_note_result(request, node->id, result);
        fuse_reply_err(request, -result);
        return;
    }
    node->told_size = (uint64_t)description.st.st_size;
    fuse_reply_attr(request, &description.st, description.lasting ? gateway->attr_timeout : 0);
}

void op_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct node *node = request_node(request, id);
    if (node && S_ISREG(node->type) && !info) {
        ahead_note_getattr(&request_gateway(request)->ahead, fuse_req_ctx(request)->pid);
    }
    if (node) {
        reply_attributes(request, node, 0);
    }
}

static int set_size(fuse_req_t request, fuse_ino_t id, struct node *node, uint64_t size,
                    const struct fuse_file_info *info)
{
    if (info) {
        return handle_truncate(request_handle(info), size);
    }
    struct fuse_file_info own = {.flags = O_WRONLY};
    int result = contents_open(request, id, node, -1, false, &own);
    if (result < 0) {
        return result;
    }
    struct handle *handle = request_handle(&own);
    result = handle_truncate(handle, size);
    /* An NFS client empties a file before it writes it, and a write may yet be refused. */
    if (result == 0 && (size > 0 || !request_gateway(request)->files.linger)) {
        result = handle_sync(handle, false);
    }
    contents_close(request_gateway(request), handle);
    return result;
}

static struct timespec time_to_set(struct timespec wanted, int which, int given, int now)
{
    if (!(which & given)) {
        return (struct timespec){.tv_nsec = UTIME_OMIT};
    }
    return which & now ? (struct timespec){.tv_nsec = UTIME_NOW} : wanted;
}

static int set_metadata(const struct node_access *access, const struct stat *wanted, int which)
{
    char path[FD_PATH_SIZE];
    /* The owner first, since a new one clears set-id bits. */
    if ((which & SET_OWNER) &&
        fchownat(access->fd, "", which & FUSE_SET_ATTR_UID ? wanted->st_uid : (uid_t)-1,
                 which & FUSE_SET_ATTR_GID ? wanted->st_gid : (gid_t)-1, AT_EMPTY_PATH) != 0) {
        return -errno;
    }
    if ((which & FUSE_SET_ATTR_MODE) &&
        chmod(fd_path(access->fd, path), wanted->st_mode & ALLPERMS) != 0) {
        return -errno;
    }
    const struct timespec times[] = {
        time_to_set(wanted->st_atim, which, FUSE_SET_ATTR_ATIME, FUSE_SET_ATTR_ATIME_NOW),
        time_to_set(wanted->st_mtim, which, FUSE_SET_ATTR_MTIME, FUSE_SET_ATTR_MTIME_NOW),
    };
    if ((which & SET_TIMES) &&
        utimensat(AT_FDCWD, fd_path(access->times_fd, path), times, 0) != 0) {
        return -errno;
    }
    return 0;
}

void op_setattr(fuse_req_t request, fuse_ino_t id, struct stat *wanted, int which,
                struct fuse_file_info *info)
{
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    int result = 0;
    if (which & FUSE_SET_ATTR_SIZE) {
        result = set_size(request, id, node, (uint64_t)wanted->st_size, info);
        /* Truncating has set the time, and a writer who is not the owner could not. */
        which &= which & FUSE_SET_ATTR_MTIME_NOW ? ~FUSE_SET_ATTR_MTIME : ~0;
    }
    if (result == 0 && (which & (SET_OWNER | SET_TIMES | FUSE_SET_ATTR_MODE))) {
        struct node_access access;
        result = node_access_begin(&access, &request_gateway(request)->files, node);
        if (result == 0) {
            result = set_metadata(&access, wanted, which);
        }
        node_access_end(&access);
    }
    reply_attributes(request, node, result);
}

/* It is asked only of a private mount, whose one user is the daemon's own. */
void op_access(fuse_req_t request, fuse_ino_t id, int mask)
{
    struct gateway *gateway = request_gateway(request);
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    char path[FD_PATH_SIZE];
    AUTO_CLOSE int fd = tree_open_node(&gateway->tree, node, O_PATH);
    int result = fd < 0 ? fd : 0;
    if (result == 0 && !S_ISLNK(node->type) && access(fd_path(fd, path), mask) != 0) {
        result = -errno;
    }
    if (result == 0 && (mask & W_OK) && S_ISREG(node->type) &&
        node_is_lossy(&gateway->files, node)) {
        result = -EACCES;
    }
    fuse_reply_err(request, -result);
}

void op_statfs(fuse_req_t request, fuse_ino_t id)
{
    struct gateway *gateway = request_gateway(request);
    struct node *node = nodes_get(&gateway->tree.nodes, id);
    AUTO_CLOSE int fd = node ? tree_open_node(&gateway->tree, node, O_PATH) : -1;
    struct statvfs filesystem;
    if (fstatvfs(fd >= 0 ? fd : gateway->tree.root_fd, &filesystem) != 0) {
        fuse_reply_err(request, errno);
    } else {
        fuse_reply_statfs(request, &filesystem);
    }
}
