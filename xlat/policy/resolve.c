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

/* The rules that apply to a path are handed on, and may lift its exemptions. */
struct matching {
    unsigned exempt;
    rule_fn *visit;
    void *context;
};

static void apply_rule(void *context, const struct rule *rule, bool is_above)
{
    struct matching *matching = context;
    matching->exempt &= ~((rule->pattern.names_git ? EXEMPT_GIT : 0U) |
                          (rule->pattern.names_swap ? EXEMPT_SWAP : 0U));
    matching->visit(matching->context, rule, is_above);
}

/* Visits the rules that apply, in order. Returns the exemptions that they leave, or -ENOMEM. */
static int match_rules(const struct rules *rules, const struct subject *subject, rule_fn *visit,
                       void *context)
{
    struct matching matching = {
        exemptions_of(subject->unix_path ? subject->unix_path : subject->path), visit, context};
    if (rules->count > 0) {
        struct pattern_path path;
        if (pattern_path_init(&path, subject->path) < 0) {
            return -ENOMEM;
        }
        rules_match(rules, &path, subject->depth, apply_rule, &matching);
        pattern_path_finish(&path);
    }
    return (int)matching.exempt;
}

/* A rule for a container holds for its members, except where it describes the file's own bytes. */
static void merge_rule(void *merged, const struct rule *rule, bool is_above)
{
    struct settings layer = rule->layer->settings;
    if (is_above) {
        settings_clear(&layer, BIT(SETTING_BINARY) | BIT(SETTING_DETECT) | BIT(SETTING_RECFM) |
                                   SETTINGS_DETAILS | BIT(SETTING_COPYBOOK) | BIT(SETTING_SELECT));
    }
    merge_layer(merged, &layer, (struct origin){.kind = ORIGIN_RULE, .line = rule->line});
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
    if (subject->layout) {
        merge_member(merged, subject->from);
    }
    if (!subject->tag) {
        return 0;
    }
    struct settings tag;
    int result = tag_parse(subject->tag, subject->tag_size, &tag, problem);
    return result < 0 ? result : merge_tag(merged, &tag, problem);
}

/* Fills in what detection needs to know. `settings` are the merged ones' result. */
static void prepare_detection(const struct merged_settings *merged, const struct settings *settings,
                              struct resolution *resolution)
{
    const struct origin *origins = merged->origins;
    const struct record_options *record = &merged->settings.record;
    /* A line that says `detect` beside its code set asks for detection's own judgement. */
    struct origin codeset = origins[settings->table.path[0] ? SETTING_TABLE : SETTING_STORED];
    resolution->vouched =
        codeset.kind == ORIGIN_RULE && codeset.line > origins[SETTING_DETECT].line;
    resolution->assumed_codeset = codeset.preset;
    resolution->hint.rms = merge_is_for_vms(merged);
    resolution->hint.blockpad = record->blockpad;
    bool is_member = origins[SETTING_DETECT].kind == ORIGIN_CONTAINER;
    if (resolution->hint.rms ? merged->settings.from == FROM_VMS || is_member
                             : merged->settings.from != FROM_NONE) {
        resolution->scripts = 1U << SCRIPT_ASCII | 1U << SCRIPT_MULTIBYTE;
    }
    if (!resolution->hint.rms) {
        resolution->scripts |= settings->table.path[0]
                                   ? 1U << SCRIPT_LATIN
                                   : detect_scripts_of(settings->codeset.stored);
    }
    if (record->recfm == RECFM_STREAM || recfm_is_fixed(record->recfm)) {
        resolution->hint.lrecl = record->lrecl;
        resolution->hint.certain = origins[SETTING_LRECL].kind == ORIGIN_RULE &&
                                   origins[SETTING_LRECL].line != origins[SETTING_RECFM].line;
    }
}

int resolve_merged(struct policy *policy, const struct merged_settings *merged,
                   enum cache_client client, struct resolution *resolution, struct problem *problem)
{
    struct settings settings;
    merge_result(merged, &settings);
    *resolution = (struct resolution){.detect = merged->settings.detect,
                                      .seq_auto = settings.record.seq == SEQ_AUTO};
    if (resolution->seq_auto) {
        settings.record.seq = SEQ_SHOW;
    }
    if (resolution->detect) {
        prepare_detection(merged, &settings, resolution);
    }
    return format_cache_find(&policy->formats, &settings, client, &resolution->format, problem);
}

static void key_add(struct key *key, const void *data, size_t size)
{
    if (key->size <= KEY_SIZE && size <= KEY_SIZE - key->size) {
        memcpy(key->bytes + key->size, data, size);
    }
    key->size += size;
}

static void key_add_rule(void *key, const struct rule *rule, bool is_above)
{
    uint16_t id = (uint16_t)(rule->layer->id + (is_above ? RULES_LAYERS_MAX : 0));
    key_add(key, &id, sizeof id);
}

/* Follows the rules in a key with what no layer's id can be, and then the rest. */
static void key_close(struct key *key, const struct subject *subject, bool exempt,
                      const struct observation *seen)
{
    uint8_t marks[] = {0xFF,
                       0xFF,
                       exempt,
                       subject->tag != NULL,
                       subject->layout ? (uint8_t)(1 + subject->from) : 0,
                       seen && seen->has_layout,
                       seen && seen->as_stored,
                       seen && seen->numbered};
    key_add(key, marks, sizeof marks);
    if (seen && seen->has_layout) {
        const struct layout *layout = &seen->verdict.layout;
        size_t fields[] = {layout->recfm, layout->lrecl, layout->rdw,    layout->bdw,
                           layout->cc,    layout->noprn, layout->newline};
        key_add(key, fields, sizeof fields);
    }
    if (subject->tag) {
        key_add(key, subject->tag, subject->tag_size);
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
                                              const struct observation *observation,
                                              struct resolution *resolution,
                                              struct problem *problem)
{
    struct merged_settings merged;
    int result = resolve_layers(policy, subject, &merged, problem);
    if (result < 0) {
        return result;
    }
    if (observation) {
        merge_observation(&merged, observation, resolve_layout_origin(subject));
    }
    enum cache_client client = observation ? CLIENT_DETECTION : CLIENT_OPTIONS;
    return resolve_merged(policy, &merged, subject->tag ? CLIENT_TAGS : client, resolution,
                          problem);
}

int resolve_subject(struct policy *policy, const struct subject *subject,
                    const struct observation *observation, struct resolution *resolution,
                    struct problem *problem)
{
    struct key key;
    key.size = 0;
    int exempt = match_rules(&policy->rules, subject, key_add_rule, &key);
    if (exempt < 0) {
        return problem_system(problem, -exempt, "matching the rules");
    }
    if (!subject->tag && !subject->layout && !observation && (exempt || key.size == 0)) {
        *resolution = exempt ? (struct resolution){.format = policy->untouched} : policy->plain;
        return 0;
    }
    key_close(&key, subject, exempt, observation);
    bool fits = key.size <= KEY_SIZE;
    int known = fits ? recall(policy, &key, resolution, problem) : 0;
    if (known != 0) {
        return known < 0 ? known : 0;
    }
    struct refusal refusal;
    int result = refusal.error =
        work_out(policy, subject, observation, resolution, &refusal.problem);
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
