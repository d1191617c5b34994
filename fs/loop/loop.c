#include "fs/loop/loop.h"

#include "fs/loop/workers.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <fuse_lowlevel.h>
#include <poll.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>

enum wakeup {
    WAKEUP_STOP,
    WAKEUP_BELL,
    WAKEUP_SIGNAL,
};

/* Those that were ignored at the start, as under nohup, stay so. */
static sigset_t stopping_signals(void)
{
    static const int numbers[] = {SIGHUP, SIGINT, SIGTERM};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN) {
            sigaddset(&signals, numbers[i]);
        }
    }
    return signals;
}

void loop_hold_signals(void)
{
    sigset_t signals = stopping_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
}

/* Returns whether a signal ended it. */
static bool watch(struct workers *workers, int signal_fd)
{
    struct pollfd sources[] = {
        [WAKEUP_STOP] = {.fd = workers->stop_fd, .events = POLLIN},
        [WAKEUP_BELL] = {.fd = workers->bell_fd, .events = POLLIN},
        [WAKEUP_SIGNAL] = {.fd = signal_fd, .events = POLLIN},
    };
    while (!sources[WAKEUP_STOP].revents && !sources[WAKEUP_SIGNAL].revents) {
        if (poll(sources, COUNT_OF(sources), workers_watch(workers)) > 0 &&
            sources[WAKEUP_BELL].revents) {
            eventfd_read(workers->bell_fd, &(eventfd_t){0});
        }
    }
    return !sources[WAKEUP_STOP].revents;
}

int loop_run(struct fuse_session *session, const struct thread_limits *limits)
{
    int device = fuse_session_fd(session);
    sigset_t signals = stopping_signals();
    AUTO_CLOSE int signal_fd = signalfd(-1, &signals, SFD_CLOEXEC);
    if (signal_fd < 0 || fcntl(device, F_SETFL, fcntl(device, F_GETFL) | O_NONBLOCK) != 0) {
        return -errno;
    }
    struct workers workers;
    int result = workers_init(&workers, session, limits);
    bool signalled = result == 0 && watch(&workers, signal_fd);
    int failure = workers_finish(&workers);
    return result < 0 ? result : failure < 0 ? failure : signalled;
}
