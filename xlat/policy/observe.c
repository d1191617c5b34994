#include "xlat/policy/observe.h"

#include "xlat/copybook/layout.h"
#include "xlat/detect/numbering.h"
#include "xlat/policy/verdict_memo.h"

#include <errno.h>

/* Whether a file with this verdict is converted. */
static bool accepts(const struct resolution *resolution, const struct verdict *verdict)
{
    enum verdict_kind kind = verdict->kind;
    if (kind == VERDICT_TEXT && (resolution->scripts & 1U << verdict->script)) {
        return true;
    }
    if (resolution->hint.rms) {
        return resolution->vouched &&
               (kind == VERDICT_UTF8 || kind == VERDICT_UNICODE || kind == VERDICT_LEGACY);
    }
    return resolution->vouched && verdict_may_be_text(verdict) && script_is_ebcdic(verdict->script);
}

/* Whether the code set is of no use for this text, which is then better shown as it is stored. */
static bool is_beyond_codeset(const struct resolution *resolution, enum script script)
{
    return resolution->hint.rms ? script == SCRIPT_MULTIBYTE && resolution->assumed_codeset
                                : !script_is_ebcdic(script);
}

/*
 * A copybook vouches for any contents. Its records are fixed, and have its own length, unless a
 * container, descriptors or line ends say otherwise.
 */
static void suit_copybook(const struct resolution *resolution, const struct subject *subject,
                          struct observation *observation)
{
    struct verdict *verdict = &observation->verdict;
    struct layout *layout = &verdict->layout;
    const struct format *format = resolution->format;
    bool lines =
        layout->recfm == RECFM_STREAM && !format->rows->has_binary && verdict_is_any_text(verdict);
    if (subject->layout) {
        *layout = *subject->layout;
    } else if (recfm_is_fixed(layout->recfm) || (layout->recfm == RECFM_STREAM && !lines)) {
        *layout = (struct layout){.recfm = RECFM_F, .lrecl = format_settings(format)->record.lrecl};
    } else {
        layout->cc = CC_NONE;
    }
    observation->as_stored = !resolution->hint.rms && verdict_is_ascii_text(verdict);
}

static int find_verdict(const struct subject *subject, const struct detect_hint *hint,
                        struct verdict *verdict, struct problem *problem)
{
    if (verdict_recall(verdict, hint, &subject->memo)) {
        return 0;
    }
    int result = subject->contents.read ? detect_source(&subject->contents, hint, verdict, problem)
                                        : -EAGAIN;
    if (result == 0) {
        verdict_keep(verdict, hint, &subject->memo);
    }
    return result;
}

/* Returns 1 for a file with sequence numbers, 0 for one without, or a negative errno. */
static int find_numbering(const struct subject *subject, uint8_t zero, struct problem *problem)
{
    struct memo memo = memo_about(&subject->memo, "numbering", &zero, sizeof zero);
    uint64_t known = 0;
    if (memo_recall_number(&memo, &known)) {
        return known != 0;
    }
    if (!subject->contents.read) {
        return -EAGAIN;
    }
    problem_clear(problem);
    int result = numbering_check(&subject->contents, zero, problem);
    if (result < 0) {
        return problem_default(problem, result, "reading its sequence numbers");
    }
    memo_keep_number(&memo, result > 0);
    return result;
}

static int observe_layout(struct policy *policy, const struct subject *subject,
                          struct resolution *resolution, struct observation *observation,
                          struct problem *problem)
{
    struct detect_hint hint = resolution->hint;
    hint.layout = subject->layout;
    struct verdict *verdict = &observation->verdict;
    int result = find_verdict(subject, &hint, verdict, problem);
    if (result < 0) {
        return result;
    }
    observation->has_layout = resolution->format->rows || accepts(resolution, verdict);
    if (!observation->has_layout) {
        observation->refused = true;
        *resolution = (struct resolution){.format = policy->untouched};
        return 0;
    }
    if (resolution->format->rows) {
        suit_copybook(resolution, subject, observation);
    } else {
        observation->as_stored = is_beyond_codeset(resolution, verdict->script);
    }
    return resolve_subject(policy, subject, observation, resolution, problem);
}

int observe_subject(struct policy *policy, const struct subject *subject,
                    struct resolution *resolution, struct observation *observation,
                    struct problem *problem)
{
    *observation = (struct observation){0};
    int result =
        resolution->detect ? observe_layout(policy, subject, resolution, observation, problem) : 0;
    if (result < 0 || !resolution->seq_auto) {
        return result;
    }
    uint8_t zero = format_codec(resolution->format)->stored_of_ascii['0'];
    result = find_numbering(subject, zero, problem);
    if (result <= 0) {
        return result;
    }
    observation->numbered = true;
    return resolve_subject(policy, subject, observation, resolution, problem);
}
