/* Says where each of a file's settings came from. */
#include "xlat/policy/observe.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"

#include <stdio.h>
#include <string.h>

struct page {
    char *out;
    size_t room; /* at least 1 */
};

static void page_add(struct page *page, const char *what, const char *why)
{
    char line[2 * PROBLEM_TEXT_SIZE];
    snprintf(line, sizeof line, "%.1000s: %.1040s", what, why);
    if (page->room > 2) {
        size_t length = strlen(escape_text(page->out, page->room - 1, line));
        page->out = stpcpy(page->out + length, "\n");
        page->room -= length + 1;
    }
}

/* The value is that in `settings`. */
static void explain_setting(const struct policy *policy, const struct merged_settings *merged,
                            const struct settings *settings, enum setting setting,
                            struct page *page)
{
    struct origin origin = merged->origins[setting];
    static const char *const origins[] = {
        [ORIGIN_DEFAULT] = "the default",
        [ORIGIN_MOUNT] = "the mount's options",
        [ORIGIN_RULE] = "a rule",
        [ORIGIN_DETECTION] = "detection",
        [ORIGIN_CONTAINER] = "the file's container",
        [ORIGIN_TAG] = "the file's tag",
        [ORIGIN_EXEMPTION] = "swap files and .git are untouched unless a rule names them",
    };
    char item[SETTING_TEXT_SIZE];
    char why[PROBLEM_TEXT_SIZE] = "";
    size_t length = 0;
    if (origin.preset && *setting_print(&merged->settings, SETTING_FROM, item) &&
        origin.kind != ORIGIN_CONTAINER) {
        length = (size_t)snprintf(why, sizeof why, "%.32s in ", item);
    }
    if (origin.kind == ORIGIN_RULE) {
        snprintf(why + length, sizeof why - length, "the rule at %s:%zu", policy->rules.path,
                 origin.line);
    } else {
        snprintf(why + length, sizeof why - length, "%s", origins[origin.kind]);
    }
    if (*setting_print(settings, setting, item)) {
        page_add(page, item, why);
    }
}

static void explain_contents(struct policy *policy, const struct subject *subject,
                             struct resolution resolution, struct merged_settings *merged,
                             struct page *page)
{
    bool detect = resolution.detect;
    struct observation seen;
    if (subject->contents.size == 0) {
        page_add(page, "contents", "empty; text written to it gets the settings below");
        return;
    }
    if (!subject->contents.read || observe_subject(policy, subject, &resolution, &seen, NULL) < 0) {
        page_add(page, "contents", "they cannot be read, so detection has had no say");
        return;
    }
    if (detect) {
        page_add(page, "contents", seen.verdict.reason);
    }
    if (!seen.refused) {
        merge_observation(merged, &seen, resolve_layout_origin(subject));
        if (resolution.seq_auto) {
            page_add(page, "columns 73 to 80", "they are no sequence numbers, so they are shown");
        }
        return;
    }
    if (seen.verdict.kind == VERDICT_TEXT) {
        page_add(page, "code set",
                 "the stored one would garble this text; xlat detect names others");
    }
    merge_binary(merged, ORIGIN_DETECTION);
}

static void explain_merged(const struct policy *policy, const struct merged_settings *merged,
                           struct page *page)
{
    struct settings settings;
    merge_result(merged, &settings);
    uint64_t listed = settings_in_force(&settings);
    if (!listed) {
        settings.binary = true;
        listed = BIT(SETTING_BINARY);
    } else {
        listed |= BIT(SETTING_RECFM);
    }
    if (settings.codeset.stored[0]) {
        setting_put_text(&settings, SETTING_SHOWN,
                         settings.codeset.shown[0] ? settings.codeset.shown : "UTF-8");
        listed |=
            BIT(SETTING_SHOWN) | (settings.record.recfm == RECFM_STREAM ? BIT(SETTING_NEWLINE) : 0);
    }
    if (recfm_is_fixed(settings.record.recfm) && settings.record.trim == TRIM_DEFAULT) {
        settings.record.trim = TRIM_YES;
        listed |= BIT(SETTING_TRIM);
    }
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (listed & BIT(each)) {
            explain_setting(policy, merged, &settings, each, page);
        }
    }
    if (seq_hides(settings.record.seq)) {
        page_add(page, "sequence numbers", "hidden, and kept by edits; seq=show shows them");
    }
}

void policy_explain(struct policy *policy, const struct subject *subject, char *out, size_t size)
{
    if (size == 0) {
        return;
    }
    out[0] = '\0';
    struct page page = {out, size};
    struct problem problem;
    struct merged_settings merged;
    struct resolution resolution;
    if (resolve_layers(policy, subject, &merged, &problem) < 0 ||
        resolve_subject(policy, subject, NULL, &resolution, &problem) < 0) {
        page_add(&page, subject->tag ? "bad tag" : "bad settings", problem.text);
        return;
    }
    if (resolution.detect) {
        explain_setting(policy, &merged, &merged.settings, SETTING_DETECT, &page);
    }
    if (observe_is_needed(&resolution)) {
        explain_contents(policy, subject, resolution, &merged, &page);
    }
    explain_merged(policy, &merged, &page);
}
