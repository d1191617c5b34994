/*
 * The threads that serve requests. Only one of them, the listener, waits at the device; the idle
 * rest are parked, and the kernel does not wake them. Before it serves a request, the listener
 * calls another to take its place, unless the request is quick and one program has the mount to
 * itself. In case that takes long after all, the main thread keeps watch.
 */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct fuse_session;
struct parked;

struct thread_limits {
    bool single_thread;
    unsigned max_threads;
    unsigned max_idle_threads;
};

struct workers {
    /* These do not change while requests are served. */
    struct fuse_session *session;
    const struct thread_limits *limits;
    unsigned cpu_count;
    int stop_fd; /* can be read once the workers are to stop */
    int bell_fd; /* can be read when workers_watch is due */

    pthread_mutex_t lock; /* over all below */
    pthread_cond_t all_gone;
    struct parked *parked; /* the last to come first, since its memory is warm */
    unsigned parked_count;
    unsigned count;
    unsigned busy_count;    /* those that serve a request, and have not stepped aside */
    bool has_listener;      /* or one is on its way */
    uint64_t unattended_at; /* when the listener left without calling another; else 0 */
    bool was_unattended;    /* since the last workers_watch */
    bool is_watched;
    uint32_t last_pid;
    uint64_t last_read_ns;  /* how long the last large read took */
    bool stopping;          /* what is queued is still served, but nobody waits for more */
    unsigned since_release; /* requests served while stopping */
    int error;
    pthread_t last_gone; /* each that ends joins the one before */
    bool has_last_gone;
};

/* Call workers_finish whatever the result. Workers take the caller's signal mask. */
int workers_init(struct workers *workers, struct fuse_session *session,
                 const struct thread_limits *limits);

/*
 * Waits for the requests under way, and for the releases that the kernel has queued, since one may
 * store a truncation. Returns 0, or the negative errno that the device gave.
 */
int workers_finish(struct workers *workers);

/* Returns the milliseconds until it is due again, or -1 to leave that to the bell. */
int workers_watch(struct workers *workers);

/*
 * For a handler, around a long wait for another thread's work: meanwhile it does not count toward
 * `max_threads`. On other threads these do nothing.
 */
void workers_step_aside(void);
void workers_step_back(void);
