#include "fs/mount/preflight.h"

#include "fs/backing/path.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"

#include <dirent.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum {
    TYPO_DISTANCE_MAX = 2
};

/* Finds a directory beside the missing `path` whose name is nearly the same. */
static bool find_near_directory(const char *path, char *out, size_t size)
{
    char parent_buffer[PATH_MAX];
    char name_buffer[PATH_MAX];
    snprintf(parent_buffer, sizeof parent_buffer, "%s", path);
    snprintf(name_buffer, sizeof name_buffer, "%s", path);
    const char *parent = dirname(parent_buffer);
    const char *name = basename(name_buffer);
    DIR *dir = opendir(parent);
    size_t best = TYPO_DISTANCE_MAX + 1;
    for (const struct dirent *entry; dir && (entry = readdir(dir));) {
        struct suggestion near = {.typed = name};
        suggestion_offer(&near, entry->d_name);
        if (entry->d_type == DT_DIR && entry->d_name[0] != '.' && near.distance < best) {
            best = near.distance;
            snprintf(out, size, "%s/%s", parent, entry->d_name);
        }
    }
    if (dir) {
        closedir(dir);
    }
    return best <= TYPO_DISTANCE_MAX;
}

int preflight_refuse_directory(const char *role, const char *path, int code,
                               struct problem *problem)
{
    char near[PATH_MAX + NAME_MAX + 1];
    if (code == ENOENT && find_near_directory(path, near, sizeof near)) {
        return problem_set(problem, code, "%s '%s': no such directory; did you mean '%s'?", role,
                           path, near);
    }
    if (code == ENOENT) {
        return problem_set(problem, code, "%s '%s': no such directory; check the path, or make it",
                           role, path);
    }
    if (code == ENOTCONN) {
        return problem_set(problem, code, "%s '%s': a dead mount is here; run 'fusermount3 -u %s'",
                           role, path, path);
    }
    return problem_system(problem, code, "%s '%s'", role, path);
}

int preflight_mountpoint(const char *path, const char *backing_path, char **absolute,
                         struct problem *problem)
{
    struct stat st;
    *absolute = stat(path, &st) == 0 ? realpath(path, NULL) : NULL;
    if (!*absolute || !S_ISDIR(st.st_mode)) {
        return preflight_refuse_directory("mount point", path, *absolute ? ENOTDIR : errno,
                                          problem);
    }
    if (path_is_within(*absolute, backing_path) && strcmp(*absolute, backing_path) != 0) {
        return problem_set(problem, ELOOP,
                           "mount point '%s' is inside the backing directory, so the mount would "
                           "contain itself; choose one outside it",
                           path);
    }
    return 0;
}

int preflight_machine(struct problem *problem)
{
    if (access("/proc/self/fd", X_OK) != 0) {
        return problem_set(problem, ENOENT, "/proc is not mounted; run 'mount -t proc proc /proc'");
    }
    AUTO_CLOSE int fd = open("/dev/fuse", O_RDWR | O_CLOEXEC);
    if (fd >= 0) {
        return 0;
    }
    if (errno == EACCES || errno == EPERM) {
        return problem_set(problem, errno,
                           "/dev/fuse is closed to this user; have root run 'chmod 666 /dev/fuse', "
                           "or start the container with '--device /dev/fuse --cap-add SYS_ADMIN'");
    }
    if (errno == ENOENT || errno == ENODEV || errno == ENXIO) {
        return problem_set(problem, errno,
                           "/dev/fuse is missing; have root run 'modprobe fuse', or start the "
                           "container with '--device /dev/fuse --cap-add SYS_ADMIN'");
    }
    return problem_system(problem, errno, "/dev/fuse");
}
