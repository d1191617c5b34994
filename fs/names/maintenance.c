#include "fs/names/maintenance.h"

#include "fs/names/version_set.h"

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

int upkeep_create(enum names_direction direction, enum names_scheme scheme, struct naming **naming)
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

bool upkeep_looks_like_vms(struct naming *naming, const struct directory *dir)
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
static bool has_case_rival(const struct place *place, const struct scanned *entry)
{
    const struct naming *naming = place->naming;
    const struct index *index = place_index(place);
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

int upkeep_check(struct naming *naming, const struct directory *dir, flaw_fn *report, void *context)
{
    AUTO_PLACE struct place place = {0};
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = place_open_scanning(&place, naming, dir, &scan);
    struct scanned entry;
    for (size_t cursor = 0; status == 0 && scan_next(&scan, &cursor, &entry);) {
        char shown[NAME_SIZE];
        switch (naming->direction->show(&place, entry.stored, entry.type == DT_DIR, shown)) {
        case SIGHT_HIDDEN:
            report(context, entry.stored, FLAW_HIDDEN);
            break;
        case SIGHT_UNDECODABLE:
            report(context, entry.stored, FLAW_UNDECODABLE);
            break;
        case SIGHT_COLLIDING:
            report(context, entry.stored, FLAW_COLLIDING);
            break;
        case SIGHT_SHOWN:
            if (has_case_rival(&place, &entry)) {
                report(context, entry.stored, FLAW_CASE);
            }
            break;
        case SIGHT_NONE:
            break;
        }
    }
    return status;
}

static int purge_family(struct place *place, const char *key, const struct purge *purge)
{
    struct family family;
    family_init(&family, place, key);
    unsigned newest = 0;
    unsigned kept = 0;
    int status = family_newest(&family, &newest);
    if (status < 0 || (status = family_oldest_kept(&family, purge->keep, &kept)) < 0) {
        return status;
    }
    const struct index_entry *old = index_above(place_index(place), key, 0);
    /* A plain name moves to the newest version, but a family without one is not given one. */
    struct plain plain;
    bool keeps_plain = !purge->dry_run && old && old->version < kept &&
                       family_read_plain(&family, &plain) == 0 && plain.state != PLAIN_ABSENT;
    while (old && old->version < kept) {
        char stored[NAME_SIZE];
        unsigned number = old->version;
        name_copy(stored, old->stored);
        purge->report(purge->context, stored, purge->dry_run ? 0 : family_remove(&family, number));
        old = index_above(place_index(place), key, number);
    }
    if (keeps_plain) {
        family_settle(&family);
    }
    return newest ? 0 : -ENOENT;
}

static int purge_all(struct place *place, const struct scan *scan, const struct purge *purge)
{
    int result = 0;
    struct scanned entry;
    for (size_t cursor = 0; scan_next(scan, &cursor, &entry);) {
        struct index_key key;
        place->naming->direction->classify(place->naming, entry.stored, entry.type == DT_DIR, &key);
        /* Each family is met once, at its highest number. */
        if (key.version && !index_above(place_index(place), key.name, key.version)) {
            int status = purge_family(place, key.name, purge);
            result = status < 0 && status != -ENOENT ? status : result;
        }
    }
    return result;
}

int upkeep_purge(struct naming *naming, const struct directory *dir, const char *stored,
                 const struct purge *purge)
{
    AUTO_PLACE struct place place = {0};
    if (stored) {
        struct index_key key;
        naming->direction->classify(naming, stored, false, &key);
        int status = strlen(stored) > NAME_MAX ? -ENAMETOOLONG : place_open(&place, naming, dir);
        return status < 0 ? status : purge_family(&place, key.name, purge);
    }
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = place_open_scanning(&place, naming, dir, &scan);
    return status < 0 ? status : purge_all(&place, &scan, purge);
}
