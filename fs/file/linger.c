#include "fs/file/linger.h"

#include "fs/file/file_cache.h"
#include "fs/file/pending.h"
#include "xlat/base/clock.h"

#include <signal.h>
#include <utlist.h>

/* Each holds descriptors. Beyond this many, the one that was closed longest ago goes early. */
enum {
    LINGERING_MAX = 256,
    CHECK_EVERY_MS = 100
};

/* Called and left with the mutex of `files` held. */
static void conclude_first(struct files *files)
{
    struct file *file = files->lingering;
    DL_DELETE2(files->lingering, file, linger_prev, linger_next);
    files->lingering_count--;
    file->linger_until = 0;
    pthread_mutex_unlock(&files->lock);

    pthread_rwlock_wrlock(&file->lock);
    pthread_mutex_lock(&files->lock);
    bool closed_again = file->linger_until != 0;
    pthread_mutex_unlock(&files->lock);
    if (!file->handles && !closed_again) {
        pending_conclude(file);
    }
    pthread_rwlock_unlock(&file->lock);
    files_release(file);
    pthread_mutex_lock(&files->lock);
}

static void *watch(void *context)
{
    struct files *files = context;
    pthread_mutex_lock(&files->lock);
    while (files->linger_running || files->lingering) {
        if (!files->lingering) {
            pthread_cond_wait(&files->linger_changed, &files->lock);
        } else if (!files->linger_running || files->lingering_count > LINGERING_MAX ||
                   files->lingering->linger_until <= clock_now()) {
            conclude_first(files);
        } else {
            struct timespec until = clock_deadline(CHECK_EVERY_MS);
            pthread_cond_timedwait(&files->linger_changed, &files->lock, &until);
        }
    }
    pthread_mutex_unlock(&files->lock);
    return NULL;
}

int linger_start(struct files *files)
{
    if (!files->linger) {
        return 0;
    }
    pthread_cond_init(&files->linger_changed, NULL);
    files->linger_running = true;
    /* Signals have to reach the thread that ends the session. */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    int error = pthread_create(&files->linger_thread, NULL, watch, files);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error) {
        files->linger_running = false;
    }
    return -error;
}

void linger_stop(struct files *files)
{
    if (!files->linger) {
        return;
    }
    pthread_mutex_lock(&files->lock);
    files->linger_running = false;
    pthread_cond_signal(&files->linger_changed);
    pthread_mutex_unlock(&files->lock);
    pthread_join(files->linger_thread, NULL);
    pthread_cond_destroy(&files->linger_changed);
}

bool linger_add(struct file *file)
{
    struct files *files = file->files;
    unsigned seconds = file->files->linger;
    if (!seconds ||
        !(file->dirty || pending_is_altered(file) || file->refusing_until > clock_now())) {
        return false;
    }
    pthread_mutex_lock(&files->lock);
    bool running = files->linger_running;
    if (running) {
        if (file->linger_until) {
            DL_DELETE2(files->lingering, file, linger_prev, linger_next);
        } else {
            file->users++;
            files->lingering_count++;
        }
        file->linger_until = clock_now() + 1000 * (uint64_t)seconds;
        DL_APPEND2(files->lingering, file, linger_prev, linger_next);
        pthread_cond_signal(&files->linger_changed);
    }
    pthread_mutex_unlock(&files->lock);
    return running;
}
