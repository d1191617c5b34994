/* Taking requests from /dev/fuse, and telling what sort they are. */
#pragma once

#include <fuse_lowlevel.h>
#include <stdbool.h>

enum arrival {
    ARRIVAL_NONE,
    ARRIVAL_BRIEF,    /* usually done in less time than it takes to wake a thread */
    ARRIVAL_UNWAITED, /* likewise, and the caller has gone on, so its next may be queued already */
    ARRIVAL_READ,     /* a large one, which is quick or slow according to the file's format */
    ARRIVAL_BULKY,    /* any other that moves much data, or waits for the disk */
    ARRIVAL_END,      /* the mount is gone, or else `error` says what failed */
};

/* One thread's end of the device. It starts as zeros but for `session`. */
struct receiver {
    struct fuse_session *session;
    struct fuse_buf request;
    uint32_t pid;    /* of the caller's thread */
    size_t used_max; /* the most of the request's buffer that has been filled */
    int error;
    bool was_empty; /* the queue was, a moment before this request came */
    bool is_brisk;  /* the last request came soon after the one before */
};

void receiver_finish(struct receiver *receiver);

/* The session's descriptor must not block. */
enum arrival receiver_take(struct receiver *receiver);

/*
 * Waits for a request, or until `stop_fd` can be read. A program that works through many files
 * sends its next request sooner than a sleeping CPU wakes, so while they come that briskly and it
 * `may_spin`, this stays awake for a moment.
 */
enum arrival receiver_await(struct receiver *receiver, int stop_fd, bool may_spin);

/* Gives back the memory that earlier, larger requests have left in the buffer. */
void receiver_shrink(struct receiver *receiver);

/* What the request is. */
bool receiver_has_open(const struct receiver *receiver);
bool receiver_has_release(const struct receiver *receiver);

/* Answers the request with an error, in place of its handler. */
void receiver_refuse(const struct receiver *receiver, int error);

/* Whether another request is queued. */
bool receiver_has_more(const struct receiver *receiver);
