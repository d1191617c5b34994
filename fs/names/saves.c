#include "fs/names/saves.h"

#include "xlat/base/clock.h"

#include <pthread.h>
#include <string.h>

enum {
    SAVES_MAX = 256,
    AWAIT_MS = 10000, /* from the rename to the create */
    UNDO_MS = 60000   /* from the create to the rename back, if anything was written */
};

struct save {
    struct save *next;
    struct identity directory;
    char shown[NAME_SIZE];
    struct target spot; /* of the new file */
    struct stat backup;
    char backup_name[NAME_SIZE];
    bool is_kept;
    bool is_awaited;
    uint64_t since; /* when `is_awaited` last changed */
};

/* A save's fields belong to the thread that holds its directory; the lock guards the list. */
struct saves {
    pthread_mutex_t lock;
    struct save *first; /* the newest */
};

/* Takes a save out of the list, by the file's shown name or the backup's stored name, or both. */
static struct save *take(struct place *place, const char *shown, const char *backup_name)
{
    struct saves *saves = place->naming->saves;
    if (!saves) {
        return NULL;
    }
    pthread_mutex_lock(&saves->lock);
    struct save **link = &saves->first;
    while (*link && !(identity_equal((*link)->directory, place->identity) &&
                      (!shown || !strcmp((*link)->shown, shown)) &&
                      (!backup_name || !strcmp((*link)->backup_name, backup_name)))) {
        link = &(*link)->next;
    }
    struct save *save = *link;
    if (save) {
        *link = save->next;
        save->spot.family.place = place;
    }
    pthread_mutex_unlock(&saves->lock);
    return save;
}

static void put(struct saves *saves, struct save *save)
{
    pthread_mutex_lock(&saves->lock);
    save->next = saves->first;
    saves->first = save;
    for (size_t count = 1; save->next && count < SAVES_MAX; count++) {
        save = save->next;
    }
    free(save->next);
    save->next = NULL;
    pthread_mutex_unlock(&saves->lock);
}

static void set_awaited(struct save *save, bool is_awaited)
{
    save->is_awaited = is_awaited;
    save->since = clock_now();
}

bool saves_is_backup_name(const char *from, const char *to)
{
    size_t length = strlen(from);
    return !strncmp(from, to, length) && !strcmp(to + length, "~");
}

void saves_begin(const char *shown, const struct target *old, const struct target *backup,
                 bool is_kept)
{
    struct place *place = old->family.place;
    free(take(place, shown, NULL));
    struct save *save = malloc(sizeof *save);
    if (!save) {
        return;
    }
    *save = (struct save){
        .directory = place->identity,
        .spot = *old,
        .backup = backup->member.st,
        .is_kept = is_kept,
    };
    save->spot.exists = false;
    save->spot.member.number += is_kept;
    name_copy(save->shown, shown);
    name_copy(save->backup_name, backup->member.stored);
    set_awaited(save, true);
    put(place->naming->saves, save);
}

bool saves_awaits(struct place *place, const char *shown, struct target *spot)
{
    struct save *save = take(place, shown, NULL);
    if (!save) {
        return false;
    }
    *spot = save->spot;
    bool is_awaited = save->is_awaited;
    if (is_awaited && (clock_now() - save->since > AWAIT_MS || target_update(spot) != -ENOENT)) {
        free(save);
        return false;
    }
    put(place->naming->saves, save);
    return is_awaited;
}

void saves_note_made(struct place *place, const char *shown)
{
    struct save *save = take(place, shown, NULL);
    if (save) {
        set_awaited(save, false);
        put(place->naming->saves, save);
    }
}

void saves_note_removed(const char *shown, const struct target *removed)
{
    struct place *place = removed->family.place;
    struct save *save = take(place, NULL, removed->member.stored);
    if (save && save->is_kept && !save->is_awaited) {
        family_prune(&save->spot.family);
    }
    free(save);

    /* Before it renames the backup back, vim removes the file that it could not write. */
    save = take(place, shown, NULL);
    if (save) {
        if (removed->member.number == save->spot.member.number && !removed->member.st.st_size) {
            set_awaited(save, true);
        }
        put(place->naming->saves, save);
    }
}

static bool is_unchanged(const struct stat *before, const struct stat *after)
{
    return before->st_size == after->st_size && before->st_mtim.tv_sec == after->st_mtim.tv_sec &&
           before->st_mtim.tv_nsec == after->st_mtim.tv_nsec;
}

static bool can_undo(struct save *save, const struct target *backup)
{
    const struct family *family = &save->spot.family;
    unsigned number = save->spot.member.number;
    unsigned newest = 0;
    struct member old;
    if (!save->is_kept || !is_unchanged(&save->backup, &backup->member.st) ||
        family_newest(family, &newest) < 0 || newest > number ||
        family_pick_number(family, number - 1, &old) < 0 || !is_unchanged(&save->backup, &old.st)) {
        return false;
    }
    return target_update(&save->spot) == -ENOENT ||
           (save->spot.exists &&
            (!save->spot.member.st.st_size || clock_now() - save->since <= UNDO_MS));
}

bool saves_undo(const struct target *backup, const char *shown, struct target *to, int *status)
{
    AUTO_FREE struct save *save = take(backup->family.place, shown, backup->member.stored);
    if (!save) {
        return false;
    }
    if (!can_undo(save, backup)) {
        if (!save->is_kept && target_update(&save->spot) == -ENOENT) {
            *to = save->spot;
        }
        return false;
    }
    *status = save->spot.exists ? target_remove(&save->spot, false) : 0;
    if (*status == 0) {
        *status = target_remove(backup, false);
    }
    return true;
}

int saves_create(struct saves **saves)
{
    *saves = malloc(sizeof **saves);
    if (!*saves) {
        return -ENOMEM;
    }
    **saves = (struct saves){.lock = PTHREAD_MUTEX_INITIALIZER};
    return 0;
}

void saves_destroy(struct saves *saves)
{
    if (!saves) {
        return;
    }
    for (struct save *save = saves->first, *next; save; save = next) {
        next = save->next;
        free(save);
    }
    pthread_mutex_destroy(&saves->lock);
    free(saves);
}
