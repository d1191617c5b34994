/* Makes a policy: checks the mount's settings and each rule, and loads all that they name. */
#include "xlat/policy/resolve.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"

#include <string.h>
#include <sys/stat.h>

/* What the mount's settings and the rules say, taken together. */
struct survey {
    bool records; /* some file may get a record format without a tag */
    bool codeset;
    bool strict_newline;
    bool copybook;
};

static const struct origin from_mount = {.kind = ORIGIN_MOUNT};

static bool is_first_use(const struct rule *rule)
{
    return rule->line == rule->layer->line;
}

static void survey_add(struct survey *survey, const struct settings *layer)
{
    survey->records |= layer->detect || layer->from || layer->record.recfm != RECFM_STREAM;
    survey->codeset |= layer->detect || layer->from || layer->codeset.stored[0];
    survey->copybook |= layer->copybook.path[0] != '\0';
    survey->strict_newline |= layer->codeset.newline != NEWLINE_ANY;
}

static int add_warning(struct policy *policy, const char *text, struct problem *problem)
{
    for (size_t i = 0; i < policy->warning_count; i++) {
        if (!strcmp(policy->warnings[i], text)) {
            return 0;
        }
    }
    const char **list = reallocarray(policy->warnings, policy->warning_count + 1, sizeof *list);
    if (!list) {
        return problem_system(problem, ENOMEM, "%s", text);
    }
    policy->warnings = list;
    list[policy->warning_count++] = text;
    return 0;
}

/* Refuses what no other layer can give a meaning to. */
static int check_use(const struct settings *layer, const struct merged_settings *merged,
                     const struct survey *survey, struct problem *problem)
{
    if (layer->detect && merged->settings.from != FROM_VMS && layer->codeset.stored[0] &&
        !detect_scripts_of(layer->codeset.stored)) {
        return problem_set(problem, EINVAL,
                           "'detect' contradicts 'stored=%s': it finds EBCDIC text only; give an "
                           "EBCDIC code set, or name the files in rules",
                           layer->codeset.stored);
    }
    uint64_t idle = survey->records ? 0 : SETTINGS_DETAILS;
    idle |= survey->copybook ? 0 : SETTINGS_OF_FIELDS;
    idle |= survey->codeset ? 0 : BIT(SETTING_NEWLINE);
    idle |= codeset_kanji_system(merged->settings.codeset.stored) ? 0 : SETTINGS_PROFILES;
    struct settings alone = {0};
    settings_copy(&alone, layer, idle);
    return settings_check(&alone, problem);
}

static bool can_read_again(const struct settings *settings)
{
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        const char *path = setting_text(settings, each);
        struct stat status;
        if ((SETTINGS_OF_FILES & BIT(each)) && *path &&
            (stat(path, &status) < 0 || !S_ISREG(status.st_mode))) {
            return false;
        }
    }
    return true;
}

/* A variant that fails here is refused if a file ever needs it. */
static void preload_view(struct policy *policy, struct settings *settings, const char *shown,
                         const struct survey *survey)
{
    static const enum recfm scopes[] = {RECFM_STREAM, RECFM_V, RECFM_F};
    setting_put_text(settings, SETTING_SHOWN, strcmp(shown, "UTF-8") ? shown : "");
    enum newline last =
        survey->strict_newline && !settings->table.path[0] ? NEWLINE_LF : NEWLINE_ANY;
    for (enum newline newline = NEWLINE_ANY; newline <= last; newline++) {
        for (unsigned variant = 0; variant < 2 * COUNT_OF(scopes); variant++) {
            settings->codeset.newline = newline;
            settings->record.recfm = scopes[variant / 2];
            settings->codeset.unmappable = variant % 2 ? UNMAPPABLE_REPLACE : UNMAPPABLE_ERROR;
            (void)format_cache_preload(&policy->formats, settings, NULL);
        }
    }
}

/* Loads a table or a profile for all that another rule, a tag or detection may lay over it. */
static void preload_variants(struct policy *policy, const struct format *format,
                             const struct survey *survey)
{
    struct settings settings = *format_settings(format);
    settings_clear(&settings, BIT(SETTING_COPYBOOK) | SETTINGS_OF_FIELDS);
    if (!codec_reads_files(&settings) || !can_read_again(&settings)) {
        return;
    }
    preload_view(policy, &settings, settings.table.path[0] ? "" : policy->settings.codeset.shown,
                 survey);
    for (size_t i = 0; !settings.table.path[0] && i < policy->rules.count; i++) {
        const struct rule *rule = &policy->rules.list[i];
        if (is_first_use(rule) && rule->layer->settings.codeset.shown[0]) {
            preload_view(policy, &settings, rule->layer->settings.codeset.shown, survey);
        }
    }
}

/* `merged` has `layer` on top. */
static int load_layer(struct policy *policy, const struct settings *layer,
                      const struct merged_settings *merged, const struct survey *survey,
                      struct resolution *resolution, struct problem *problem)
{
    int result = check_use(layer, merged, survey, problem);
    result =
        result < 0 ? result : resolve_merged(policy, merged, CLIENT_OPTIONS, resolution, problem);
    if (result < 0) {
        return result;
    }
    preload_variants(policy, resolution->format, survey);
    const struct codec *codec = format_codec(resolution->format);
    return codec && codec->warning[0] ? add_warning(policy, codec->warning, problem) : 0;
}

/* Each rule is tried over the mount's settings, and the spare details of the lines before it. */
static int load_rules(struct policy *policy, struct merged_settings *base,
                      const struct survey *survey, struct problem *problem)
{
    for (size_t i = 0; i < policy->rules.count; i++) {
        const struct rule *rule = &policy->rules.list[i];
        if (!is_first_use(rule)) {
            continue;
        }
        struct merged_settings merged = *base;
        struct resolution resolution;
        merge_layer(&merged, &rule->layer->settings,
                    (struct origin){.kind = ORIGIN_RULE, .line = rule->line});
        int result =
            load_layer(policy, &rule->layer->settings, &merged, survey, &resolution, problem);
        if (result < 0) {
            problem_prefix(problem, "%s:%zu", policy->rules.path, rule->line);
            return result;
        }
        settings_copy(&base->spare, &merged.spare, BIT(SETTING_LRECL));
    }
    return 0;
}

static int load_layers(struct policy *policy, struct problem *problem)
{
    const struct settings *settings = &policy->settings;
    struct survey survey = {0};
    survey_add(&survey, settings);
    for (size_t i = 0; i < policy->rules.count; i++) {
        survey_add(&survey, &policy->rules.list[i].layer->settings);
    }
    struct merged_settings base = {0};
    merge_layer(&base, settings, from_mount);
    int result = load_layer(policy, settings, &base, &survey, &policy->plain, problem);
    if (result == 0 && !survey.records && !survey.copybook &&
        (settings->record.eol || settings->record.trim == TRIM_YES)) {
        result = add_warning(policy,
                             "'trim' and 'eol' act on records, and without a recfm only tagged "
                             "files have those",
                             problem);
    }
    return result < 0 ? result : load_rules(policy, &base, &survey, problem);
}

static int read_rules(struct policy *policy, const char *path, struct problem *problem)
{
    const char *stored = policy->settings.codeset.stored;
    const char *ebcdic = stored[0] && detect_scripts_of(stored) ? stored : DETECT_CODESET;
    struct textfile file;
    int result = textfile_open(&file, path, problem);
    result = result < 0 ? result : rules_init(&policy->rules, path, &file, ebcdic, problem);
    textfile_finish(&file);
    return result;
}

int policy_create(const struct settings *settings, const char *rules_path, struct policy **policy,
                  struct problem *problem)
{
    static const struct settings nothing;
    *policy = NULL;
    struct policy *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "loading the settings");
    }
    made->settings = *settings;
    made->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    format_cache_init(&made->formats);
    int result = settings_check_layer(settings, problem);
    if (result == 0 && rules_path) {
        result = read_rules(made, rules_path, problem);
    }
    if (result == 0) {
        result =
            format_cache_find(&made->formats, &nothing, CLIENT_OPTIONS, &made->untouched, problem);
    }
    result = result < 0 ? result : load_layers(made, problem);
    if (result < 0) {
        policy_destroy(made);
        return result;
    }
    made->formats.sealed = true;
    *policy = made;
    return 0;
}

void policy_destroy(struct policy *policy)
{
    if (policy) {
        dictionary_clear(&policy->resolutions, NULL);
        dictionary_clear(&policy->refusals, NULL);
        pthread_mutex_destroy(&policy->lock);
        format_cache_finish(&policy->formats);
        rules_finish(&policy->rules);
        free(policy->warnings);
        free(policy);
    }
}

const char *policy_warning(const struct policy *policy, size_t index)
{
    return index < policy->warning_count ? policy->warnings[index] : NULL;
}
