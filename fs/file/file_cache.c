#include "fs/file/file_cache.h"

#include <stdlib.h>
#include <utlist.h>

enum {
    IDLE_COUNT_MAX = 256,
    IDLE_MEMORY_MAX = 12 * 1024 * 1024
};

static struct file *file_create(struct files *files, struct node *node)
{
    struct file *file = malloc(sizeof *file);
    if (file) {
        *file = (struct file){
            .files = files,
            .node = node,
            .lock = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP,
            .fd = -1,
            .original_fd = -1,
            .staging = TEMPORARY_NONE,
        };
        nodes_hold(&files->tree->nodes, node);
    }
    return file;
}

static void file_destroy(struct file *file)
{
    view_destroy(file->view);
    buffer_finish(&file->small_text);
    free(file->path);
    pthread_rwlock_destroy(&file->lock);
    nodes_drop(&file->files->tree->nodes, file->node);
    free(file);
}

static void take_from_idle(struct files *files, struct file *file)
{
    DL_DELETE(files->idle, file);
    files->idle_count--;
    files->idle_memory -= file->charge;
}

struct file *files_acquire(struct files *files, struct node *node)
{
    pthread_mutex_lock(&files->lock);
    struct file *file = node->file;
    if (!file) {
        file = node->file = file_create(files, node);
    } else if (file->users == 0) {
        take_from_idle(files, file);
    }
    if (file && file->users++ == 0) {
        DL_APPEND(files->busy, file);
    }
    pthread_mutex_unlock(&files->lock);
    return file;
}

struct file *files_acquire_busy(struct files *files, struct node *node)
{
    pthread_mutex_lock(&files->lock);
    struct file *file = node->file && node->file->users > 0 ? node->file : NULL;
    if (file) {
        file->users++;
    }
    pthread_mutex_unlock(&files->lock);
    return file;
}

static void evict_oldest(struct files *files)
{
    struct file *file = files->idle;
    take_from_idle(files, file);
    file->node->file = NULL;
    file_destroy(file);
}

void files_release(struct file *file)
{
    if (!file) {
        return;
    }
    struct files *files = file->files;
    pthread_mutex_lock(&files->lock);
    if (--file->users == 0) {
        DL_DELETE(files->busy, file);
        DL_APPEND(files->idle, file);
        file->charge = (file->view ? view_memory(file->view) : 0) + file->small_text.capacity;
        files->idle_count++;
        files->idle_memory += file->charge;
    }
    while (files->idle && files->idle_count > 1 &&
           (files->idle_count > IDLE_COUNT_MAX || files->idle_memory > IDLE_MEMORY_MAX)) {
        evict_oldest(files);
    }
    pthread_mutex_unlock(&files->lock);
}

enum sizing files_recall_size(struct files *files, const struct node *node, uint64_t stamp,
                              uint64_t *size)
{
    pthread_mutex_lock(&files->lock);
    enum sizing sizing = node->sized_stamp == stamp ? SIZING_KNOWN : SIZING_UNKNOWN;
    if (node->file && node->file->users > 0) {
        sizing = SIZING_BUSY;
    }
    *size = node->shown_size;
    pthread_mutex_unlock(&files->lock);
    return sizing;
}

void files_note_size(struct files *files, struct node *node, uint64_t stamp, uint64_t size)
{
    pthread_mutex_lock(&files->lock);
    node->sized_stamp = stamp;
    node->shown_size = size;
    pthread_mutex_unlock(&files->lock);
}

void files_finish(struct files *files)
{
    while (files->idle) {
        evict_oldest(files);
    }
}
