/* What sort of filesystem holds a file. */
#pragma once

#include "xlat/base/cleanup.h"

#include <linux/magic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/vfs.h>

/* The kernel's headers name it only in newer versions than RHEL 9 has. */
#ifndef FUSE_SUPER_MAGIC
#define FUSE_SUPER_MAGIC 0x65735546
#endif

enum {
    ZFS_MAGIC = 0x2FC12FC1
};

/* Whether only this machine changes it, and an open file there needs no name. */
static inline bool filesystem_is_local(int fd)
{
    static const uint32_t local[] = {
        EXT4_SUPER_MAGIC,  XFS_SUPER_MAGIC,       BTRFS_SUPER_MAGIC, F2FS_SUPER_MAGIC,
        TMPFS_MAGIC,       RAMFS_MAGIC,           MSDOS_SUPER_MAGIC, SQUASHFS_MAGIC,
        ISOFS_SUPER_MAGIC, OVERLAYFS_SUPER_MAGIC, ZFS_MAGIC,
    };
    struct statfs filesystem;
    if (fstatfs(fd, &filesystem) < 0) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(local); i++) {
        if ((uint32_t)filesystem.f_type == local[i]) {
            return true;
        }
    }
    return false;
}
