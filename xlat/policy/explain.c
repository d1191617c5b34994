/* Says where each of a file's settings came from. */
#include "xlat/policy/resolve.h"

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

static void explain_setting(const struct policy *policy, const struct settings *settings,
                            enum setting setting, struct origin origin, struct page *page)
{
    static const char *const sources[] = {
        [SOURCE_DEFAULT] = "the default",
        [SOURCE_MOUNT] = "the mount's options",
        [SOURCE_RULE] = "a rule",
        [SOURCE_DETECTION] = "detection",
        [SOURCE_TAG] = "the file's tag",
        [SOURCE_EXEMPTION] = "swap files and .git are untouched unless a rule names them",
    };
    char item[SETTING_TEXT_SIZE];
    char rule[PROBLEM_TEXT_SIZE];
    if (origin.source == SOURCE_RULE) {
        snprintf(rule, sizeof rule, "the rule at %s:%zu", policy->rules.path, origin.line);
    }
    if (*setting_print(settings, setting, item)) {
        page_add(page, item, origin.source == SOURCE_RULE ? rule : sources[origin.source]);
    }
}

static void explain_detection(const struct subject *subject, const struct plan *plan,
                              struct blend *blend, struct page *page)
{
    struct verdict verdict;
    if (subject->size == 0) {
        page_add(page, "contents", "empty; text written to it gets the settings below");
        return;
    }
    if (subject->fd < 0 || detect_file(subject->fd, subject->size, &plan->hint, &verdict) < 0) {
        page_add(page, "contents", "they cannot be read, so detection has had no say");
        return;
    }
    page_add(page, "contents", verdict.reason);
    if (plan_accepts(plan, &verdict)) {
        blend_add_layout(blend, &verdict.layout);
        return;
    }
    if (verdict.kind == VERDICT_TEXT) {
        page_add(page, "code set",
                 "the stored one would garble this text; xlat detect names others");
    }
    blend_add_binary(blend, SOURCE_DETECTION);
}

static void explain_blend(const struct policy *policy, const struct blend *blend, struct page *page)
{
    struct settings settings;
    blend_resolve(blend, &settings);
    uint32_t listed = settings_in_force(&settings);
    if (!listed) {
        settings.binary = true;
        listed = BIT(SETTING_BINARY);
    } else {
        listed |= BIT(SETTING_RECFM);
    }
    if (settings.stored[0]) {
        setting_put_text(&settings, SETTING_SHOWN, settings.shown[0] ? settings.shown : "UTF-8");
        listed |= BIT(SETTING_SHOWN) | (settings.recfm == RECFM_STREAM ? BIT(SETTING_NEWLINE) : 0);
    }
    if (recfm_is_fixed(settings.recfm) && settings.trim == TRIM_DEFAULT) {
        settings.trim = TRIM_YES;
        listed |= BIT(SETTING_TRIM);
    }
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (listed & BIT(each)) {
            explain_setting(policy, &settings, each, blend->origins[each], page);
        }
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
    struct blend blend;
    struct plan plan;
    if (plan_blend(policy, subject, &blend, &problem) < 0 ||
        plan_find(policy, subject, NULL, &plan, &problem) < 0) {
        page_add(&page, subject->tag ? "bad tag" : "bad settings", problem.text);
        return;
    }
    if (plan.detect) {
        explain_setting(policy, &blend.settings, SETTING_DETECT, blend.origins[SETTING_DETECT],
                        &page);
        explain_detection(subject, &plan, &blend, &page);
    }
    explain_blend(policy, &blend, &page);
}
