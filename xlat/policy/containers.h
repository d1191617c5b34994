/* What the mount's settings and the rules say about containers. Tags have no say in it. */
#pragma once

#include "xlat/policy/policy.h"

struct container_rules {
    bool opens;    /* a container at this path is shown as a directory */
    bool salvages; /* a damaged member at this path shows what is left of it */
};

/* Only the subject's paths count. */
struct container_rules policy_container_rules(const struct policy *policy,
                                              const struct subject *subject);

/* Whether there is any path at which a container opens. */
bool policy_has_containers(const struct policy *policy);
