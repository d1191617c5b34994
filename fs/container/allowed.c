#include "fs/container/allowed.h"

#include "xlat/base/cleanup.h"
#include "xlat/policy/containers.h"

bool container_is_allowed(const struct formats *formats, const char *path)
{
    AUTO_FREE char *bare = classify_bare_path(formats, path);
    return bare && policy_container_rules(formats->policy, &(struct subject){.path = bare}).opens;
}
