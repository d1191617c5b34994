#include "xlat/policy/resolve.h"

#include "xlat/base/cleanup.h"
#include "xlat/policy/exempt.h"

#include <string.h>

enum {
    RESOLUTIONS_MAX = 4096,
    REFUSALS_MAX = 256,
    KEY_SIZE = TAG_SIZE + 128,
};

/* All that a resolution depends on. */
struct key {
    size_t size; /* above KEY_SIZE if it does not fit */
    char bytes[KEY_SIZE];
};

/* Why there is no resolution. Finding that out can be slow: a misspelling is compared with every
 * name. */
struct refusal {
    int error;
    struct problem problem;
};

typedef void rule_fn(void *context, const struct rule *rule);

/* Visits the rules that match, in order. Returns the exemptions that they leave, or -ENOMEM. */
static int match_rules(const struct rules *rules, const struct subject *subject, rule_fn *visit,
                       void *context)
{
    unsigned exempt = exemptions_of(subject->unix_path ? subject->unix_path : subject->path);
    if (rules->count == 0) {
        return (int)exempt;
    }
    struct pattern_path path;
    if (pattern_path_init(&path, subject->path) < 0) {
        return -ENOMEM;
    }
    for (const struct rule *rule = rules->list; rule < rules->list + rules->count; rule++) {
        if (pattern_matches(&rule->pattern, &path)) {
            exempt &= ~((rule->pattern.names_git ? EXEMPT_GIT : 0U) |
                        (rule->pattern.names_swap ? EXEMPT_SWAP : 0U));
            visit(context, rule);
        }
    }
    pattern_path_finish(&path);
    return (int)exempt;
}

static void merge_rule(void *merged, const struct rule *rule)
{
    merge_layer(merged, &rule->layer->settings, (struct origin){ORIGIN_RULE, rule->line});
}

int resolve_layers(const struct policy *policy, const struct subject *subject,
                   struct merged_settings *merged, struct problem *problem)
{
    *merged = (struct merged_settings){0};
    merge_layer(merged, &policy->settings, (struct origin){.kind = ORIGIN_MOUNT});
    int exempt = match_rules(&policy->rules, subject, merge_rule, merged);
    if (exempt < 0) {
        return problem_system(problem, -exempt, "matching the rules");
    }
    if (exempt) {
        merge_binary(merged, ORIGIN_EXEMPTION);
    }
    if (!subject->tag) {
        return 0;
    }
    struct settings tag;
    int result = tag_parse(subject->tag, subject->tag_size, &tag, problem);
    return result < 0 ? result : merge_tag(merged, &tag, problem);
}

int resolve_merged(struct policy *policy, const struct merged_settings *merged,
                   enum cache_client client, struct resolution *resolution, struct problem *problem)
{
    struct settings settings;
    merge_result(merged, &settings);
    *resolution = (struct resolution){.detect = merged->settings.detect};
    int result =
        format_cache_find(&policy->formats, &settings, client, &resolution->format, problem);
    if (result < 0 || !resolution->detect) {
        return result;
    }
    const struct origin *origins = merged->origins;
    /* A line that says `detect` beside its code set asks for detection's own judgement. */
    struct origin codeset = origins[settings.table.path[0] ? SETTING_TABLE : SETTING_STORED];
    resolution->vouched =
        codeset.kind == ORIGIN_RULE && codeset.line > origins[SETTING_DETECT].line;
    resolution->scripts =
        settings.table.path[0] ? 1U << SCRIPT_LATIN : detect_scripts_of(settings.codeset.stored);
    if (merged->settings.record.recfm == RECFM_STREAM ||
        recfm_is_fixed(merged->settings.record.recfm)) {
        resolution->hint.lrecl = merged->settings.record.lrecl;
        resolution->hint.certain = origins[SETTING_LRECL].kind == ORIGIN_RULE &&
                                   origins[SETTING_LRECL].line != origins[SETTING_RECFM].line;
    }
    return 0;
}

bool resolution_accepts(const struct resolution *resolution, const struct verdict *verdict)
{
    if (resolution->vouched) {
        return verdict->kind != VERDICT_OTHER;
    }
    return verdict->kind == VERDICT_TEXT && (resolution->scripts & 1U << verdict->script);
}

static void key_add(struct key *key, const void *data, size_t size)
{
    if (key->size <= KEY_SIZE && size <= KEY_SIZE - key->size) {
        memcpy(key->bytes + key->size, data, size);
    }
    key->size += size;
}

static void key_add_rule(void *key, const struct rule *rule)
{
    key_add(key, &rule->layer->id, sizeof rule->layer->id);
}

/* Follows the rules in a key with what no layer's id can be, and then the rest. */
static void key_close(struct key *key, const struct subject *subject, const struct layout *layout)
{
    key_add(key, subject->tag ? "\xFF\xFFT" : "\xFF\xFF-", 3);
    if (subject->tag) {
        key_add(key, subject->tag, subject->tag_size);
    } else if (layout) {
        size_t fields[] = {layout->recfm, layout->lrecl, layout->rdw,
                           layout->bdw,   layout->cc,    layout->newline};
        key_add(key, fields, sizeof fields);
    }
}

/* Returns 1 with the resolution, 0 if nothing is known, or the error in making it. */
static int recall(struct policy *policy, const struct key *key, struct resolution *resolution,
                  struct problem *problem)
{
    pthread_mutex_lock(&policy->lock);
    const struct resolution *found = dictionary_find(&policy->resolutions, key->bytes, key->size);
    const struct refusal *refusal =
        found ? NULL : dictionary_find(&policy->refusals, key->bytes, key->size);
    int result = refusal ? refusal->error : found != NULL;
    if (found) {
        *resolution = *found;
    } else if (refusal && problem) {
        *problem = refusal->problem;
    }
    pthread_mutex_unlock(&policy->lock);
    return result;
}

static void remember(struct policy *policy, struct dictionary *dictionary, size_t limit,
                     const struct key *key, const void *value, size_t size)
{
    pthread_mutex_lock(&policy->lock);
    if (dictionary->count == limit) {
        dictionary_clear(dictionary, NULL);
    }
    /* What there is no memory for is worked out again next time. */
    (void)dictionary_add(dictionary, key->bytes, key->size, value, size);
    pthread_mutex_unlock(&policy->lock);
}

/* Not inlined, so that the callers that need none of this do not pay for its stack. */
__attribute__((noinline)) static int work_out(struct policy *policy, const struct subject *subject,
                                              const struct layout *layout,
                                              struct resolution *resolution,
                                              struct problem *problem)
{
    struct merged_settings merged;
    int result = resolve_layers(policy, subject, &merged, problem);
    if (result < 0) {
        return result;
    }
    if (layout) {
        merge_layout(&merged, layout);
    }
    enum cache_client client = layout ? CLIENT_DETECTION : CLIENT_OPTIONS;
    return resolve_merged(policy, &merged, subject->tag ? CLIENT_TAGS : client, resolution,
                          problem);
}

int resolve_subject(struct policy *policy, const struct subject *subject,
                    const struct layout *layout, struct resolution *resolution,
                    struct problem *problem)
{
    struct key key;
    key.size = 0;
    int exempt = match_rules(&policy->rules, subject, key_add_rule, &key);
    if (exempt < 0) {
        return problem_system(problem, -exempt, "matching the rules");
    }
    if (!subject->tag && !layout && (exempt || key.size == 0)) {
        *resolution = exempt ? (struct resolution){.format = policy->untouched} : policy->plain;
        return 0;
    }
    key_close(&key, subject, layout);
    bool fits = key.size <= KEY_SIZE;
    int known = fits ? recall(policy, &key, resolution, problem) : 0;
    if (known != 0) {
        return known < 0 ? known : 0;
    }
    struct refusal refusal;
    int result = refusal.error = work_out(policy, subject, layout, resolution, &refusal.problem);
    if (result == 0 && fits) {
        remember(policy, &policy->resolutions, RESOLUTIONS_MAX, &key, resolution,
                 sizeof *resolution);
    } else if (result == -EINVAL && fits) {
        remember(policy, &policy->refusals, REFUSALS_MAX, &key, &refusal, sizeof refusal);
    }
    if (result < 0 && problem) {
        *problem = refusal.problem;
    }
    return result;
}
