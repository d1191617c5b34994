#include "fs/mount/session.h"

#include "fs/backing/log.h"
#include "fs/backing/recovery.h"
#include "fs/cache/cache.h"
#include "fs/file/handle.h"
#include "fs/file/linger.h"
#include "fs/loop/loop.h"
#include "fs/mount/preflight.h"
#include "fs/ops/members.h"
#include "fs/save/expiry.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>

enum {
    ARENAS_MAX = 4,
    MMAP_THRESHOLD = 512 * 1024
};

__attribute__((format(printf, 2, 0))) static void
log_for_fuse(enum fuse_log_level level, const char *format, va_list arguments)
{
    (void)level;
    char line[1024];
    vsnprintf(line, sizeof line, format, arguments);
    size_t length = strlen(line);
    log_line("%.*s", (int)(length - (length > 0 && line[length - 1] == '\n')), line);
}

/* Returns the options for libfuse, which the caller frees, or NULL without memory. */
static char *fuse_option_list(const struct gateway *gateway, const struct options *options)
{
    char fsname[PATH_MAX + sizeof "fsname="];
    snprintf(fsname, sizeof fsname, "fsname=%s", gateway->tree.root_path);
    char max_read[32];
    snprintf(max_read, sizeof max_read, "max_read=%u", options->max_read);
    struct statvfs backing = {0};
    fstatvfs(gateway->tree.root_fd, &backing);

    /* What the backing filesystem forbids stays forbidden, although mount.fuse3 adds dev,suid. */
    const char *const items[] = {
        "subtype=xlatfs",
        max_read,
        options->fuse_options,
        options->debug ? "debug" : NULL,
        options->shared ? "default_permissions" : NULL,
        gateway->read_only ? "ro" : NULL,
        backing.f_flag & ST_NOSUID ? "nosuid" : NULL,
        backing.f_flag & ST_NODEV ? "nodev" : NULL,
        backing.f_flag & ST_NOEXEC ? "noexec" : NULL,
    };
    char *list = NULL;
    bool failed = !options->has_fsname && fuse_opt_add_opt_escaped(&list, fsname) != 0;
    for (size_t i = 0; !failed && i < COUNT_OF(items); i++) {
        failed = items[i] && fuse_opt_add_opt(&list, items[i]) != 0;
    }
    if (failed) {
        free(list);
        return NULL;
    }
    return list;
}

static struct fuse_session *create_session(struct gateway *gateway, const struct options *options)
{
    char *list = fuse_option_list(gateway, options);
    char program[] = "xlatfs";
    char flag[] = "-o";
    char *words[] = {program, flag, list, NULL};
    struct fuse_args arguments = FUSE_ARGS_INIT(3, words);
    const struct fuse_lowlevel_ops handlers =
        gateway->containers.is_enabled ? member_route_operations() : operations;
    struct fuse_session *session =
        list ? fuse_session_new(&arguments, &handlers, sizeof handlers, gateway) : NULL;
    fuse_opt_free_args(&arguments);
    free(list);
    return session;
}

static void prepare_process(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
    /* A limit on file sizes, or a closed log, is to fail one write, not to end the mount. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
#ifdef M_ARENA_MAX
    /* Left alone, glibc keeps the largest buffers that each thread ever freed. */
    mallopt(M_ARENA_MAX, ARENAS_MAX);
    mallopt(M_MMAP_THRESHOLD, MMAP_THRESHOLD);
    mallopt(M_TRIM_THRESHOLD, 4 * MMAP_THRESHOLD);
#endif
}

/* Asks for no attribute, since nobody is serving requests yet. */
static dev_t device_of(const char *mountpoint)
{
    struct statx found;
    bool known = statx(AT_FDCWD, mountpoint, AT_STATX_DONT_SYNC, 0, &found) == 0;
    return known ? makedev(found.stx_dev_major, found.stx_dev_minor) : 0;
}

/* The stopping signals are blocked by now, and a child does not inherit those that are pending. */
static int go_to_background(void)
{
    pid_t child = fork();
    sigset_t pending;
    if (child > 0 && sigpending(&pending) == 0) {
        for (int number = 1; number < SIGRTMIN; number++) {
            if (sigismember(&pending, number) == 1) {
                kill(child, number);
            }
        }
    }
    if (child > 0) {
        _exit(EXIT_SUCCESS);
    }
    int null = child < 0 || setsid() < 0 ? -1 : open("/dev/null", O_RDWR);
    if (null < 0) {
        return -errno;
    }
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        dup2(null, fd);
    }
    if (null > STDERR_FILENO) {
        close(null);
    }
    log_use_syslog();
    return 0;
}

static int run_mounted(struct gateway *gateway, const struct options *options,
                       const char *mountpoint, struct problem *problem)
{
    int result = chdir("/") != 0 ? -errno : options->foreground ? 0 : go_to_background();
    if (result < 0) {
        return problem_system(problem, -result, "cannot go to the background; try -f");
    }
    struct expiry expiry;
    if ((result = expiry_start(&expiry, &gateway->saves)) < 0 ||
        (result = linger_start(&gateway->files)) < 0) {
        expiry_stop(&expiry);
        return problem_system(problem, -result, "cannot start a thread");
    }
    result = loop_run(gateway->session, &options->threads);
    ahead_finish(&gateway->ahead);
    next_file_finish(&gateway->next_file);
    expiry_stop(&expiry);
    linger_stop(&gateway->files);
    /* `umount -f` cuts the connection, and leaves the mount to those who have files open in it. */
    handles_close_all(&gateway->files, result == 0 && gateway->files.handles &&
                                           device_of(mountpoint) != gateway->device);
    expiry_review_all(&gateway->saves);
    return result < 0 ? problem_system(problem, -result, "the connection to the kernel failed") : 0;
}

int session_run(struct gateway *gateway, const struct options *options, struct problem *problem)
{
    char *mountpoint = NULL;
    int result =
        preflight_mountpoint(options->mountpoint, gateway->tree.root_path, &mountpoint, problem);
    if (result == 0) {
        result = preflight_machine(problem);
    }
    if (result < 0) {
        free(mountpoint);
        return result;
    }
    prepare_process();
    const struct cache_setup setup = {*options->cache_dir ? options->cache_dir : NULL,
                                      gateway->tree.root_fd, gateway->tree.root_path, mountpoint};
    struct cache *cache =
        options->has_no_cache ? NULL : cache_create(&setup, &gateway->formats.memo);
    if (!gateway->containers.root) {
        recovery_run(&gateway->files.journals, gateway->read_only);
    }
    if (!options->debug) {
        fuse_set_log_func(log_for_fuse);
    }

    loop_hold_signals();
    struct fuse_session *session = gateway->session = create_session(gateway, options);
    if (!session) {
        result = problem_set(problem, EINVAL, "cannot start a FUSE session with these options");
    } else if (fuse_session_mount(session, mountpoint) != 0) {
        result = problem_set(problem, EPERM,
                             "cannot mount on '%s'; without root that takes fusermount3 (package "
                             "fuse3) and a mount point that you can write to",
                             mountpoint);
    } else {
        gateway->device = device_of(mountpoint);
        result = run_mounted(gateway, options, mountpoint, problem);
        fuse_session_unmount(session);
    }
    if (session) {
        fuse_session_destroy(session);
    }
    gateway->session = NULL;
    cache_destroy(cache);
    free(mountpoint);
    return result;
}
