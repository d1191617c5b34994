/*
 * The stored bytes of a member. Opening them may expand the member, its container, or one around
 * that, so it is put off while all that is asked can be recalled. The caller holds the tree's lock.
 */
#pragma once

#include "fs/container/member_entry.h"

/*
 * Gives the entry its `source`, and finds the type of container that it holds, if any. Where that
 * was recalled, the source opens the bytes when it is first read.
 */
int member_bytes_recognize(struct member_entry *entry, const struct container_type **type,
                           struct problem *problem);

/* Opens what was put off, after which threads may share the entry's source without the lock. */
int member_bytes_open(struct member_entry *entry, struct problem *problem);
