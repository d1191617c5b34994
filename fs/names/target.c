#include "fs/names/target.h"

#include "fs/names/saves.h"

#include <stdio.h>
#include <string.h>

int target_invent_alone(struct place *place, const char *stored, struct target *target)
{
    name_copy(target->member.stored, stored);
    target->member.number = 0;
    target->family.place = place;
    target->exists = target->in_family = target->versioned = false;
    return 0;
}

int target_find_alone(struct place *place, const char *stored, struct target *target)
{
    target_invent_alone(place, stored, target);
    int status = place_stat(place, stored, &target->member.st);
    target->exists = status == 0;
    /* It has no family in which a save could make the next version. */
    target->versioned = place->knowledge && target->exists && !target_is_directory(target);
    return status;
}

int target_find_version(struct place *place, const char *key, struct version version,
                        struct target *target)
{
    family_init(&target->family, place, key);
    int status = family_pick(&target->family, version, &target->member);
    target->exists = status == 0;
    target->in_family = true;
    target->versioned = version_is_specific(version);
    return status;
}

int target_find_any_case(struct place *place, const char *key, struct version version,
                         target_finder *find, struct target *target)
{
    char spelling[KEY_SIZE];
    spelling[0] = '\0';
    int status = -ENOENT;
    while (status == -ENOENT && place->naming->scheme->ignores_case &&
           index_next_spelling(place_index(place), key, spelling)) {
        if (strcmp(spelling, key) != 0) {
            status = find(place, spelling, version, target);
        }
    }
    return status;
}

int target_invent_version(struct place *place, const char *key, struct version version,
                          struct target *target)
{
    if (version.kind == VERSION_BACK && version.number > 0) {
        return -ENOENT;
    }
    struct version newest = {.kind = VERSION_NONE};
    int status = target_find_version(place, key, newest, target);
    if (status == -ENOENT) {
        status = target_find_any_case(place, key, newest, target_find_version, target);
    }
    if (status == -ENOENT) {
        family_init(&target->family, place, key);
        target->member.number = 0;
    } else if (status < 0) {
        return status;
    }
    target->member.number =
        version.kind == VERSION_NUMBER ? version.number : target->member.number + 1;
    target->exists = false;
    target->versioned = version_is_specific(version);
    return family_new_name(&target->family, target->member.number, target->member.stored);
}

int target_of_stored(struct place *place, const char *stored, struct target *target)
{
    int status = target_find_alone(place, stored, target);
    if (status < 0 || !place->knowledge || target_is_directory(target)) {
        return status;
    }
    struct index_key key;
    place->naming->direction->classify(place->naming, stored, false, &key);
    place_recheck(place, stored);
    family_init(&target->family, place, key.name);
    struct plain plain = {.number = key.version};
    if (key.version) {
        const struct index_entry *entry =
            index_at(place_index(place), key.name, false, key.version);
        target->in_family = entry && !strcmp(entry->stored, stored);
    } else if (!strcmp(target->family.plain, stored)) {
        status = family_read_plain(&target->family, &plain);
        target->in_family = true;
        target->versioned = false;
    }
    target->member.number = plain.number;
    return status < 0 || !target->in_family ? status : target_update(target);
}

int target_update(struct target *target)
{
    struct member *member = &target->member;
    int status = target->in_family ? family_pick_number(&target->family, member->number, member)
                                   : place_stat(target->family.place, member->stored, &member->st);
    target->exists = status == 0;
    return status;
}

static int find_unawaited(struct place *place, const char *shown, struct target *target)
{
    size_t length = strlen(shown);
    if (length > NAME_MAX || !name_is_entry(shown, length)) {
        return length > NAME_MAX ? -ENAMETOOLONG : -ENOENT;
    }
    const struct direction *direction = place->naming->direction;
    int status = direction->find(place, shown, target);
    if (place->knowledge && !place->knowledge->valid && !place->blind) {
        status = place_refresh(place);
        return status < 0 ? status : direction->find(place, shown, target);
    }
    return status;
}

int target_find(struct place *place, const char *shown, struct target *target)
{
    return saves_awaits(place, shown, target) ? -ENOENT : find_unawaited(place, shown, target);
}

int target_resolve(struct place *place, const char *shown, bool is_directory, struct target *target)
{
    bool awaited = saves_awaits(place, shown, target);
    if (awaited && !is_directory) {
        return 0;
    }
    int status = find_unawaited(place, shown, target);
    if (status != -ENOENT) {
        return status;
    }
    if (!name_is_entry(shown, strlen(shown))) {
        return -EINVAL;
    }
    return place->naming->direction->invent(place, shown, is_directory, target);
}

int target_make(struct target *target, make_fn *make, void *context)
{
    int status = target->in_family
                     ? family_make(&target->family, target->member.number, make, context)
                     : place_make(target->family.place, target->member.stored, make, context);
    return status < 0 ? status : target_update(target);
}

int target_remove(const struct target *target, bool is_directory)
{
    if (!target->in_family) {
        return place_remove(target->family.place, target->member.stored, is_directory);
    }
    if (is_directory) {
        return -ENOTDIR;
    }
    int status = family_remove(&target->family, target->member.number);
    family_settle(&target->family);
    return status;
}

void target_describe(const struct target *target, const char *shown, struct match *match)
{
    struct place *place = target->family.place;
    char listed[NAME_SIZE];
    enum sight sight = place->naming->direction->show(place, target->member.stored,
                                                      target_is_directory(target), listed);
    name_copy(match->stored, target->member.stored);
    match->st = target->member.st;
    match->listed = sight_is_listed(sight) && !strcmp(listed, shown);
    match->versioned = target->versioned;
}

int target_receive(struct target *target, struct place *from_place, const char *from,
                   bool next_version, bool is_member)
{
    const struct family *family = &target->family;
    struct member *member = &target->member;
    int status = 0;
    if (!target->in_family) {
        status = place_rename(from_place, from, family->place, member->stored,
                              target->exists ? 0 : RENAME_NOREPLACE);
    } else if (!next_version) {
        status = family_receive(family, member->number, from_place, from, is_member);
    } else if ((status = family_newest(family, &member->number)) == 0 &&
               (status = family_receive(family, ++member->number, from_place, from, is_member)) ==
                   0) {
        family_prune(family);
    }
    if (status == 0) {
        target_update(target);
    }
    return status;
}
