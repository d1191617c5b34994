#include "fs/ops/ops.h"

#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/sysmacros.h>

enum {
    READ_AHEAD_KB = 1024,
    BACKGROUND_MAX = 64
};

/* Only root may; for others, reads come in the kernel's default pieces of 128 KiB. */
static bool raise_read_ahead(dev_t device)
{
    char path[64];
    snprintf(path, sizeof path, "/sys/class/bdi/%u:%u/read_ahead_kb", major(device), minor(device));
    AUTO_CLOSE int fd = device ? open(path, O_WRONLY | O_CLOEXEC) : -1;
    return fd >= 0 && dprintf(fd, "%d", READ_AHEAD_KB) > 0;
}

static void op_init(void *context, struct fuse_conn_info *connection)
{
    const struct gateway *gateway = context;
    unsigned wanted = FUSE_CAP_EXPORT_SUPPORT | FUSE_CAP_DONT_MASK | FUSE_CAP_SPLICE_WRITE;
    if (gateway->shared) {
        wanted |= FUSE_CAP_POSIX_ACL;
    }
    connection->want |= wanted & connection->capable;
    /* The kernel clears set-id bits itself. Locks are its own too, since a file has one node. */
    connection->want &= ~(unsigned)(FUSE_CAP_HANDLE_KILLPRIV | FUSE_CAP_WRITEBACK_CACHE);
    connection->max_read = gateway->max_read;
    connection->max_background = BACKGROUND_MAX;
    if (raise_read_ahead(gateway->device)) {
        connection->max_readahead = READ_AHEAD_KB * 1024;
    }
}

const struct fuse_lowlevel_ops operations = {
    .init = op_init,
    .lookup = op_lookup,
    .forget = op_forget,
    .readlink = op_readlink,
    .getattr = op_getattr,
    .setattr = op_setattr,
    .access = op_access,
    .statfs = op_statfs,
    .mknod = op_mknod,
    .mkdir = op_mkdir,
    .symlink = op_symlink,
    .link = op_link,
    .create = op_create,
    .unlink = op_unlink,
    .rmdir = op_rmdir,
    .rename = op_rename,
    .open = op_open,
    .read = op_read,
    .write = op_write,
    .flush = op_flush,
    .fsync = op_fsync,
    .release = op_release,
    .fallocate = op_fallocate,
    .lseek = op_lseek,
    .opendir = op_opendir,
    .readdir = op_readdir,
    .readdirplus = op_readdirplus,
    .releasedir = op_releasedir,
    .fsyncdir = op_fsyncdir,
    .getxattr = op_getxattr,
    .listxattr = op_listxattr,
    .setxattr = op_setxattr,
    .removexattr = op_removexattr,
};
