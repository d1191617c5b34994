#include "fs/names/target.h"

#include "fs/names/version_change.h"

#include <stdio.h>
#include <string.h>

int target_invent_alone(struct locked_dir *locked, const char *stored, struct target *target)
{
    name_copy(target->file.stored, stored);
    target->file.number = 0;
    target->set.locked = locked;
    target->exists = target->in_set = target->versioned = false;
    return 0;
}

int target_find_alone(struct locked_dir *locked, const char *stored, struct target *target)
{
    target_invent_alone(locked, stored, target);
    int status = locked_dir_stat(locked, stored, &target->file.st);
    target->exists = status == 0;
    /* It has no version set in which a save could make the next version. */
    target->versioned = locked->cached && target->exists && !target_is_directory(target);
    return status;
}

int target_find_version(struct locked_dir *locked, const char *key, struct version version,
                        struct target *target)
{
    version_set_init(&target->set, locked, key);
    int status = version_set_pick(&target->set, version, &target->file);
    target->exists = status == 0;
    target->in_set = true;
    target->versioned = version_is_specific(version);
    return status;
}

int target_find_any_case(struct locked_dir *locked, const char *key, struct version version,
                         target_finder *find, struct target *target)
{
    char spelling[KEY_SIZE];
    spelling[0] = '\0';
    int status = -ENOENT;
    while (status == -ENOENT && locked->naming->scheme->ignores_case &&
           index_next_spelling(locked_dir_index(locked), key, spelling)) {
        if (strcmp(spelling, key) != 0) {
            status = find(locked, spelling, version, target);
        }
    }
    return status;
}

int target_invent_version(struct locked_dir *locked, const char *key, struct version version,
                          struct target *target)
{
    if (version.kind == VERSION_BACK && version.number > 0) {
        return -ENOENT;
    }
    struct version newest = {.kind = VERSION_NONE};
    int status = target_find_version(locked, key, newest, target);
    if (status == -ENOENT) {
        status = target_find_any_case(locked, key, newest, target_find_version, target);
    }
    if (status == -ENOENT) {
        version_set_init(&target->set, locked, key);
        target->file.number = 0;
    } else if (status < 0) {
        return status;
    }
    target->file.number = version.kind == VERSION_NUMBER ? version.number : target->file.number + 1;
    target->exists = false;
    target->versioned = version_is_specific(version);
    return version_set_new_name(&target->set, target->file.number, target->file.stored);
}

int target_of_stored(struct locked_dir *locked, const char *stored, struct target *target)
{
    int status = target_find_alone(locked, stored, target);
    if (status < 0 || !locked->cached || target_is_directory(target)) {
        return status;
    }
    struct index_key key;
    locked->naming->direction->classify(locked->naming, stored, false, &key);
    locked_dir_recheck(locked, stored);
    version_set_init(&target->set, locked, key.name);
    struct plain_name plain = {.number = key.version};
    if (key.version) {
        const struct index_entry *entry =
            index_at(locked_dir_index(locked), key.name, false, key.version);
        target->in_set = entry && !strcmp(entry->stored, stored);
    } else if (!strcmp(target->set.plain, stored)) {
        status = version_set_read_plain(&target->set, &plain);
        target->in_set = true;
        target->versioned = false;
    }
    target->file.number = plain.number;
    return status < 0 || !target->in_set ? status : target_update(target);
}

int target_update(struct target *target)
{
    struct version_file *file = &target->file;
    int status = target->in_set ? version_set_pick_number(&target->set, file->number, file)
                                : locked_dir_stat(target->set.locked, file->stored, &file->st);
    target->exists = status == 0;
    return status;
}

int target_find(struct locked_dir *locked, const char *shown, struct target *target)
{
    size_t length = strlen(shown);
    if (length > NAME_MAX || !name_is_entry(shown, length)) {
        return length > NAME_MAX ? -ENAMETOOLONG : -ENOENT;
    }
    const struct direction *direction = locked->naming->direction;
    int status = direction->find(locked, shown, target);
    if (locked->cached && !locked->cached->valid && !locked->unreadable) {
        status = locked_dir_refresh(locked);
        return status < 0 ? status : direction->find(locked, shown, target);
    }
    return status;
}

static int target_of_slot(struct locked_dir *locked, const struct name_slot *slot,
                          struct target *target)
{
    target_invent_alone(locked, slot->stored, target);
    struct version_set *set = &target->set;
    if (slot->number) {
        version_set_init_as(set, locked, slot->stored);
        target->in_set = true;
        target->file.number = slot->number;
    }
    int status = target_update(target);
    if (status != -ENOENT) {
        return status;
    }
    return slot->number ? version_set_new_name(set, slot->number, target->file.stored) : 0;
}

int target_resolve(struct locked_dir *locked, const char *shown, const struct name_slot *slot,
                   bool is_directory, struct target *target)
{
    if (slot) {
        return target_of_slot(locked, slot, target);
    }
    int status = target_find(locked, shown, target);
    if (status != -ENOENT) {
        return status;
    }
    if (!name_is_entry(shown, strlen(shown))) {
        return -EINVAL;
    }
    return locked->naming->direction->invent(locked, shown, is_directory, target);
}

int target_make(struct target *target, make_fn *make, void *context)
{
    int status = target->in_set
                     ? version_set_make(&target->set, target->file.number, make, context)
                     : locked_dir_make(target->set.locked, target->file.stored, make, context);
    return status < 0 ? status : target_update(target);
}

int target_remove(const struct target *target, bool is_directory)
{
    if (!target->in_set) {
        return locked_dir_remove(target->set.locked, target->file.stored, is_directory);
    }
    if (is_directory) {
        return -ENOTDIR;
    }
    int status = version_set_remove(&target->set, target->file.number);
    version_set_restore_plain(&target->set);
    return status;
}

void target_describe(const struct target *target, const char *shown, struct match *match)
{
    struct locked_dir *locked = target->set.locked;
    char listed[NAME_SIZE];
    enum visibility visibility = locked->naming->direction->show(
        locked, target->file.stored, target_is_directory(target), listed);
    name_copy(match->stored, target->file.stored);
    match->st = target->file.st;
    match->number = target->in_set ? target->file.number : 0;
    match->listed = is_listed(visibility) && !strcmp(listed, shown);
    match->versioned = target->versioned;
}

int target_receive(struct target *target, struct locked_dir *from_dir, const char *from,
                   bool next_version, bool in_same_set)
{
    const struct version_set *set = &target->set;
    struct version_file *file = &target->file;
    int status = 0;
    if (!target->in_set) {
        status = locked_dir_rename(from_dir, from, set->locked, file->stored,
                                   target->exists ? 0 : RENAME_NOREPLACE);
    } else if (!next_version) {
        status = version_set_receive(set, file->number, from_dir, from, in_same_set);
    } else if ((status = version_set_newest(set, &file->number)) == 0 &&
               (status = version_set_receive(set, ++file->number, from_dir, from, in_same_set)) ==
                   0) {
        version_set_prune(set);
    }
    if (status == 0) {
        target_update(target);
    }
    return status;
}
