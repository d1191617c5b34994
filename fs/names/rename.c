#include "fs/names/backup.h"
#include "fs/names/saves.h"

#include <stdio.h>
#include <string.h>

/* One end of a rename. */
struct end {
    struct place place;
    const char *shown;
    struct target target;
};

static void end_close(struct end *end)
{
    place_close(&end->place);
}

static bool share_directory(const struct end *a, const struct end *b)
{
    return a->place.knowledge && a->place.knowledge == b->place.knowledge;
}

static bool share_family(const struct end *a, const struct end *b)
{
    return share_directory(a, b) && a->target.in_family && b->target.in_family &&
           !strcmp(a->target.family.key, b->target.family.key);
}

static bool makes_versions(const struct target *target)
{
    return target->family.place->naming->options.versioning && target->exists &&
           target->in_family && !target->versioned;
}

static void settle(const struct target *target)
{
    if (target->in_family) {
        family_settle(&target->family);
    }
}

/* Leaves the entry under one name that no number hangs on. A lone plain name is that already. */
static int loosen(struct target *target)
{
    if (!target->in_family ||
        !index_below(place_index(target->family.place), target->family.key, UINT_MAX)) {
        return 0;
    }
    int status = family_loosen(&target->family);
    return status < 0 ? status : target_update(target);
}

/* A directory and a file can change places only where the stored names would suit both. */
static bool suits_any_type(const struct target *target)
{
    const char *stored = target->member.stored;
    enum names_direction direction = target->family.place->naming->options.direction;
    return direction == NAMES_ASIS ||
           (direction == NAMES_VMS && target->member.number <= 1 &&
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
        status = place_rename(&a->place, a->target.member.stored, &b->place,
                              b->target.member.stored, RENAME_EXCHANGE);
    }
    settle(&a->target);
    settle(&b->target);
    return status;
}

static int move(struct end *from, struct end *to)
{
    struct target *source = &from->target;
    bool is_member = share_family(from, to);
    int status = is_member ? family_loosen(&source->family) : 0;
    if (status == 0 && source->in_family) {
        status = family_detach(&source->family, source->member.number, &source->member);
    }
    if (status == 0) {
        status = target_receive(&to->target, &from->place, source->member.stored,
                                makes_versions(&to->target), is_member);
    }
    settle(source);
    return status;
}

/* Under `keep`, an editor's backup becomes a second name of the version, which stays. */
static int back_up(struct end *from, struct end *to)
{
    int status = 0;
    if (to->target.exists && (status = target_remove(&to->target, false)) == 0) {
        saves_note_removed(to->shown, &to->target);
        status = target_update(&from->target);
    }
    return status < 0 ? status : target_make(&to->target, backup_make, from->target.member.stored);
}

static int start_save(struct end *from, struct end *to)
{
    bool is_kept = makes_versions(&from->target);
    int status = is_kept ? back_up(from, to) : move(from, to);
    if (status == 0) {
        saves_begin(from->shown, &from->target, &to->target, is_kept);
    }
    return status;
}

static int rename_found(struct end *from, struct end *to)
{
    bool is_directory = target_is_directory(&from->target);
    if (to->target.exists && is_directory != target_is_directory(&to->target)) {
        return is_directory ? -ENOTDIR : -EISDIR;
    }
    if (to->target.exists &&
        identity_equal(identity_of(&from->target.member.st), identity_of(&to->target.member.st))) {
        return 0;
    }
    int status = 0;
    if (share_directory(from, to) && S_ISREG(from->target.member.st.st_mode)) {
        if (saves_is_backup_name(from->shown, to->shown)) {
            return start_save(from, to);
        }
        if (saves_undo(&from->target, to->shown, &to->target, &status)) {
            return status;
        }
    }
    status = move(from, to);
    if (status == 0) {
        saves_note_made(&to->place, to->shown);
    }
    return status;
}

int naming_rename(struct naming *naming, const struct directory *from_dir, const char *from,
                  const struct directory *to_dir, const char *to, unsigned flags)
{
    if (flags != 0 && flags != RENAME_NOREPLACE && flags != RENAME_EXCHANGE) {
        return -EINVAL;
    }
    CLEANUP(end_close) struct end source = {.shown = from};
    CLEANUP(end_close) struct end destination = {.shown = to};
    int status = place_open(&source.place, naming, from_dir);
    if (status < 0 || (status = place_open(&destination.place, naming, to_dir)) < 0 ||
        (status = target_find(&source.place, from, &source.target)) < 0) {
        return status;
    }
    status = target_resolve(&destination.place, to, target_is_directory(&source.target),
                            &destination.target);
    if (status < 0) {
        return status;
    }
    if (flags == RENAME_EXCHANGE) {
        return exchange(&source, &destination);
    }
    return flags && destination.target.exists ? -EEXIST : rename_found(&source, &destination);
}
