#include "fs/ops/gateway.h"

#include "fs/backing/temporary.h"
#include "fs/backing/log.h"
#include "fs/mount/preflight.h"
#include "xlat/base/cleanup.h"
#include "xlat/simd/simd.h"

#include <fcntl.h>
#include <fuse_lowlevel.h>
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
    nodes_linked(&gateway->nodes, dir->owner, stored, st);
}

static void on_unlinked(void *context, const struct directory *dir, const char *stored,
                        const struct stat *st)
{
    struct gateway *gateway = context;
    nodes_unlinked(&gateway->nodes, dir->owner, stored, st);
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

static int open_backing(struct gateway *gateway, struct stat *root, struct problem *problem)
{
    const char *path = gateway->options->backing;
    gateway->backing_path = realpath(path, NULL);
    if (gateway->backing_path) {
        gateway->root_fd = open(gateway->backing_path, O_PATH | O_DIRECTORY | O_CLOEXEC);
    }
    struct statvfs filesystem;
    if (gateway->root_fd < 0 || fstatat(gateway->root_fd, ".", root, 0) != 0 ||
        fstatvfs(gateway->root_fd, &filesystem) != 0) {
        return preflight_refuse_directory("backing directory", path, errno, problem);
    }
    gateway->read_only = gateway->options->read_only || (filesystem.f_flag & ST_RDONLY);
    return 0;
}

static int load_policy(struct gateway *gateway, struct problem *problem)
{
    const struct options *options = gateway->options;
    int result = policy_create(&options->settings, *options->rules ? options->rules : NULL,
                               &gateway->policy, problem);
    for (size_t i = 0; result == 0 && policy_warning(gateway->policy, i); i++) {
        log_line("warning: %s", policy_warning(gateway->policy, i));
    }
    return result;
}

int gateway_init(struct gateway *gateway, const struct options *options, struct problem *problem)
{
    *gateway = (struct gateway){
        .options = options,
        .root_fd = -1,
        .acts_as_caller = options->shared && geteuid() == 0,
        .tree = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
        .moves = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
        .commits = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
        .nodes.lock = PTHREAD_MUTEX_INITIALIZER,
        .files.lock = PTHREAD_MUTEX_INITIALIZER,
        .spellings.lock = PTHREAD_MUTEX_INITIALIZER,
        .intents.lock = PTHREAD_MUTEX_INITIALIZER,
        .directories.lock = PTHREAD_MUTEX_INITIALIZER,
        .recent.lock = PTHREAD_MUTEX_INITIALIZER,
    };
    struct stat root;
    int result = simd_check(problem);
    if (result == 0) {
        result = load_policy(gateway, problem);
    }
    if (result == 0) {
        result = open_backing(gateway, &root, problem);
    }
    if (result < 0) {
        return result;
    }
    const struct naming_hooks hooks = {on_linked,  on_unlinked, is_private,
                                       on_private, on_log,      gateway};
    result = nodes_init(&gateway->nodes, &root,
                        options->shared ? FORGOTTEN_MAX_SHARED : FORGOTTEN_MAX_PRIVATE);
    if (result == 0) {
        result = journals_init(&gateway->journals, gateway->root_fd, gateway->backing_path);
    }
    if (result == 0) {
        result = naming_create(&options->naming, &hooks, gateway->root_fd, &gateway->naming);
    }
    return result < 0 ? problem_system(problem, -result, "%s", options->backing) : 0;
}

void gateway_finish(struct gateway *gateway)
{
    files_finish(gateway);
    open_directories_finish(&gateway->directories);
    recent_finish(&gateway->recent);
    nodes_finish(&gateway->nodes);
    naming_destroy(gateway->naming);
    journals_finish(&gateway->journals);
    policy_destroy(gateway->policy);
    cleanup_fd(&gateway->root_fd);
    free(gateway->backing_path);
}

void gateway_expire_attributes(struct gateway *gateway, const struct node *node)
{
    if (gateway->session) {
        /* A negative offset leaves the pages alone, and so takes no lock that a caller holds. */
        fuse_lowlevel_notify_inval_inode(gateway->session, node->id, -1, 0);
    }
}

bool gateway_offer_pages(struct gateway *gateway, const struct node *node, void *data, size_t size)
{
    struct fuse_bufvec source = FUSE_BUFVEC_INIT(size);
    source.buf[0].mem = data;
    return fuse_lowlevel_notify_store(gateway->session, node->id, 0, &source, FUSE_BUF_NO_SPLICE) ==
           0;
}
