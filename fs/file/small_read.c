#include "fs/file/small_read.h"

#include "fs/backing/stamp.h"
#include "fs/file/file_cache.h"
#include "fs/file/load.h"
#include "xlat/base/clock.h"

#include <fcntl.h>

enum {
    KEPT_MS = 100 /* a write through a mapping gives no other stamp */
};

/* Leaves the text empty unless it has just this size. */
static void take_text(struct file *file, uint64_t size)
{
    struct buffer *text = &file->small_text;
    buffer_finish(text);
    file->small_text_stamp = file->stamp;
    file->small_text_at = clock_now();
    if (size < SMALL_READ_MAX && buffer_reserve(text, (size_t)size + 1) == 0 &&
        file->kind->read(file, text->data, (size_t)size + 1, 0) == (ssize_t)size) {
        text->size = (size_t)size;
    }
}

static void prepare_locked(struct file *file)
{
    struct stat st;
    int fd = tree_open_and_stat(file->files->tree, file->node, O_RDONLY, &st);
    if (fd < 0) {
        return;
    }
    file_offer_fd(file, fd, O_RDONLY);
    /* The text is known by its stamp alone, so any change must be sure to give another. */
    if (stamp_is_settled(&st) && file_load_opened(file, &st, NULL) == 0) {
        take_text(file, file->kind->size(file));
    }
    file_rest(file);
}

void small_read_prepare(struct files *files, struct node *node)
{
    struct file *file = files_acquire(files, node);
    if (file && pthread_rwlock_trywrlock(&file->lock) == 0) {
        if (file->fd < 0) {
            prepare_locked(file);
        }
        pthread_rwlock_unlock(&file->lock);
    }
    files_release(file);
}

bool small_read_send(struct file *file)
{
    struct buffer *text = &file->small_text;
    uint64_t size = file->node->told_size;
    if (file->small_text_stamp != file->stamp || text->size != size ||
        clock_now() - file->small_text_at > KEPT_MS) {
        take_text(file, size);
    }
    const struct kernel *kernel = &file->files->kernel;
    bool is_sent =
        text->size > 0 && kernel->offer_pages(kernel->context, file->node, text->data, text->size);
    buffer_finish(text);
    return is_sent;
}
