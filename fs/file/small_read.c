#include "fs/file/small_read.h"

#include "fs/backing/beneath.h"
#include "fs/backing/stamp.h"
#include "fs/file/file_cache.h"
#include "fs/file/load.h"

#include <fcntl.h>

enum {
    SMALL_SIZE_MAX = 32 * 1024
};

static bool is_unknown(struct files *files, const struct node *node)
{
    pthread_mutex_lock(&files->lock);
    bool unknown = !node->file && !node->sized_stamp;
    pthread_mutex_unlock(&files->lock);
    return unknown;
}

struct file *small_read_begin(struct files *files, struct node *node, int dir_fd,
                              struct match *match)
{
    struct stat *st = &match->st;
    bool suits = st->st_nlink == 1 && st->st_size > 0 && st->st_size < SMALL_SIZE_MAX &&
                 is_unknown(files, node);
    struct file *file = suits ? files_acquire(files, node) : NULL;
    int fd = -1;
    /* To wait for it under the tree's lock would break the order of the locks. */
    if (file && pthread_rwlock_trywrlock(&file->lock) == 0) {
        if (!file->kind && (fd = beneath_open_entry(dir_fd, match->stored, O_RDONLY, st)) >= 0) {
            file_offer_fd(file, fd, O_RDONLY);
        }
        pthread_rwlock_unlock(&file->lock);
    }
    if (fd < 0) {
        files_release(file);
        return NULL;
    }
    return file;
}

void small_read_describe(struct file *file, const struct stat *st, struct description *description)
{
    if (!file) {
        return;
    }
    file_queue_to_write(file);
    /* Otherwise another request has got there first, and `st` may be out of date. */
    if (!file->kind && file->fd >= 0 && file_load_opened(file, st, NULL) == 0) {
        describe_loaded(file, &file->st, description);
    }
    pthread_rwlock_unlock(&file->lock);
}

/* Leaves `text` empty unless all of it can be had. */
static void take_text(struct file *file)
{
    struct buffer *text = &file->small_text;
    uint64_t size = file->node->told_size;
    /* One byte more would show that the file has just grown. */
    bool is_whole = size < SMALL_SIZE_MAX && buffer_reserve(text, (size_t)size + 1) == 0 &&
                    file->kind->read(file, text->data, (size_t)size + 1, 0) == (ssize_t)size;
    text->size = is_whole ? (size_t)size : 0;
    file->small_text_stamp = file->stamp;
}

void small_read_finish(struct file *file)
{
    if (!file) {
        return;
    }
    file_queue_to_write(file);
    bool is_unused = !file->handles && !file->dirty && !file->draft;
    if (is_unused && file->fd >= 0 && file->trusted && stamp_is_settled(&file->st) &&
        file_is_current(file, &file->st)) {
        buffer_finish(&file->small_text);
        take_text(file);
    }
    file_rest(file);
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
}

bool small_read_send(struct file *file)
{
    struct buffer *text = &file->small_text;
    if (file->small_text_stamp != file->stamp || text->size != file->node->told_size) {
        buffer_finish(text);
        take_text(file);
    }
    const struct kernel *kernel = &file->files->kernel;
    bool is_sent =
        text->size > 0 && kernel->offer_pages(kernel->context, file->node, text->data, text->size);
    buffer_finish(text);
    return is_sent;
}
