/* The main thread while the mount is up: it takes the signals, and watches over the workers. */
#pragma once

#include "fs/loop/workers.h"

struct fuse_session;

/* From here on, the signals that stop the mount wait for loop_run. Call it before any thread. */
void loop_hold_signals(void);

/* Returns 0 after an unmount, 1 after a signal, or a negative errno. */
int loop_run(struct fuse_session *session, const struct thread_limits *limits);
