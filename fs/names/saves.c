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
    struct inode_id directory;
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
static struct save *take(struct locked_dir *locked, const char *shown, const char *backup_name)
{
    struct saves *saves = locked->naming->saves;
    if (!saves) {
        return NULL;
    }
    pthread_mutex_lock(&saves->lock);
    struct save **link = &saves->first;
    while (*link && !(inode_id_equal((*link)->directory, locked->identity) &&
                      (!shown || !strcmp((*link)->shown, shown)) &&
                      (!backup_name || !strcmp((*link)->backup_name, backup_name)))) {
        link = &(*link)->next;
    }
    struct save *save = *link;
    if (save) {
        *link = save->next;
        save->spot.set.locked = locked;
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
    struct locked_dir *locked = old->set.locked;
    free(take(locked, shown, NULL));
    struct save *save = malloc(sizeof *save);
    if (!save) {
        return;
    }
    *save = (struct save){
        .directory = locked->identity,
        .spot = *old,
        .backup = backup->file.st,
        .is_kept = is_kept,
    };
    save->spot.exists = false;
    save->spot.file.number += is_kept;
    name_copy(save->shown, shown);
    name_copy(save->backup_name, backup->file.stored);
    set_awaited(save, true);
    put(locked->naming->saves, save);
}

bool saves_awaits(struct locked_dir *locked, const char *shown, struct target *spot)
{
    struct save *save = take(locked, shown, NULL);
    if (!save) {
        return false;
    }
    *spot = save->spot;
    bool is_awaited = save->is_awaited;
    if (is_awaited && (clock_now() - save->since > AWAIT_MS || target_update(spot) != -ENOENT)) {
        free(save);
        return false;
    }
    put(locked->naming->saves, save);
    return is_awaited;
}

void saves_note_made(struct locked_dir *locked, const char *shown)
{
    struct save *save = take(locked, shown, NULL);
    if (save) {
        set_awaited(save, false);
        put(locked->naming->saves, save);
    }
}

void saves_note_removed(const char *shown, const struct target *removed)
{
    struct locked_dir *locked = removed->set.locked;
    struct save *save = take(locked, NULL, removed->file.stored);
    if (save && save->is_kept && !save->is_awaited) {
        version_set_prune(&save->spot.set);
    }
    free(save);

    /* Before it renames the backup back, vim removes the file that it could not write. */
    save = take(locked, shown, NULL);
    if (save) {
        if (removed->file.number == save->spot.file.number && !removed->file.st.st_size) {
            set_awaited(save, true);
        }
        put(locked->naming->saves, save);
    }
}

static bool is_unchanged(const struct stat *before, const struct stat *after)
{
    return before->st_size == after->st_size && before->st_mtim.tv_sec == after->st_mtim.tv_sec &&
           before->st_mtim.tv_nsec == after->st_mtim.tv_nsec;
}

static bool can_undo(struct save *save, const struct target *backup)
{
    const struct version_set *set = &save->spot.set;
    unsigned number = save->spot.file.number;
    unsigned newest = 0;
    struct version_file old;
    if (!save->is_kept || !is_unchanged(&save->backup, &backup->file.st) ||
        version_set_newest(set, &newest) < 0 || newest > number ||
        version_set_pick_number(set, number - 1, &old) < 0 ||
        !is_unchanged(&save->backup, &old.st)) {
        return false;
    }
    return target_update(&save->spot) == -ENOENT ||
           (save->spot.exists &&
            (!save->spot.file.st.st_size || clock_now() - save->since <= UNDO_MS));
}

bool saves_undo(const struct target *backup, const char *shown, struct target *to, int *status)
{
    AUTO_FREE struct save *save = take(backup->set.locked, shown, backup->file.stored);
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
