#include "fs/ops/ahead.h"

#include "fs/backing/path.h"
#include "fs/file/attributes.h"
#include "fs/names/scan.h"
#include "xlat/base/cleanup.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/param.h>

enum {
    ENTRIES_MAX = 64 * 1024,
    GROUP_SIZE = 16,
    /* How far ahead it may get, in stored bytes; a small file counts as FILE_COST more. */
    FILE_COST = 32 * 1024,
    ALLOWANCE_FIRST = GROUP_SIZE * FILE_COST,
    ALLOWANCE_MAX = 1024 * FILE_COST,
};

struct ahead_entry {
    uint64_t offset;
    size_t name;       /* where it starts in `names` */
    uint64_t large_id; /* the node of a file that was found too large to be sized in passing */
};

struct ahead_listing {
    /* These never change. */
    uint64_t directory_id;
    pid_t pid;
    struct buffer names;
    size_t count;

    unsigned users;
    int64_t granted; /* the allowance that a lookup last gave; it doubles with each */
    int64_t allowance;
    unsigned large_allowance; /* in files */
    size_t next;
    size_t next_large;
    struct ahead_entry entries[];
};

/* A file that has been found under the tree's lock, and is read without it. */
struct found_file {
    struct node *node;
    char *path;
};

/* The static functions need the lock, unless they say otherwise. */

static void release(struct ahead_listing *listing)
{
    if (listing && --listing->users == 0) {
        buffer_finish(&listing->names);
        free(listing);
    }
}

static struct ahead_listing **find(struct ahead *ahead, uint64_t directory_id, pid_t pid)
{
    for (size_t i = 0; i < AHEAD_LISTINGS_MAX; i++) {
        const struct ahead_listing *listing = ahead->listings[i];
        if (listing && listing->directory_id == directory_id && listing->pid == pid) {
            return &ahead->listings[i];
        }
    }
    return NULL;
}

/* Without the lock. Returns a descriptor of the directory, or a negative errno. */
static int find_files(struct tree *tree, uint64_t directory_id, const char *const names[],
                      size_t count, struct match matches[], struct found_file files[])
{
    struct node *directory = nodes_revive(&tree->nodes, directory_id);
    struct location location = LOCATION_NONE;
    int fd = directory ? location_enter(tree, directory, &location) : -ESTALE;
    if (fd == 0 && (fd = fcntl(location.dir.fd, F_DUPFD_CLOEXEC, 0)) >= 0) {
        bool exists[GROUP_SIZE] = {false};
        naming_lookup_each(tree->naming, &location.dir, names, count, matches, exists);
        for (size_t i = 0; i < count; i++) {
            /* A lookup of one of several names would change which of them picks the format. */
            if (exists[i] && S_ISREG(matches[i].st.st_mode) && matches[i].st.st_nlink == 1 &&
                nodes_intern(&tree->nodes, directory, &matches[i], &files[i].node) == 0) {
                files[i].path = path_join(location.dir.path, matches[i].stored);
            }
        }
    }
    location_finish(&location);
    nodes_forget(&tree->nodes, directory, 1);
    return fd;
}

/* Lets go of the lock meanwhile. */
static void size_group(struct ahead *ahead, struct ahead_listing *listing)
{
    size_t first = listing->next;
    size_t count = MIN(listing->count - first, GROUP_SIZE);
    listing->next += count;
    listing->allowance -= (int64_t)count * FILE_COST;
    pthread_mutex_unlock(&ahead->lock);

    const char *names[GROUP_SIZE];
    for (size_t i = 0; i < count; i++) {
        names[i] = (const char *)listing->names.data + listing->entries[first + i].name;
    }
    struct tree *tree = ahead->files->tree;
    struct match matches[GROUP_SIZE];
    struct found_file files[GROUP_SIZE] = {0};
    uint64_t large_ids[GROUP_SIZE] = {0};
    int64_t cost = 0;
    int fd = find_files(tree, listing->directory_id, names, count, matches, files);
    for (size_t i = 0; i < count; i++) {
        const struct stat *st = &matches[i].st;
        bool is_file = files[i].path && !containers_include(ahead->containers, files[i].node, st);
        if (is_file && st->st_size > SIZED_AT_LOOKUP_MAX) {
            large_ids[i] = files[i].node->id;
        } else if (is_file) {
            describe_ahead(ahead->files, files[i].node, fd, files[i].path, st);
            cost += st->st_size;
        }
        free(files[i].path);
        nodes_forget(&tree->nodes, files[i].node, 1);
    }
    cleanup_fd(&fd);

    pthread_mutex_lock(&ahead->lock);
    listing->allowance -= cost;
    for (size_t i = 0; i < count; i++) {
        listing->entries[first + i].large_id = large_ids[i];
        if (large_ids[i]) {
            listing->next_large = MIN(listing->next_large, first + i);
            pthread_cond_signal(&ahead->changed);
        }
    }
}

/* Lets go of the lock meanwhile. Returns false if there is none to be sized. */
static bool size_large_file(struct ahead *ahead, struct ahead_listing *listing)
{
    uint64_t id = 0;
    for (; !id && listing->large_allowance > 0 && listing->next_large < listing->next;
         listing->next_large++) {
        id = listing->entries[listing->next_large].large_id;
        listing->entries[listing->next_large].large_id = 0;
    }
    if (!id) {
        return false;
    }
    listing->large_allowance--;
    pthread_mutex_unlock(&ahead->lock);
    struct nodes *nodes = &ahead->files->tree->nodes;
    struct node *node = nodes_revive(nodes, id);
    if (node) {
        describe_node(ahead->files, node, &(struct description){0});
    }
    nodes_forget(nodes, node, 1);
    pthread_mutex_lock(&ahead->lock);
    return true;
}

static bool work_on(struct ahead *ahead, struct ahead_listing *listing)
{
    listing->users++;
    bool has_small = listing->allowance > 0 && listing->next < listing->count;
    if (has_small) {
        size_group(ahead, listing);
    }
    bool has_worked = has_small || size_large_file(ahead, listing);
    release(listing);
    return has_worked;
}

static void *work(void *context)
{
    struct ahead *ahead = context;
    pthread_mutex_lock(&ahead->lock);
    while (!ahead->is_stopping) {
        bool has_worked = false;
        for (size_t i = 0; i < AHEAD_LISTINGS_MAX; i++) {
            has_worked |= ahead->listings[i] && work_on(ahead, ahead->listings[i]);
        }
        if (!has_worked && !ahead->is_stopping) {
            pthread_cond_wait(&ahead->changed, &ahead->lock);
        }
    }
    pthread_mutex_unlock(&ahead->lock);
    return NULL;
}

/* One core is left to the program, and to the thread that serves it. */
static void grant(struct ahead *ahead, struct ahead_listing *listing, int64_t allowance)
{
    listing->allowance = listing->granted = MIN(allowance, ALLOWANCE_MAX);
    size_t wanted = MIN(MAX(ahead->files->cpu_count - 1, 1), AHEAD_THREADS_MAX);
    while (ahead->thread_count < wanted &&
           pthread_create(&ahead->threads[ahead->thread_count], NULL, work, ahead) == 0) {
        ahead->thread_count++;
    }
    if (listing->next < listing->count || listing->large_allowance > 0) {
        pthread_cond_broadcast(&ahead->changed);
    }
}

static struct ahead_listing *copy_listing(const struct listed *entries, size_t count)
{
    count = MIN(count, ENTRIES_MAX);
    struct ahead_listing *listing = calloc(1, sizeof *listing + count * sizeof *listing->entries);
    for (const struct listed *entry = entries; listing && entry < entries + count; entry++) {
        size_t name = listing->names.size;
        if ((entry->type == DT_REG || entry->type == DT_UNKNOWN) &&
            name_list_add(&listing->names, entry->shown) == 0) {
            listing->entries[listing->count++] = (struct ahead_entry){entry->offset, name, 0};
        }
    }
    return listing;
}

void ahead_note_listing(struct ahead *ahead, const struct node *directory, pid_t pid,
                        const struct listed *entries, size_t count)
{
    pthread_mutex_lock(&ahead->lock);
    struct ahead_listing **slot = find(ahead, directory->id, pid);
    const struct ahead_listing *old = slot ? *slot : NULL;
    bool goes_on = old && old->count > 0 && entries->offset > old->entries[0].offset;
    struct ahead_listing *listing =
        goes_on && entries->offset <= old->entries[old->count - 1].offset
            ? NULL
            : copy_listing(entries, count);
    if (listing) {
        listing->directory_id = directory->id;
        listing->pid = pid;
        listing->users = 1;
        listing->granted = goes_on ? old->granted : 0;
        slot = slot ? slot : &ahead->listings[ahead->oldest++ % AHEAD_LISTINGS_MAX];
        release(*slot);
        *slot = listing;
    }
    pthread_mutex_unlock(&ahead->lock);
}

void ahead_note_lookup(struct ahead *ahead, uint64_t directory_id, pid_t pid)
{
    pthread_mutex_lock(&ahead->lock);
    struct ahead_listing **slot = find(ahead, directory_id, pid);
    if (slot) {
        grant(ahead, *slot, MAX(2 * (*slot)->granted, ALLOWANCE_FIRST));
    }
    pthread_mutex_unlock(&ahead->lock);
}

void ahead_note_getattr(struct ahead *ahead, pid_t pid)
{
    pthread_mutex_lock(&ahead->lock);
    for (size_t i = 0; i < AHEAD_LISTINGS_MAX; i++) {
        struct ahead_listing *listing = ahead->listings[i];
        if (listing && listing->pid == pid && listing->granted > 0) {
            listing->large_allowance = ahead->files->cpu_count + 1;
            grant(ahead, listing, listing->granted);
        }
    }
    pthread_mutex_unlock(&ahead->lock);
}

void ahead_catch_up(struct ahead *ahead, uint64_t directory_id, pid_t pid, uint64_t offset,
                    size_t count)
{
    pthread_mutex_lock(&ahead->lock);
    struct ahead_listing **slot = find(ahead, directory_id, pid);
    struct ahead_listing *listing = slot && (*slot)->granted == ALLOWANCE_MAX ? *slot : NULL;
    if (listing) {
        listing->users++;
        while (listing->next < listing->count && listing->entries[listing->next].offset <= offset) {
            listing->next++;
        }
        grant(ahead, listing, ALLOWANCE_MAX);
        while (
            listing->allowance > 0 && listing->next < listing->count &&
            (listing->next < count || listing->entries[listing->next - count].offset <= offset)) {
            size_group(ahead, listing);
        }
        release(listing);
    }
    pthread_mutex_unlock(&ahead->lock);
}

void ahead_finish(struct ahead *ahead)
{
    pthread_mutex_lock(&ahead->lock);
    ahead->is_stopping = true;
    pthread_cond_broadcast(&ahead->changed);
    pthread_mutex_unlock(&ahead->lock);
    ahead->files->is_ending = true;
    for (size_t i = 0; i < ahead->thread_count; i++) {
        pthread_join(ahead->threads[i], NULL);
    }
    ahead->files->is_ending = false;
    for (size_t i = 0; i < AHEAD_LISTINGS_MAX; i++) {
        release(ahead->listings[i]);
    }
}
