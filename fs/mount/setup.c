#include "fs/mount/setup.h"

#include "fs/backing/log.h"
#include "fs/backing/temporary.h"
#include "fs/file/file_cache.h"
#include "fs/loop/workers.h"
#include "fs/mount/preflight.h"
#include "fs/ops/ops.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/cpus.h"
#include "xlat/simd/simd.h"

#include <fcntl.h>
#include <fuse_lowlevel.h>
#include <libgen.h>
#include <sys/statvfs.h>

/* An NFS client may come back with any node that it ever saw, and NFS needs allow_other. */
enum {
    FORGOTTEN_MAX_PRIVATE = 1 << 14,
    FORGOTTEN_MAX_SHARED = 1 << 22
};

static void on_linked(void *context, const struct directory *dir, const char *stored,
                      const struct stat *st)
{
    struct gateway *gateway = context;
    nodes_linked(&gateway->tree.nodes, dir->owner, stored, st);
}

static void on_unlinked(void *context, const struct directory *dir, const char *stored,
                        const struct stat *st)
{
    struct gateway *gateway = context;
    nodes_unlinked(&gateway->tree.nodes, dir->owner, stored, st);
}

static bool is_private(const char *stored)
{
    return private_name_is(stored, TEMPORARY_PREFIX) || private_name_is(stored, JOURNAL_PREFIX);
}

static void on_private(void *context, int dir_fd, const char *stored)
{
    const struct gateway *gateway = context;
    if (!gateway->read_only) {
        temporary_clear_leftover(dir_fd, stored);
    }
}

static void on_log(void *context, const char *text)
{
    (void)context;
    log_line("%s", text);
}

static void expire_attributes(void *context, const struct node *node)
{
    const struct gateway *gateway = context;
    if (gateway->session) {
        /* A negative offset leaves the pages alone, and so takes no lock that a caller holds. */
        fuse_lowlevel_notify_inval_inode(gateway->session, node->id, -1, 0);
    }
}

static bool offer_pages(void *context, const struct node *node, void *data, size_t size)
{
    const struct gateway *gateway = context;
    struct fuse_bufvec source = FUSE_BUFVEC_INIT(size);
    source.buf[0].mem = data;
    return fuse_lowlevel_notify_store(gateway->session, node->id, 0, &source, FUSE_BUF_NO_SPLICE) ==
           0;
}

static int open_backing(struct gateway *gateway, const struct options *options, struct stat *root,
                        bool *is_file, struct problem *problem)
{
    const char *path = options->backing;
    gateway->tree.root_path = realpath(path, NULL);
    *is_file = gateway->tree.root_path && stat(path, root) == 0 && S_ISREG(root->st_mode);
    /* The directory of a container serves only to describe its filesystem. */
    char *directory = gateway->tree.root_path ? strdup(gateway->tree.root_path) : NULL;
    if (directory) {
        gateway->tree.root_fd =
            open(*is_file ? dirname(directory) : directory, O_PATH | O_DIRECTORY | O_CLOEXEC);
    }
    free(directory);
    struct statvfs filesystem;
    if (gateway->tree.root_fd < 0 || fstatat(gateway->tree.root_fd, ".", root, 0) != 0 ||
        fstatvfs(gateway->tree.root_fd, &filesystem) != 0) {
        return preflight_refuse_directory("backing directory", path, errno, problem);
    }
    gateway->read_only = options->read_only || *is_file || (filesystem.f_flag & ST_RDONLY);
    return 0;
}

static int load_policy(struct gateway *gateway, const struct options *options,
                       struct problem *problem)
{
    int result = policy_create(&options->settings, *options->rules ? options->rules : NULL,
                               &gateway->formats.policy, problem);
    for (size_t i = 0; result == 0 && policy_warning(gateway->formats.policy, i); i++) {
        log_line("warning: %s", policy_warning(gateway->formats.policy, i));
    }
    return result;
}

int gateway_init(struct gateway *gateway, const struct options *options, struct problem *problem)
{
    *gateway = (struct gateway){
        .shared = options->shared,
        .acts_as_caller = options->shared && geteuid() == 0,
        .max_read = options->max_read,
        .attr_timeout = options->attr_timeout,
        .formats.tags = options->tags,
        .formats.has_rules = *options->rules,
        .formats.lock = PTHREAD_MUTEX_INITIALIZER,
        .tree.root_fd = -1,
        .tree.names = options->naming,
        .tree.lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
        .tree.nodes.lock = PTHREAD_MUTEX_INITIALIZER,
        .files.tree = &gateway->tree,
        .files.formats = &gateway->formats,
        .files.kernel = {expire_attributes, offer_pages, workers_step_aside, workers_step_back,
                         gateway},
        .files.cpu_count = cpu_count(),
        .files.linger = options->linger,
        .files.commits = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
        .files.lock = PTHREAD_MUTEX_INITIALIZER,
        .ahead = {&gateway->files, &gateway->containers, PTHREAD_MUTEX_INITIALIZER,
                  .changed = PTHREAD_COND_INITIALIZER},
        .next_file = {&gateway->files, &gateway->containers, .lock = PTHREAD_MUTEX_INITIALIZER},
        .entry_cache = {&gateway->tree.names, options->entry_timeout, PTHREAD_MUTEX_INITIALIZER, 0},
        .history.lock = PTHREAD_MUTEX_INITIALIZER,
        .directories.lock = PTHREAD_MUTEX_INITIALIZER,
        .saves.files = &gateway->files,
        .saves.tree = &gateway->tree,
        .saves.formats = &gateway->formats,
        .saves.moves = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
        .saves.tombstones.lock = PTHREAD_MUTEX_INITIALIZER,
        .saves.tombstones.changed = PTHREAD_COND_INITIALIZER,
        .saves.tombstones.watching = PTHREAD_COND_INITIALIZER,
    };
    struct stat root;
    bool is_file = false;
    int result = simd_check(problem);
    if (result == 0) {
        result = load_policy(gateway, options, problem);
    }
    if (result == 0) {
        result = open_backing(gateway, options, &root, &is_file, problem);
    }
    if (result < 0) {
        return result;
    }
    const struct naming_hooks hooks = {on_linked,  on_unlinked, is_private,
                                       on_private, on_log,      gateway};
    result = nodes_init(&gateway->tree.nodes, &root,
                        options->shared ? FORGOTTEN_MAX_SHARED : FORGOTTEN_MAX_PRIVATE);
    if (result == 0) {
        result =
            journals_init(&gateway->files.journals, gateway->tree.root_fd, gateway->tree.root_path);
    }
    if (result == 0) {
        result =
            naming_create(&options->naming, &hooks, gateway->tree.root_fd, &gateway->tree.naming);
        gateway->formats.naming = gateway->tree.naming;
    }
    if (result < 0) {
        return problem_system(problem, -result, "%s", options->backing);
    }
    result =
        containers_init(&gateway->containers, &gateway->tree, &gateway->formats, is_file, problem);
    gateway->containers.step_aside = workers_step_aside;
    gateway->containers.step_back = workers_step_back;
    return result;
}

void gateway_finish(struct gateway *gateway)
{
    files_finish(&gateway->files);
    open_directories_finish(&gateway->directories);
    containers_finish(&gateway->containers);
    tombstones_finish(&gateway->saves.tombstones);
    nodes_finish(&gateway->tree.nodes);
    naming_destroy(gateway->tree.naming);
    journals_finish(&gateway->files.journals);
    formats_finish(&gateway->formats);
    cleanup_fd(&gateway->tree.root_fd);
    free(gateway->tree.root_path);
}
