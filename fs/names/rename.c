#include "fs/names/naming.h"
#include "fs/names/target.h"
#include "fs/names/version_change.h"

#include <stdio.h>
#include <string.h>

/* One end of a rename. */
struct end {
    struct locked_dir locked;
    struct target target;
};

static void end_close(struct end *end)
{
    locked_dir_close(&end->locked);
}

static bool share_set(const struct end *a, const struct end *b)
{
    return a->locked.cached == b->locked.cached && a->target.in_set && b->target.in_set &&
           !strcmp(a->target.set.key, b->target.set.key);
}

static bool makes_versions(const struct target *target)
{
    return target->set.locked->naming->options.versioning && target->exists && target->in_set &&
           !target->versioned;
}

static void settle(const struct target *target)
{
    if (target->in_set) {
        version_set_restore_plain(&target->set);
    }
}

/* Leaves the entry under one name that no number hangs on. A lone plain name is that already. */
static int loosen(struct target *target)
{
    if (!target->in_set ||
        !index_below(locked_dir_index(target->set.locked), target->set.key, UINT_MAX)) {
        return 0;
    }
    int status = version_set_drop_plain(&target->set);
    return status < 0 ? status : target_update(target);
}

/* A directory and a file can change places only where the stored names would suit both. */
static bool suits_any_type(const struct target *target)
{
    const char *stored = target->file.stored;
    enum names_direction direction = target->set.locked->naming->options.direction;
    return direction == NAMES_ASIS ||
           (direction == NAMES_VMS && target->file.number <= 1 &&
            version_of_stored(stored, strlen(stored)).kind == VERSION_NONE);
}

static int exchange(struct end *a, struct end *b)
{
    if (!b->target.exists) {
        return -ENOENT;
    }
    if (target_is_directory(&a->target) != target_is_directory(&b->target) &&
        !(suits_any_type(&a->target) && suits_any_type(&b->target))) {
        return -EINVAL;
    }
    int status = loosen(&a->target);
    if (status == 0 && (status = loosen(&b->target)) == 0) {
        status = locked_dir_rename(&a->locked, a->target.file.stored, &b->locked,
                                   b->target.file.stored, RENAME_EXCHANGE);
    }
    settle(&a->target);
    settle(&b->target);
    return status;
}

static int move(struct end *from, struct end *to)
{
    struct target *source = &from->target;
    bool in_same_set = share_set(from, to);
    int status = in_same_set ? version_set_drop_plain(&source->set) : 0;
    if (status == 0 && source->in_set) {
        status = version_set_detach(&source->set, source->file.number, &source->file);
    }
    if (status == 0) {
        status = target_receive(&to->target, &from->locked, source->file.stored,
                                makes_versions(&to->target), in_same_set);
    }
    settle(source);
    return status;
}

static int rename_found(struct end *from, struct end *to)
{
    bool is_directory = target_is_directory(&from->target);
    if (to->target.exists && is_directory != target_is_directory(&to->target)) {
        return is_directory ? -ENOTDIR : -EISDIR;
    }
    if (to->target.exists &&
        inode_id_equal(inode_id_of(&from->target.file.st), inode_id_of(&to->target.file.st))) {
        return 0;
    }
    return move(from, to);
}

int naming_rename(struct naming *naming, const struct directory *from_dir, const char *from,
                  const struct directory *to_dir, const char *to, const struct name_slot *slot,
                  unsigned flags)
{
    if (flags != 0 && flags != RENAME_NOREPLACE && flags != RENAME_EXCHANGE) {
        return -EINVAL;
    }
    CLEANUP(end_close) struct end source = {0};
    CLEANUP(end_close) struct end destination = {0};
    int status = locked_dir_open(&source.locked, naming, from_dir);
    if (status < 0 || (status = locked_dir_open(&destination.locked, naming, to_dir)) < 0 ||
        (status = target_find(&source.locked, from, &source.target)) < 0) {
        return status;
    }
    status = target_resolve(&destination.locked, to, slot, target_is_directory(&source.target),
                            &destination.target);
    if (status < 0) {
        return status;
    }
    if (flags == RENAME_EXCHANGE) {
        return exchange(&source, &destination);
    }
    return flags && destination.target.exists ? -EEXIST : rename_found(&source, &destination);
}
