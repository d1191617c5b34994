/* Gives a file its format, and writes the tags that make it keep one. */
#include "xlat/policy/observe.h"

#include "xlat/base/cleanup.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

const struct format *policy_untouched(const struct policy *policy)
{
    return policy->untouched;
}

/* Only a lack of memory says nothing about the file. */
static int fail_file(const struct subject *subject, int result, struct problem *problem)
{
    if (result == -ENOMEM || !problem) {
        return result == -ENOMEM ? result : -EIO;
    }
    struct problem cause = *problem;
    if (!subject->tag) {
        return problem_set(problem, EIO, "its settings do not fit together: %s", cause.text);
    }
    return problem_set(problem, EIO, "tag '%.*s': %s (see xlat tag --set and --remove)",
                       (int)MIN(subject->tag_size, 120), subject->tag, cause.text);
}

/* Leaves `observation` empty if the contents have no say. */
static int decide(struct policy *policy, const struct subject *subject, struct decision *decision,
                  struct observation *observation, struct problem *problem)
{
    struct resolution resolution;
    int result = resolve_subject(policy, subject, NULL, &resolution, problem);
    if (result < 0) {
        return fail_file(subject, result, problem);
    }
    bool open = resolution.detect && subject->contents.size == 0;
    /* Under `seq=auto` even an empty file is pinned, or numbers written into it would vanish. */
    bool detected = observe_is_needed(&resolution) && !open;
    if (detected && subject->contents.size > 0) {
        result = observe_subject(policy, subject, &resolution, observation, problem);
    }
    if (result == 0) {
        *decision = (struct decision){resolution.format, .tagged = subject->tag != NULL,
                                      .detected = detected, .open = open};
    }
    return result == -EINVAL ? fail_file(subject, result, problem) : result;
}

int policy_decide(struct policy *policy, const struct subject *subject, struct decision *decision,
                  struct problem *problem)
{
    struct observation observation;
    return decide(policy, subject, decision, &observation, problem);
}

int policy_inspect(struct policy *policy, const struct subject *subject,
                   struct inspection *inspection, struct problem *problem)
{
    struct decision decision = {0};
    struct observation seen = {.verdict.reason = "empty"};
    int result = decide(policy, subject, &decision, &seen, problem);
    *inspection =
        (struct inspection){.verdict = seen.verdict,
                            .converted = seen.has_layout && decision.format != policy->untouched,
                            .numbered = seen.numbered};
    if (result < 0 || !(inspection->converted || seen.verdict.kind == VERDICT_TEXT)) {
        return result;
    }
    struct merged_settings merged;
    result = resolve_layers(policy, subject, &merged, problem);
    if (result == 0) {
        seen.has_layout = true;
        seen.numbered = false;
        merge_observation(&merged, &seen, resolve_layout_origin(subject));
        merge_result(&merged, &inspection->settings);
    }
    return result;
}

/* The format that the file at the subject's paths has under `tag`. */
static int try_tag(struct policy *policy, const struct subject *subject, const char *tag,
                   const struct format **format, struct problem *problem)
{
    struct subject tagged = {subject->path, subject->unix_path, tag, strlen(tag), .contents = {0}};
    struct resolution resolution = {0};
    int result = resolve_subject(policy, &tagged, NULL, &resolution, problem);
    *format = resolution.format;
    return result;
}

/* Puts in `tag` each setting of the view in which `wanted` differs from `found`. */
static void add_view(struct settings *tag, const struct settings *wanted,
                     const struct settings *found)
{
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        char one[SETTING_TEXT_SIZE];
        char other[SETTING_TEXT_SIZE];
        if ((SETTINGS_OF_VIEW & BIT(each)) &&
            strcmp(setting_print(wanted, each, one), setting_print(found, each, other)) != 0) {
            settings_copy(tag, wanted, BIT(each));
            tag->given |= BIT(each);
        }
    }
    if ((tag->given & BIT(SETTING_SHOWN)) && !tag->codeset.shown[0]) {
        setting_put_text(tag, SETTING_SHOWN, "UTF-8");
    }
    if ((tag->given & BIT(SETTING_TRIM)) && tag->record.trim == TRIM_DEFAULT) {
        tag->record.trim = recfm_is_fixed(tag->record.recfm) ? TRIM_YES : TRIM_NO;
    }
}

/* Writes the stored side, and as much of the view as would otherwise differ at these paths. */
static int draft_tag(struct policy *policy, const struct subject *subject,
                     const struct settings *wanted, char tag[TAG_SIZE], struct problem *problem)
{
    struct settings draft = *wanted;
    settings_clear(&draft, SETTINGS_OF_VIEW);
    draft.binary = !settings_in_force(&draft);
    tag_print(&draft, tag);
    struct subject tagged = {subject->path, subject->unix_path, tag, strlen(tag), .contents = {0}};
    struct merged_settings merged;
    int result = resolve_layers(policy, &tagged, &merged, problem);
    if (result == 0) {
        struct settings found;
        merge_result(&merged, &found);
        add_view(&draft, wanted, &found);
        tag_print(&draft, tag);
    }
    return result;
}

int policy_pin(struct policy *policy, const struct subject *subject, const struct format *format,
               char tag[TAG_SIZE], struct problem *problem)
{
    const struct format *found = NULL;
    int result = draft_tag(policy, subject, format_settings(format), tag, problem);
    result = result < 0 ? result : try_tag(policy, subject, tag, &found, problem);
    if (result == 0 && found == format) {
        return 0;
    }
    tag[0] = '\0';
    if (result == -ENOMEM) {
        return result;
    }
    char settings[SETTINGS_TEXT_SIZE];
    settings_print(format_settings(format), settings);
    return problem_set(problem, EXDEV,
                       "no tag can keep '%.400s' under this name, as a tag cannot name a file; "
                       "give the name these settings in a rule, or copy the file",
                       settings);
}

int policy_label(struct policy *policy, const struct subject *subject, const struct format *format,
                 char tag[TAG_SIZE], struct problem *problem)
{
    const struct settings *settings = format_settings(format);
    if (settings->codeset.stored[0] || settings->table.path[0] || settings->copybook.path[0] ||
        (settings->record.recfm != RECFM_STREAM && !settings->codeset.shown[0])) {
        return policy_pin(policy, subject, format, tag, problem);
    }
    tag[0] = '\0';
    struct subject untagged = {.path = subject->path, .unix_path = subject->unix_path};
    struct merged_settings merged;
    int result = resolve_layers(policy, &untagged, &merged, problem);
    if (result < 0 || merged.origins[SETTING_BINARY].kind == ORIGIN_EXEMPTION) {
        return result;
    }
    const struct settings *asked = &merged.settings;
    if (asked->binary || asked->detect || asked->codeset.stored[0] || asked->table.path[0]) {
        snprintf(tag, TAG_SIZE, TAG_NO_CCSID);
    } else if (asked->codeset.shown[0]) {
        struct settings label = *settings;
        settings_clear(&label, SETTINGS_OF_VIEW);
        setting_put_text(&label, SETTING_STORED, asked->codeset.shown);
        tag_print(&label, tag);
        const struct format *found = NULL;
        result = try_tag(policy, subject, tag, &found, problem);
    }
    return result;
}
