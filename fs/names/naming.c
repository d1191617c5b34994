#include "fs/names/naming.h"

#include "fs/names/target.h"
#include "fs/names/version_change.h"

#include <search.h>
#include <string.h>

int naming_create(const struct naming_options *options, const struct naming_hooks *hooks,
                  int root_fd, struct naming **naming)
{
    static const struct direction *const directions[] = {
        [NAMES_VMS] = &direction_vms,
        [NAMES_UNIX] = &direction_unix,
        [NAMES_ASIS] = &direction_asis,
    };
    *naming = NULL;
    struct stat root;
    if (fstat(root_fd, &root) < 0) {
        return -errno;
    }
    /* `plain` drops case, so two stored UNIX names could get one shown name. */
    if (options->direction == NAMES_VMS && options->scheme == NAMES_PLAIN) {
        return -EINVAL;
    }
    struct naming *made = malloc(sizeof *made);
    if (!made) {
        return -ENOMEM;
    }
    *made = (struct naming){
        .options = *options,
        .hooks = *hooks,
        .direction = directions[options->direction],
        .scheme = name_schemes[options->scheme],
        .root = inode_id_of(&root),
    };
    if (made->direction->classify && index_cache_create(hooks->is_private, &made->cache) < 0) {
        naming_destroy(made);
        return -ENOMEM;
    }
    *naming = made;
    return 0;
}

void naming_destroy(struct naming *naming)
{
    if (naming) {
        tdestroy(naming->made_overlong, free);
        index_cache_destroy(naming->cache);
        free(naming);
    }
}

int naming_lookup(struct naming *naming, const struct directory *dir, const char *shown,
                  struct match *match)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status == 0 && (status = target_find(&locked, shown, &target)) == 0) {
        target_describe(&target, shown, match);
    }
    return status;
}

void naming_lookup_each(struct naming *naming, const struct directory *dir,
                        const char *const shown[], size_t count, struct match matches[],
                        bool found[])
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    bool opened = locked_dir_open(&locked, naming, dir) == 0;
    for (size_t i = 0; i < count; i++) {
        struct target target;
        found[i] = opened && target_find(&locked, shown[i], &target) == 0;
        if (found[i]) {
            target_describe(&target, shown[i], &matches[i]);
        }
    }
}

bool naming_slot_is_free(struct naming *naming, const struct directory *dir,
                         const struct name_slot *slot, bool or_newer)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    unsigned newest = 0;
    return locked_dir_open(&locked, naming, dir) == 0 &&
           target_resolve(&locked, "", slot, false, &target) == 0 && !target.exists &&
           (!or_newer || !target.in_set ||
            (version_set_newest(&target.set, &newest) == 0 && newest < slot->number));
}

int naming_predict(struct naming *naming, const struct directory *dir, const char *shown,
                   const struct name_slot *slot, bool is_directory, char stored[NAME_SIZE])
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status == 0 &&
        (status = target_resolve(&locked, shown, slot, is_directory, &target)) == 0) {
        name_copy(stored, target.file.stored);
    }
    return status;
}

int naming_check_next_version(struct naming *naming, const struct directory *dir,
                              const char *stored)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status < 0 || (status = target_of_stored(&locked, stored, &target)) < 0 || !target.in_set) {
        return status;
    }
    unsigned newest = 0;
    char next[NAME_SIZE];
    status = version_set_newest(&target.set, &newest);
    return status < 0 ? status : version_set_numbered_name(&target.set, newest + 1, next);
}

nlink_t naming_link_count(struct naming *naming, const struct directory *dir, const char *stored,
                          const struct stat *st)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    if (st->st_nlink < 2 || S_ISDIR(st->st_mode) || !naming->cache ||
        locked_dir_open(&locked, naming, dir) < 0) {
        return st->st_nlink;
    }
    struct index_key key;
    struct version_set set;
    struct plain_name plain;
    naming->direction->classify(naming, stored, false, &key);
    version_set_init(&set, &locked, key.name);
    bool is_pinned = version_set_read_plain(&set, &plain) == 0 && plain.state == PLAIN_PINNED &&
                     plain.st.st_ino == st->st_ino;
    return st->st_nlink - is_pinned;
}

void naming_bare_names(const struct naming *naming, const char *stored, bool is_directory,
                       char bare[NAME_SIZE], char unix_name[NAME_SIZE])
{
    size_t length = strlen(stored);
    bool is_vms_tree = naming->options.direction == NAMES_UNIX;
    if (!is_directory || is_vms_tree) {
        length = version_of_stored(stored, length).start;
    }
    if (is_directory && is_vms_tree && length > NAME_DIR_LENGTH &&
        scheme_ends_in_dir(stored, length)) {
        length -= NAME_DIR_LENGTH;
    }
    name_copy_part(bare, stored, length);
    name_copy(unix_name, bare);
    struct index_key key;
    if (is_vms_tree && naming->direction->classify(naming, stored, is_directory, &key) &&
        key.name[0] != KEY_UNDECODABLE) {
        name_copy(unix_name, key.name);
    }
}

int naming_make(struct naming *naming, const struct directory *dir, const char *shown,
                const struct name_slot *slot, bool is_directory, make_fn *make, void *context,
                struct match *match)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status < 0 || (status = target_resolve(&locked, shown, slot, is_directory, &target)) < 0) {
        return status;
    }
    status = target.exists ? -EEXIST : target_make(&target, make, context);
    if (status == 0) {
        target_describe(&target, shown, match);
    }
    return status;
}

int naming_remove(struct naming *naming, const struct directory *dir, const char *shown,
                  bool is_directory)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status < 0 || (status = target_find(&locked, shown, &target)) < 0) {
        return status;
    }
    return target_remove(&target, is_directory);
}

int naming_remove_stored(struct naming *naming, const struct directory *dir, const char *stored)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status < 0 || (status = target_of_stored(&locked, stored, &target)) < 0) {
        return status;
    }
    return target_remove(&target, false);
}

int naming_remove_slot(struct naming *naming, const struct directory *dir,
                       const struct name_slot *slot)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status < 0 || (status = target_resolve(&locked, "", slot, false, &target)) < 0) {
        return status;
    }
    return target.exists ? target_remove(&target, false) : -ENOENT;
}

void naming_prune(struct naming *naming, const struct directory *dir, const char *stored)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    if (locked_dir_open(&locked, naming, dir) == 0 &&
        target_of_stored(&locked, stored, &target) == 0 && target.in_set) {
        version_set_prune(&target.set);
    }
}

int naming_replace(struct naming *naming, const struct directory *dir, const char *stored,
                   const char *temporary, bool next_version, char result[NAME_SIZE])
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    struct target target;
    int status = locked_dir_open(&locked, naming, dir);
    if (status < 0 || (status = target_of_stored(&locked, stored, &target)) < 0) {
        return status;
    }
    status = target_receive(&target, &locked, temporary, next_version, false);
    if (status == 0) {
        name_copy(result, target.file.stored);
    }
    return status;
}
