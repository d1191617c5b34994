#include "xlat/policy/resolve.h"

#include "xlat/base/cleanup.h"
#include "xlat/policy/exempt.h"

#include <string.h>

enum {
    PLANS_MAX = 4096,
    REFUSALS_MAX = 256,
    KEY_SIZE = TAG_SIZE + 128,
};

/* All that a plan depends on. */
struct key {
    size_t size; /* above KEY_SIZE if it does not fit */
    char bytes[KEY_SIZE];
};

/* Why there is no plan. Finding that out can be slow: a misspelling is compared with every name. */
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

static void blend_rule(void *blend, const struct rule *rule)
{
    blend_add(blend, &rule->layer->settings, (struct origin){SOURCE_RULE, rule->line});
}

int plan_blend(const struct policy *policy, const struct subject *subject, struct blend *blend,
               struct problem *problem)
{
    *blend = (struct blend){0};
    blend_add(blend, &policy->settings, (struct origin){.source = SOURCE_MOUNT});
    int exempt = match_rules(&policy->rules, subject, blend_rule, blend);
    if (exempt < 0) {
        return problem_system(problem, -exempt, "matching the rules");
    }
    if (exempt) {
        blend_add_binary(blend, SOURCE_EXEMPTION);
    }
    if (!subject->tag) {
        return 0;
    }
    struct settings tag;
    int result = tag_parse(subject->tag, subject->tag_size, &tag, problem);
    return result < 0 ? result : blend_add_tag(blend, &tag, problem);
}

int plan_make(struct policy *policy, const struct blend *blend, enum shelf_client client,
              struct plan *plan, struct problem *problem)
{
    struct settings settings;
    blend_resolve(blend, &settings);
    *plan = (struct plan){.detect = blend->settings.detect};
    int result = shelf_format(&policy->shelf, &settings, client, &plan->format, problem);
    if (result < 0 || !plan->detect) {
        return result;
    }
    const struct origin *origins = blend->origins;
    /* A line that says `detect` beside its code set asks for detection's own judgement. */
    struct origin codeset = origins[settings.table[0] ? SETTING_TABLE : SETTING_STORED];
    plan->vouched = codeset.source == SOURCE_RULE && codeset.line > origins[SETTING_DETECT].line;
    plan->scripts = settings.table[0] ? 1U << SCRIPT_LATIN : detect_scripts_of(settings.stored);
    if (blend->settings.recfm == RECFM_STREAM || recfm_is_fixed(blend->settings.recfm)) {
        plan->hint.lrecl = blend->settings.lrecl;
        plan->hint.certain = origins[SETTING_LRECL].source == SOURCE_RULE &&
                             origins[SETTING_LRECL].line != origins[SETTING_RECFM].line;
    }
    return 0;
}

bool plan_accepts(const struct plan *plan, const struct verdict *verdict)
{
    if (plan->vouched) {
        return verdict->kind != VERDICT_OTHER;
    }
    return verdict->kind == VERDICT_TEXT && (plan->scripts & 1U << verdict->script);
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
                           layout->bdw,   layout->asa,   layout->newline};
        key_add(key, fields, sizeof fields);
    }
}

/* Returns 1 with the plan, 0 if nothing is known, or the error that there was in making it. */
static int recall(struct policy *policy, const struct key *key, struct plan *plan,
                  struct problem *problem)
{
    pthread_mutex_lock(&policy->lock);
    const struct plan *found = memo_find(&policy->plans, key->bytes, key->size);
    const struct refusal *refusal =
        found ? NULL : memo_find(&policy->refusals, key->bytes, key->size);
    int result = refusal ? refusal->error : found != NULL;
    if (found) {
        *plan = *found;
    } else if (refusal && problem) {
        *problem = refusal->problem;
    }
    pthread_mutex_unlock(&policy->lock);
    return result;
}

static void remember(struct policy *policy, struct memo *memo, size_t limit, const struct key *key,
                     const void *value, size_t size)
{
    pthread_mutex_lock(&policy->lock);
    if (memo->count == limit) {
        memo_clear(memo, NULL);
    }
    /* What there is no memory for is worked out again next time. */
    (void)memo_add(memo, key->bytes, key->size, value, size);
    pthread_mutex_unlock(&policy->lock);
}

/* Not inlined, so that the callers that need none of this do not pay for its stack. */
__attribute__((noinline)) static int work_out(struct policy *policy, const struct subject *subject,
                                              const struct layout *layout, struct plan *plan,
                                              struct problem *problem)
{
    struct blend blend;
    int result = plan_blend(policy, subject, &blend, problem);
    if (result < 0) {
        return result;
    }
    if (layout) {
        blend_add_layout(&blend, layout);
    }
    enum shelf_client client = layout ? SHELF_DETECTION : SHELF_OPTIONS;
    return plan_make(policy, &blend, subject->tag ? SHELF_TAGS : client, plan, problem);
}

int plan_find(struct policy *policy, const struct subject *subject, const struct layout *layout,
              struct plan *plan, struct problem *problem)
{
    struct key key;
    key.size = 0;
    int exempt = match_rules(&policy->rules, subject, key_add_rule, &key);
    if (exempt < 0) {
        return problem_system(problem, -exempt, "matching the rules");
    }
    if (!subject->tag && !layout && (exempt || key.size == 0)) {
        *plan = exempt ? (struct plan){.format = policy->untouched} : policy->plain;
        return 0;
    }
    key_close(&key, subject, layout);
    bool fits = key.size <= KEY_SIZE;
    int known = fits ? recall(policy, &key, plan, problem) : 0;
    if (known != 0) {
        return known < 0 ? known : 0;
    }
    struct refusal refusal;
    int result = refusal.error = work_out(policy, subject, layout, plan, &refusal.problem);
    if (result == 0 && fits) {
        remember(policy, &policy->plans, PLANS_MAX, &key, plan, sizeof *plan);
    } else if (result == -EINVAL && fits) {
        remember(policy, &policy->refusals, REFUSALS_MAX, &key, &refusal, sizeof refusal);
    }
    if (result < 0 && problem) {
        *problem = refusal.problem;
    }
    return result;
}
