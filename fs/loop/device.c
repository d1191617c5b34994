#include "fs/loop/device.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <linux/fuse.h>
#include <poll.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/param.h>

enum {
    BRIEF_SIZE_MAX = 32 * 1024,
    SPIN_NS = 100 * 1000,
    BRISK_NS = 2 * SPIN_NS, /* a wait that ends in sleep includes the time to wake */
};

void receiver_finish(struct receiver *receiver)
{
    free(receiver->request.mem);
}

/* It is in memory, since the session does not ask for requests to be spliced. */
static const struct fuse_in_header *header_of(const struct receiver *receiver)
{
    return receiver->request.mem;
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
    receiver->was_empty = false;
    if (size == -EAGAIN || size == -EINTR) {
        return ARRIVAL_NONE;
    }
    if (size <= 0) {
        /* The kernel gives this if the mount goes just as a request is being handed over. */
        receiver->error = size == -ECONNABORTED ? 0 : -size;
        return ARRIVAL_END;
    }
    receiver->pid = header_of(receiver)->pid;
    receiver->used_max = MAX(receiver->used_max, (size_t)size);
    return sort_of(header_of(receiver));
}

void receiver_shrink(struct receiver *receiver)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t used = header_of(receiver)->len;
    size_t start = used + -((uintptr_t)receiver->request.mem + used) % page;
    if (receiver->used_max >= start + page) {
        madvise((char *)receiver->request.mem + start, (receiver->used_max - start) / page * page,
                MADV_DONTNEED);
        receiver->used_max = used;
    }
}

bool receiver_has_open(const struct receiver *receiver)
{
    return header_of(receiver)->opcode == FUSE_OPEN || header_of(receiver)->opcode == FUSE_CREATE;
}

bool receiver_has_release(const struct receiver *receiver)
{
    return header_of(receiver)->opcode == FUSE_RELEASE;
}

void receiver_refuse(const struct receiver *receiver, int error)
{
    const struct fuse_out_header reply = {sizeof reply, -error, header_of(receiver)->unique};
    /* This fails only if the caller or the mount is gone. */
    (void)!write(fuse_session_fd(receiver->session), &reply, sizeof reply);
}

bool receiver_has_more(const struct receiver *receiver)
{
    struct pollfd device = {.fd = fuse_session_fd(receiver->session), .events = POLLIN};
    return !receiver->was_empty && poll(&device, 1, 0) > 0;
}

enum arrival receiver_await(struct receiver *receiver, int stop_fd, bool may_spin)
{
    uint64_t start = clock_nanoseconds();
    enum arrival arrival = receiver_take(receiver);
    while (arrival == ARRIVAL_NONE && may_spin && receiver->is_brisk &&
           clock_nanoseconds() - start < SPIN_NS) {
        sched_yield();
        arrival = receiver_take(receiver);
        receiver->was_empty = true;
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
