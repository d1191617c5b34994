#include "xlat/policy/containers.h"

#include "xlat/policy/exempt.h"
#include "xlat/policy/resolve.h"

/* Both presets include the setting, unless the layer that names one takes it back. */
static bool turns_on(const struct settings *layer)
{
    return layer->containers || (layer->from && !(layer->given & BIT(SETTING_CONTAINERS)));
}

/* Not inlined, so that a mount without rules does not pay for its stack. */
__attribute__((noinline)) static struct container_rules apply_rules(const struct policy *policy,
                                                                    const struct subject *subject)
{
    struct subject untagged = {
        .path = subject->path, .unix_path = subject->unix_path, .depth = subject->depth};
    struct merged_settings merged;
    if (resolve_layers(policy, &untagged, &merged, NULL) < 0) {
        return (struct container_rules){0};
    }
    bool is_exempt = merged.origins[SETTING_BINARY].kind == ORIGIN_EXEMPTION;
    return (struct container_rules){merged.settings.containers && !is_exempt,
                                    merged.settings.record.salvage};
}

struct container_rules policy_container_rules(const struct policy *policy,
                                              const struct subject *subject)
{
    if (policy->rules.count > 0) {
        return apply_rules(policy, subject);
    }
    const char *path = subject->unix_path ? subject->unix_path : subject->path;
    return (struct container_rules){turns_on(&policy->settings) && !exemptions_of(path),
                                    policy->settings.record.salvage};
}

bool policy_has_containers(const struct policy *policy)
{
    bool has = turns_on(&policy->settings);
    for (size_t i = 0; !has && i < policy->rules.count; i++) {
        has = turns_on(&policy->rules.list[i].layer->settings);
    }
    return has;
}
