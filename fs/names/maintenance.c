#include "fs/names/maintenance.h"

#include "fs/names/version_change.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>

static void ignore_change(void *context, const struct directory *dir, const char *stored,
                          const struct stat *st)
{
    (void)context;
    (void)dir;
    (void)stored;
    (void)st;
}

static bool nothing_is_private(const char *stored)
{
    (void)stored;
    return false;
}

int maintenance_create(enum names_direction direction, enum names_scheme scheme,
                       struct naming **naming)
{
    const struct naming_options options = {.direction = direction, .scheme = scheme};
    const struct naming_hooks hooks = {
        .linked = ignore_change, .unlinked = ignore_change, .is_private = nothing_is_private};
    AUTO_CLOSE int root = open("/", O_PATH | O_CLOEXEC);
    return root < 0 ? -errno : naming_create(&options, &hooks, root, naming);
}

static bool looks_native(const struct name_scheme *scheme, const char *stored)
{
    bool suits_case = scheme->ignores_case || !strpbrk(stored, "abcdefghijklmnopqrstuvwxyz");
    return suits_case && strchr(stored, '.') &&
           version_of_stored(stored, strlen(stored)).kind != VERSION_NONE;
}

/* Whether this is `file;N` beside a plain `file`, as in a UNIX tree with versions. */
static bool has_plain_name(const struct directory *dir, const char *stored)
{
    char plain[NAME_SIZE];
    struct stat st;
    name_copy_part(plain, stored, version_of_stored(stored, strlen(stored)).start);
    return fstatat(dir->fd, plain, &st, AT_SYMLINK_NOFOLLOW) == 0;
}

bool maintenance_looks_like_vms(struct naming *naming, const struct directory *dir)
{
    CLEANUP(scan_finish) struct scan scan = {0};
    scan_init(&scan, dir->fd, &naming->hooks, false);
    size_t files = 0;
    size_t native = 0;
    struct scanned entry;
    for (size_t cursor = 0; scan_next(&scan, &cursor, &entry);) {
        bool is_native = looks_native(naming->scheme, entry.stored);
        if (!is_native || !has_plain_name(dir, entry.stored)) {
            files += entry.type != DT_DIR;
            native += is_native;
        }
    }
    return native > 0 && 2 * native >= files;
}

/* Whether an entry of the same type has this one's name in another case. */
static bool has_case_rival(const struct locked_dir *locked, const struct scanned *entry)
{
    const struct naming *naming = locked->naming;
    const struct index *index = locked_dir_index(locked);
    struct index_key key;
    naming->direction->classify(naming, entry->stored, entry->type == DT_DIR, &key);
    char rival[KEY_SIZE] = "";
    while (naming->scheme->ignores_case && index_next_spelling(index, key.name, rival)) {
        bool is_same_type = index_at(index, rival, key.is_directory, 0) ||
                            (!key.is_directory && index_above(index, rival, 0));
        if (is_same_type && strcmp(rival, key.name) != 0) {
            return true;
        }
    }
    return false;
}

int maintenance_check(struct naming *naming, const struct directory *dir, flaw_fn *report,
                      void *context)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = locked_dir_open_scanning(&locked, naming, dir, &scan);
    struct scanned entry;
    for (size_t cursor = 0; status == 0 && scan_next(&scan, &cursor, &entry);) {
        char shown[NAME_SIZE];
        switch (naming->direction->show(&locked, entry.stored, entry.type == DT_DIR, shown)) {
        case VISIBILITY_HIDDEN:
            report(context, entry.stored, FLAW_HIDDEN);
            break;
        case VISIBILITY_UNDECODABLE:
            report(context, entry.stored, FLAW_UNDECODABLE);
            break;
        case VISIBILITY_COLLIDING:
            report(context, entry.stored, FLAW_COLLIDING);
            break;
        case VISIBILITY_SHOWN:
            if (has_case_rival(&locked, &entry)) {
                report(context, entry.stored, FLAW_CASE);
            }
            break;
        case VISIBILITY_NONE:
            break;
        }
    }
    return status;
}

static int purge_set(struct locked_dir *locked, const char *key, const struct purge *purge)
{
    struct version_set set;
    version_set_init(&set, locked, key);
    unsigned newest = 0;
    unsigned kept = 0;
    int status = version_set_newest(&set, &newest);
    if (status < 0 || (status = version_set_oldest_kept(&set, purge->keep, &kept)) < 0) {
        return status;
    }
    const struct index_entry *old = index_above(locked_dir_index(locked), key, 0);
    /* A plain name moves to the newest version, but a version set without one is not given one. */
    struct plain_name plain;
    bool keeps_plain = !purge->dry_run && old && old->version < kept &&
                       version_set_read_plain(&set, &plain) == 0 && plain.state != PLAIN_ABSENT;
    while (old && old->version < kept) {
        char stored[NAME_SIZE];
        unsigned number = old->version;
        name_copy(stored, old->stored);
        purge->report(purge->context, stored,
                      purge->dry_run ? 0 : version_set_remove(&set, number));
        old = index_above(locked_dir_index(locked), key, number);
    }
    if (keeps_plain) {
        version_set_restore_plain(&set);
    }
    return newest ? 0 : -ENOENT;
}

static int purge_all(struct locked_dir *locked, const struct scan *scan, const struct purge *purge)
{
    int result = 0;
    struct scanned entry;
    for (size_t cursor = 0; scan_next(scan, &cursor, &entry);) {
        struct index_key key;
        locked->naming->direction->classify(locked->naming, entry.stored, entry.type == DT_DIR,
                                            &key);
        /* Each version set is met once, at its highest number. */
        if (key.version && !index_above(locked_dir_index(locked), key.name, key.version)) {
            int status = purge_set(locked, key.name, purge);
            result = status < 0 && status != -ENOENT ? status : result;
        }
    }
    return result;
}

int maintenance_purge(struct naming *naming, const struct directory *dir, const char *stored,
                      const struct purge *purge)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    if (stored) {
        struct index_key key;
        naming->direction->classify(naming, stored, false, &key);
        int status =
            strlen(stored) > NAME_MAX ? -ENAMETOOLONG : locked_dir_open(&locked, naming, dir);
        return status < 0 ? status : purge_set(&locked, key.name, purge);
    }
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = locked_dir_open_scanning(&locked, naming, dir, &scan);
    return status < 0 ? status : purge_all(&locked, &scan, purge);
}
