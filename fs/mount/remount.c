#include "fs/mount/remount.h"

#include "fs/backing/recovery.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <mntent.h>
#include <stdio.h>
#include <sys/mount.h>

/* The flags of the topmost mount at `path`, which a remount would otherwise clear. */
static bool find_flags(const char *path, unsigned long *flags)
{
    static const struct {
        const char *name;
        unsigned long flag;
    } kept[] = {
        {"nosuid", MS_NOSUID},
        {"nodev", MS_NODEV},
        {"noexec", MS_NOEXEC},
        {"sync", MS_SYNCHRONOUS},
    };
    bool is_ours = false;
    FILE *mounts = setmntent("/proc/self/mounts", "re");
    for (const struct mntent *entry; mounts && (entry = getmntent(mounts));) {
        if (!strcmp(entry->mnt_dir, path)) {
            is_ours = !strcmp(entry->mnt_type, "fuse.xlatfs");
            *flags = 0;
            for (size_t i = 0; i < COUNT_OF(kept); i++) {
                *flags |= hasmntopt(entry, kept[i].name) ? kept[i].flag : 0;
            }
        }
    }
    if (mounts) {
        endmntent(mounts);
    }
    return is_ours;
}

/* A read-only mount has left what a crash tore. */
static void recover(const char *backing)
{
    AUTO_FREE char *path = realpath(backing, NULL);
    AUTO_CLOSE int fd = path ? open(path, O_PATH | O_DIRECTORY | O_CLOEXEC) : -1;
    struct journals journals;
    if (fd >= 0 && journals_init(&journals, fd, path) == 0) {
        recovery_run(&journals, false);
        journals_finish(&journals);
    }
}

int remount(const struct options *options, struct problem *problem)
{
    AUTO_FREE char *path = realpath(options->mountpoint, NULL);
    unsigned long flags = 0;
    if (!path || !find_flags(path, &flags)) {
        return problem_set(problem, EINVAL, "'%s' is not an xlatfs mount; leave out 'remount'",
                           options->mountpoint);
    }
    if (!options->read_only) {
        recover(options->backing);
    }
    if (mount(NULL, path, NULL, MS_REMOUNT | flags | (options->read_only ? MS_RDONLY : 0), NULL) ==
        0) {
        return 0;
    }
    return problem_system(
        problem, errno,
        "cannot remount '%s'; that takes root, and for 'ro' no file open for writing", path);
}
