#include "fs/format/candidates.h"

#include "fs/format/neighbours.h"

enum {
    CHARACTER_SIZE_MAX = 4
};

static void add_judged(struct candidates *list, struct file_format form, const struct format *judge,
                       bool exact)
{
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].judge == judge && (exact || !list->items[i].exact)) {
            return;
        }
    }
    if (judge) {
        list->items[list->count++] = (struct format_candidate){form, judge, exact};
    }
}

static void add(struct candidates *list, struct file_format form, bool exact)
{
    add_judged(list, form, form.format, exact);
}

/* Text that replaces text stays so while it stops inside a character, since more may come. */
static bool is_text(const struct format *format, const struct source *written, bool may_be_cut)
{
    struct source text = *written;
    for (size_t cut = 1; !policy_is_text(format, &text); cut++) {
        uint8_t last = 0;
        if (!may_be_cut || cut == CHARACTER_SIZE_MAX ||
            source_read(&text, &last, 1, text.size - 1, NULL) != 1 || last < 0x80) {
            return false;
        }
        text.size--;
    }
    return true;
}

/* Where no tag can name a sibling's table or copybook, text that fits it is kept as written. */
static void add_siblings(struct candidates *list, const struct formats *formats, const char *path,
                         const struct format_hints *hints, bool inferred, bool exact)
{
    for (size_t i = 0; i < hints->sibling_count; i++) {
        const struct format *format = hints->siblings[i].format;
        struct stored_tag tag;
        bool can_pin = classify_pinning_tag(formats, path, format, &tag, NULL) == 0;
        add_judged(list,
                   (struct file_format){can_pin ? format : policy_untouched(formats->policy),
                                        .inferred = inferred},
                   format, exact);
    }
}

int candidates_list(struct formats *formats, int dir_fd, const char *path,
                    const struct format_hints *hints, const struct source *written,
                    struct candidates *list)
{
    struct decision decision;
    int result = classify_with(formats, path, -1, NULL, &decision, NULL);
    if (result < 0) {
        return result;
    }
    bool detects = decision.open;
    const struct file_format own = {decision.format, .inferred = detects};
    const struct file_format untouched = {policy_untouched(formats->policy), .inferred = true};
    const struct file_format *former = &hints->former;
    bool binding = hints->binding && former->format;
    list->count = 0;
    if (detects && written && !is_text(own.format, written, binding)) {
        add(list, untouched, false);
        return 0;
    }

    bool yields = detects && former->inferred;
    add(list, *former, yields && former->format != own.format);
    if (binding && !yields) {
        add_siblings(list, formats, path, hints, false, false);
        return 0;
    }
    bool has_own_rule = (detects || hints->sibling_count) && classify_has_own_rule(formats, path);
    if (detects && !binding && format_settings(own.format)->record.recfm == RECFM_STREAM) {
        add(list, neighbours_format(formats, dir_fd, path, has_own_rule), true);
    }
    /* A temporary file must not lose the blanks or line ends that its sibling would keep. */
    if (hints->sibling_count && !has_own_rule) {
        add(list, own, true);
        add_siblings(list, formats, path, hints, detects, true);
    }
    add(list, own, false);
    if (!detects) {
        add_siblings(list, formats, path, hints, false, false);
    } else if (!binding) {
        add(list, untouched, false);
    }
    return 0;
}
