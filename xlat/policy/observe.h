/* Looks at a file's contents, for the settings that leave something to them. */
#pragma once

#include "xlat/policy/resolve.h"

/* Whether the contents have a say in the format. */
static inline bool observe_is_needed(const struct resolution *resolution)
{
    return resolution->detect || resolution->seq_auto;
}

/*
 * Takes the resolution of a subject that is not empty, and makes it the final one. Returns 0, a
 * negative errno from reading, -EAGAIN if the contents are neither open nor remembered, or -EINVAL
 * if the settings do not fit together.
 */
int observe_subject(struct policy *policy, const struct subject *subject,
                    struct resolution *resolution, struct observation *observation,
                    struct problem *problem);
