#include "fs/loop/device.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <linux/fuse.h>
#include <poll.h>
#include <sched.h>

enum {
    BRIEF_SIZE_MAX = 32 * 1024,
    SPIN_NS = 100 * 1000,
    BRISK_NS = 2 * SPIN_NS, /* a wait that ends in sleep includes the time to wake */
};

void receiver_finish(struct receiver *receiver)
{
    free(receiver->request.mem);
}

static enum arrival sort_of(const struct fuse_in_header *header)
{
    switch (header->opcode) {
    case FUSE_READ:
        return ((const struct fuse_read_in *)(header + 1))->size > BRIEF_SIZE_MAX ? ARRIVAL_READ
                                                                                  : ARRIVAL_BRIEF;
    case FUSE_WRITE:
        return header->len > BRIEF_SIZE_MAX ? ARRIVAL_BULKY : ARRIVAL_BRIEF;
    case FUSE_READDIR:
    case FUSE_READDIRPLUS:
    case FUSE_FSYNC:
    case FUSE_FSYNCDIR:
    case FUSE_FALLOCATE:
        return ARRIVAL_BULKY;
    case FUSE_RELEASE:
    case FUSE_RELEASEDIR:
    case FUSE_FORGET:
    case FUSE_BATCH_FORGET:
        return ARRIVAL_UNWAITED;
    default:
        return ARRIVAL_BRIEF;
    }
}

enum arrival receiver_take(struct receiver *receiver)
{
    int size = fuse_session_receive_buf(receiver->session, &receiver->request);
    if (size == -EAGAIN || size == -EINTR) {
        return ARRIVAL_NONE;
    }
    if (size <= 0) {
        receiver->error = -size;
        return ARRIVAL_END;
    }
    /* It is in memory, since the session does not ask for requests to be spliced. */
    const struct fuse_in_header *header = receiver->request.mem;
    receiver->pid = header->pid;
    return sort_of(header);
}

bool receiver_has_more(const struct receiver *receiver)
{
    struct pollfd device = {.fd = fuse_session_fd(receiver->session), .events = POLLIN};
    return poll(&device, 1, 0) > 0;
}

enum arrival receiver_await(struct receiver *receiver, int stop_fd, bool may_spin)
{
    uint64_t start = clock_nanoseconds();
    enum arrival arrival = receiver_take(receiver);
    while (arrival == ARRIVAL_NONE && may_spin && receiver->is_brisk &&
           clock_nanoseconds() - start < SPIN_NS) {
        sched_yield();
        arrival = receiver_take(receiver);
    }
    if (arrival == ARRIVAL_NONE) {
        struct pollfd sources[] = {
            {.fd = fuse_session_fd(receiver->session), .events = POLLIN},
            {.fd = stop_fd, .events = POLLIN},
        };
        poll(sources, COUNT_OF(sources), -1);
        arrival = receiver_take(receiver);
    }
    receiver->is_brisk = clock_nanoseconds() - start < BRISK_NS;
    return arrival;
}
