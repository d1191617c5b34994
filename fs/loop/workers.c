#include "fs/loop/workers.h"

#include "fs/loop/device.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <sched.h>
#include <sys/eventfd.h>
#include <utlist.h>

enum {
    COUNT_MAX = 2048,         /* many programs may wait for one huge file to be sized */
    SINCE_RELEASE_MAX = 4096, /* lest busy callers keep the mount from stopping */
    WATCH_MS = 1,
    UNATTENDED_MAX_NS = 300 * 1000,
    QUICK_READ_NS = 200 * 1000,
};

enum task {
    TASK_LISTEN,
    TASK_LOOK, /* take a request if one is queued */
    TASK_END,
};

struct parked {
    struct parked *next;
    pthread_cond_t changed;
    bool is_called;
    enum task task;
};

static _Thread_local struct {
    struct workers *workers;
    struct receiver *receiver;
} own;

/* The static functions need the lock, but for `work`. */

static void *work(void *context);

static bool has_room(const struct workers *workers)
{
    return workers->busy_count < workers->limits->max_threads &&
           workers->since_release < SINCE_RELEASE_MAX;
}

static bool wants_listener(const struct workers *workers)
{
    return !workers->has_listener && has_room(workers);
}

static void note_listener(struct workers *workers)
{
    workers->has_listener = true;
    workers->unattended_at = 0;
}

static void unpark(struct workers *workers, enum task task)
{
    struct parked *parked = workers->parked;
    LL_DELETE(workers->parked, parked);
    workers->parked_count--;
    parked->is_called = true;
    parked->task = task;
    pthread_cond_signal(&parked->changed);
}

/* Where no thread can be had, the first that is done becomes the listener. */
static void call_listener(struct workers *workers)
{
    unsigned count_max = workers->limits->single_thread ? 1 : COUNT_MAX;
    pthread_t thread;
    if (!wants_listener(workers)) {
        return;
    }
    if (workers->parked) {
        unpark(workers, TASK_LISTEN);
        note_listener(workers);
    } else if (workers->count < count_max && pthread_create(&thread, NULL, work, workers) == 0) {
        workers->count++;
        note_listener(workers);
    }
}

static void leave_unattended(struct workers *workers)
{
    workers->unattended_at = clock_nanoseconds();
    workers->was_unattended = true;
    if (!workers->is_watched && !workers->limits->single_thread) {
        workers->is_watched = true;
        eventfd_write(workers->bell_fd, 1);
    }
}

static void stop(struct workers *workers, int error)
{
    workers->stopping = true;
    workers->error = workers->error ? workers->error : error;
    eventfd_write(workers->stop_fd, 1);
    while (workers->parked) {
        unpark(workers, TASK_END);
    }
}

/* Whether a lone caller gains if its next request is taken while this one is served. */
static bool is_worth_overlapping(const struct workers *workers, enum arrival arrival)
{
    /* One thread nearly keeps up with a quick format, and a second would take the reader's CPU. */
    bool has_spare_cpu = workers->busy_count + 1 < workers->cpu_count;
    return arrival == ARRIVAL_BULKY ||
           (arrival == ARRIVAL_READ && (has_spare_cpu || workers->last_read_ns > QUICK_READ_NS));
}

/* Lets go of the lock meanwhile. */
static void serve(struct workers *workers, struct receiver *receiver, enum arrival arrival,
                  bool has_company)
{
    /* With no new opens, the releases come to an end. */
    bool is_refused = workers->stopping && receiver_has_open(receiver);
    bool is_release = receiver_has_release(receiver);
    if (arrival != ARRIVAL_UNWAITED) {
        has_company |= receiver->pid != workers->last_pid;
        workers->last_pid = receiver->pid;
    }
    workers->busy_count++;
    if (has_company || workers->stopping || is_worth_overlapping(workers, arrival)) {
        call_listener(workers);
    } else if (wants_listener(workers)) {
        leave_unattended(workers);
    }
    pthread_mutex_unlock(&workers->lock);
    uint64_t start = clock_nanoseconds();
    if (is_refused) {
        receiver_refuse(receiver, ENOTCONN);
    } else {
        fuse_session_process_buf(workers->session, &receiver->request);
    }
    pthread_mutex_lock(&workers->lock);
    workers->busy_count--;
    if (arrival == ARRIVAL_READ) {
        workers->last_read_ns = clock_nanoseconds() - start;
    }
    if (workers->stopping) {
        workers->since_release = is_release ? 0 : workers->since_release + 1;
    }
}

static enum task park(struct workers *workers)
{
    if (workers->stopping || workers->parked_count >= workers->limits->max_idle_threads) {
        return TASK_END;
    }
    struct parked parked = {.changed = PTHREAD_COND_INITIALIZER};
    LL_PREPEND(workers->parked, &parked);
    workers->parked_count++;
    while (!parked.is_called) {
        pthread_cond_wait(&parked.changed, &workers->lock);
    }
    pthread_cond_destroy(&parked.changed);
    return parked.task;
}

static enum task next_task(struct workers *workers, bool has_served)
{
    if (wants_listener(workers)) {
        note_listener(workers);
        return TASK_LISTEN;
    }
    return has_served && has_room(workers) ? TASK_LOOK : park(workers);
}

/* Lets go of the lock. */
static void depart(struct workers *workers)
{
    pthread_t before = workers->last_gone;
    bool has_before = workers->has_last_gone;
    workers->last_gone = pthread_self();
    workers->has_last_gone = true;
    if (--workers->count == 0) {
        pthread_cond_signal(&workers->all_gone);
    }
    pthread_mutex_unlock(&workers->lock);
    if (has_before) {
        pthread_join(before, NULL);
    }
}

static void *work(void *context)
{
    struct workers *workers = context;
    CLEANUP(receiver_finish) struct receiver receiver = {.session = workers->session};
    enum arrival arrival = ARRIVAL_NONE;
    own.workers = workers;
    own.receiver = &receiver;
    pthread_mutex_lock(&workers->lock);
    for (enum task task = TASK_LISTEN; task != TASK_END;) {
        bool may_spin = workers->cpu_count > 1 && !workers->busy_count && arrival != ARRIVAL_READ &&
                        arrival != ARRIVAL_BULKY;
        bool was_stopping = workers->stopping;
        pthread_mutex_unlock(&workers->lock);
        arrival = task == TASK_LISTEN ? receiver_await(&receiver, workers->stop_fd, may_spin)
                                      : receiver_take(&receiver);
        bool has_company = arrival == ARRIVAL_BRIEF && receiver_has_more(&receiver);
        pthread_mutex_lock(&workers->lock);
        if (task == TASK_LISTEN) {
            workers->has_listener = false;
        }
        if (arrival == ARRIVAL_END) {
            stop(workers, receiver.error);
        } else if (arrival != ARRIVAL_NONE) {
            serve(workers, &receiver, arrival, has_company);
        }
        /* A reply may let the kernel queue a release, so whoever replies looks again. */
        bool is_over = arrival == ARRIVAL_END || (was_stopping && arrival == ARRIVAL_NONE);
        task = is_over ? TASK_END : next_task(workers, arrival != ARRIVAL_NONE);
    }
    own.receiver = NULL;
    depart(workers);
    return NULL;
}

int workers_init(struct workers *workers, struct fuse_session *session,
                 const struct thread_limits *limits)
{
    cpu_set_t cpus;
    *workers = (struct workers){
        .session = session,
        .limits = limits,
        .cpu_count = sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? (unsigned)CPU_COUNT(&cpus)
                                                                   : CPU_SETSIZE,
        .stop_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .bell_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .all_gone = PTHREAD_COND_INITIALIZER,
    };
    if (workers->stop_fd < 0 || workers->bell_fd < 0) {
        return -errno;
    }
    pthread_mutex_lock(&workers->lock);
    call_listener(workers);
    int result = workers->count > 0 ? 0 : -EAGAIN;
    pthread_mutex_unlock(&workers->lock);
    return result;
}

int workers_finish(struct workers *workers)
{
    pthread_mutex_lock(&workers->lock);
    stop(workers, 0);
    /* The watch has ended, and the listener may be away on a slow request. */
    if (workers->count > 0) {
        call_listener(workers);
    }
    while (workers->count > 0) {
        pthread_cond_wait(&workers->all_gone, &workers->lock);
    }
    pthread_mutex_unlock(&workers->lock);
    if (workers->has_last_gone) {
        pthread_join(workers->last_gone, NULL);
    }
    cleanup_fd(&workers->stop_fd);
    cleanup_fd(&workers->bell_fd);
    return -workers->error;
}

int workers_watch(struct workers *workers)
{
    pthread_mutex_lock(&workers->lock);
    if (workers->unattended_at &&
        clock_nanoseconds() - workers->unattended_at > UNATTENDED_MAX_NS) {
        call_listener(workers);
    }
    bool is_watched = workers->is_watched =
        !workers->limits->single_thread && (workers->was_unattended || workers->unattended_at);
    workers->was_unattended = false;
    pthread_mutex_unlock(&workers->lock);
    return is_watched ? WATCH_MS : -1;
}

void workers_step_aside(void)
{
    if (own.workers) {
        receiver_shrink(own.receiver);
        pthread_mutex_lock(&own.workers->lock);
        own.workers->busy_count--;
        call_listener(own.workers);
        pthread_mutex_unlock(&own.workers->lock);
    }
}

void workers_step_back(void)
{
    if (own.workers) {
        pthread_mutex_lock(&own.workers->lock);
        own.workers->busy_count++;
        pthread_mutex_unlock(&own.workers->lock);
    }
}
