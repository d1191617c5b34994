#include "fs/save/tombstones.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <utlist.h>

struct tombstone *tombstone_create(const struct name_keys *keys, const char *stored)
{
    struct tombstone *tombstone = calloc(1, sizeof *tombstone + strlen(keys->shown_path) +
                                                strlen(keys->bare_path) + strlen(stored) + 3);
    if (tombstone) {
        char *shown = (char *)(tombstone + 1);
        char *bare = stpcpy(shown, keys->shown_path) + 1;
        char *name = stpcpy(bare, keys->bare_path) + 1;
        memcpy(name, stored, strlen(stored) + 1);
        tombstone->keys = (struct name_keys){shown, bare};
        tombstone->stored = name;
        tombstone->held = TEMPORARY_NONE;
    }
    return tombstone;
}

void tombstone_destroy(struct tombstone *tombstone)
{
    if (tombstone) {
        temporary_finish(&tombstone->held);
        free(tombstone->kept_name);
        free(tombstone);
    }
}

/* The caller of each static function holds the table's lock. */
static struct tombstone *find_shown(const struct tombstones *table, const char *path)
{
    struct tombstone *found = NULL;
    HASH_FIND(by_shown, table->by_shown, path, strlen(path), found);
    return found;
}

static struct tombstone *find_bare(const struct tombstones *table, const char *path)
{
    struct tombstone *found = NULL;
    HASH_FIND(by_bare, table->by_bare, path, strlen(path), found);
    return found;
}

static struct tombstone *find(const struct tombstones *table, const struct name_keys *keys,
                              uint64_t id)
{
    struct tombstone *found = NULL;
    if (!keys) {
        HASH_FIND(by_id, table->by_id, &id, sizeof id, found);
        return found;
    }
    struct tombstone *const all[] = {find_shown(table, keys->shown_path),
                                     find_bare(table, keys->shown_path),
                                     find_bare(table, keys->bare_path)};
    found = all[0] ? all[0] : all[1] ? all[1] : all[2];
    /* The same stored name may have gone again since, under another spelling. */
    struct tombstone *later =
        found && !found->versioned ? find_bare(table, found->keys.bare_path) : NULL;
    return later && !later->versioned ? later : found;
}

static void set_watched(struct tombstones *table, struct tombstone *tombstone, bool is_held,
                        bool is_watched)
{
    table->held_count = table->held_count - tombstone->counts_as_held + is_held;
    tombstone->counts_as_held = is_held;
    if (is_watched && !tombstone->is_watched) {
        if (!table->watched) {
            pthread_cond_signal(&table->watching);
        }
        DL_APPEND(table->watched, tombstone);
    } else if (!is_watched && tombstone->is_watched) {
        DL_DELETE(table->watched, tombstone);
    }
    tombstone->is_watched = is_watched;
}

static void drop_bare_key(struct tombstones *table, struct tombstone *tombstone)
{
    if (tombstone && tombstone->has_bare_key && table->by_bare) {
        HASH_DELETE(by_bare, table->by_bare, tombstone);
        tombstone->has_bare_key = false;
    }
}

static void unlist(struct tombstones *table, struct tombstone *tombstone)
{
    set_watched(table, tombstone, false, false);
    drop_bare_key(table, tombstone);
    if (tombstone->by_shown.tbl && table->by_shown) {
        HASH_DELETE(by_shown, table->by_shown, tombstone);
    }
    if (tombstone->by_id.tbl && table->by_id) {
        HASH_DELETE(by_id, table->by_id, tombstone);
    }
    table->count--;
    table->shadow_count -= tombstone->shadows;
}

static bool can_let_go(const struct tombstone *tombstone)
{
    return !tombstone->is_acquired && !tombstone->successor_id;
}

/* Freeing a large file takes long, so the lock is let go meanwhile. */
static bool let_go_first(struct tombstones *table, uint64_t due)
{
    struct tombstone *tombstone = table->watched;
    while (tombstone && !(can_let_go(tombstone) && tombstone->held_until <= due)) {
        tombstone = tombstone->next;
    }
    if (!tombstone) {
        return false;
    }
    struct temporary held = tombstone->held;
    tombstone->held = TEMPORARY_NONE;
    set_watched(table, tombstone, false, false);
    pthread_mutex_unlock(&table->lock);
    temporary_finish(&held);
    pthread_mutex_lock(&table->lock);
    return true;
}

static void release_and_unlock(struct tombstones *table, struct tombstone *tombstone)
{
    bool is_held = tombstone->held.fd >= 0;
    tombstone->is_acquired = false;
    set_watched(table, tombstone, is_held, is_held || tombstone->successor_id);
    pthread_cond_broadcast(&table->changed);
    while (table->held_count > table->held_max && let_go_first(table, UINT64_MAX)) {
    }
    pthread_mutex_unlock(&table->lock);
}

uint64_t tombstones_add(struct tombstones *table, struct tombstone *tombstone)
{
    pthread_mutex_lock(&table->lock);
    struct tombstone *old = NULL;
    while ((old = find_shown(table, tombstone->keys.shown_path)) && old->is_acquired) {
        pthread_cond_wait(&table->changed, &table->lock);
    }
    if (!old && table->count >= TOMBSTONES_MAX) {
        for (old = table->by_id; old && !can_let_go(old); old = old->by_id.next) {
        }
    }
    if (old) {
        unlist(table, old);
    }
    uint64_t id = tombstone->id = tombstone->id ? tombstone->id : ++table->last_id;
    HASH_ADD(by_id, table->by_id, id, sizeof id, tombstone);
    HASH_ADD_KEYPTR(by_shown, table->by_shown, tombstone->keys.shown_path,
                    strlen(tombstone->keys.shown_path), tombstone);
    /* Removing one old version says nothing about the name as a whole. */
    struct tombstone *rival = find_bare(table, tombstone->keys.bare_path);
    if (!(rival && rival->shadows && tombstone->versioned)) {
        drop_bare_key(table, rival);
        HASH_ADD_KEYPTR(by_bare, table->by_bare, tombstone->keys.bare_path,
                        strlen(tombstone->keys.bare_path), tombstone);
        tombstone->has_bare_key = tombstone->by_bare.tbl != NULL;
    }
    table->count++;
    table->shadow_count += tombstone->shadows;
    release_and_unlock(table, tombstone);
    tombstone_destroy(old);
    return id;
}

static struct tombstone *acquire(struct tombstones *table, const struct name_keys *keys,
                                 uint64_t id)
{
    pthread_mutex_lock(&table->lock);
    struct tombstone *found = NULL;
    while ((found = find(table, keys, id)) && found->is_acquired) {
        pthread_cond_wait(&table->changed, &table->lock);
    }
    if (found) {
        found->is_acquired = true;
    }
    pthread_mutex_unlock(&table->lock);
    return found;
}

struct tombstone *tombstones_acquire(struct tombstones *table, const struct name_keys *keys)
{
    return acquire(table, keys, 0);
}

struct tombstone *tombstones_acquire_id(struct tombstones *table, uint64_t id)
{
    return id ? acquire(table, NULL, id) : NULL;
}

void tombstones_release(struct tombstones *table, struct tombstone *tombstone)
{
    if (tombstone) {
        pthread_mutex_lock(&table->lock);
        release_and_unlock(table, tombstone);
    }
}

void tombstones_remove(struct tombstones *table, struct tombstone *tombstone)
{
    if (tombstone) {
        pthread_mutex_lock(&table->lock);
        unlist(table, tombstone);
        pthread_cond_broadcast(&table->changed);
        pthread_mutex_unlock(&table->lock);
        tombstone_destroy(tombstone);
    }
}

static char *replace_start(const char *path, size_t length, const char *start)
{
    char *result = NULL;
    return asprintf(&result, "%s%s", start, path + length) < 0 ? NULL : result;
}

static void move_one(struct tombstones *table, struct tombstone *old, size_t length, const char *to)
{
    AUTO_FREE char *shown_path = replace_start(old->keys.shown_path, length, to);
    AUTO_FREE char *bare_path = replace_start(old->keys.bare_path, length, to);
    struct tombstone *moved =
        shown_path && bare_path
            ? tombstone_create(&(struct name_keys){shown_path, bare_path}, old->stored)
            : NULL;
    if (!moved) {
        tombstones_release(table, old);
        return;
    }
    pthread_mutex_lock(&table->lock);
    unlist(table, old);
    pthread_cond_broadcast(&table->changed);
    pthread_mutex_unlock(&table->lock);
    old->keys = moved->keys;
    old->stored = moved->stored;
    *moved = *old;
    free(old);
    tombstones_add(table, moved);
}

void tombstones_move(struct tombstones *table, const char *from, const char *to)
{
    size_t length = strlen(from);
    size_t count = 0;
    pthread_mutex_lock(&table->lock);
    uint64_t *ids = calloc(table->count + 1, sizeof *ids);
    for (const struct tombstone *each = table->by_id; ids && each; each = each->by_id.next) {
        if (!strncmp(each->keys.bare_path, from, length)) {
            ids[count++] = each->id;
        }
    }
    pthread_mutex_unlock(&table->lock);
    for (size_t i = 0; i < count; i++) {
        struct tombstone *found = tombstones_acquire_id(table, ids[i]);
        if (found && !strncmp(found->keys.bare_path, from, length)) {
            move_one(table, found, length, to);
        } else {
            tombstones_release(table, found);
        }
    }
    free(ids);
}

void tombstones_set_remover(struct tombstones *table, struct tombstone *tombstone,
                            struct process remover)
{
    pthread_mutex_lock(&table->lock);
    tombstone->remover = remover;
    pthread_mutex_unlock(&table->lock);
}

bool tombstones_peek(struct tombstones *table, const struct name_keys *keys, struct name_slot *slot,
                     struct process *remover)
{
    pthread_mutex_lock(&table->lock);
    const struct tombstone *found = find(table, keys, 0);
    bool shadows = found && found->shadows;
    if (shadows) {
        *slot = tombstone_slot(found);
        *remover = found->remover;
    }
    pthread_mutex_unlock(&table->lock);
    return shadows;
}

bool tombstones_let_go(struct tombstones *table, bool all)
{
    uint64_t due = all ? UINT64_MAX : clock_now();
    bool any = false;
    pthread_mutex_lock(&table->lock);
    while (let_go_first(table, due)) {
        any = true;
    }
    pthread_mutex_unlock(&table->lock);
    return any;
}

void tombstones_finish(struct tombstones *table)
{
    struct tombstone *tombstone = table->by_id;
    HASH_CLEAR(by_bare, table->by_bare);
    HASH_CLEAR(by_shown, table->by_shown);
    HASH_CLEAR(by_id, table->by_id);
    while (tombstone) {
        struct tombstone *next = tombstone->by_id.next;
        tombstone_destroy(tombstone);
        tombstone = next;
    }
}
