/* Reads settings as people type them. */
#include "xlat/settings/vocabulary.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"
#include "xlat/record/descriptor.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
    ITEM_SIZE = PATH_MAX + 64,
    NUMBER_MAX = INT32_MAX,
};

static const char swaplfnl[] = "swaplfnl";

static char *strip(char *text)
{
    text += strspn(text, SPACES);
    size_t length = strlen(text);
    while (length > 0 && strchr(SPACES, text[length - 1])) {
        text[--length] = '\0';
    }
    return text;
}

static char *unquote(char *text)
{
    size_t length = strlen(text);
    if (length < 2 || !strchr("\"'", text[0]) || text[length - 1] != text[0]) {
        return text;
    }
    text[length - 1] = '\0';
    return text + 1;
}

/* Letter case plays no part, and `-` is as good as `_`. */
static bool same_word(const char *typed, size_t length, const char *valid)
{
    if (strlen(valid) != length) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        if (tolower((unsigned char)typed[i]) != valid[i] &&
            !(strchr("-_", typed[i]) && strchr("-_", valid[i]))) {
            return false;
        }
    }
    return true;
}

static const struct word *find_word(const struct term *term, const char *typed, size_t length)
{
    for (const struct word *word = term->words; word->spelling; word++) {
        if (same_word(typed, length, word->spelling)) {
            return word;
        }
    }
    return NULL;
}

/* Returns SETTING_COUNT if there is none. */
static enum setting find_setting(const char *name, size_t length)
{
    enum setting each = 0;
    for (; each < SETTING_COUNT; each++) {
        const struct term *term = &vocabulary[each];
        if (term_is_bare(term) ? find_word(term, name, length) != NULL
                               : same_word(name, length, term->name)) {
            break;
        }
    }
    return each;
}

static void offer_words(struct suggestion *suggestion, const struct term *term)
{
    for (const struct word *word = term->words; word->spelling; word++) {
        suggestion_offer(suggestion, word->spelling);
    }
}

void settings_suggest(struct suggestion *suggestion)
{
    for (const struct term *term = vocabulary; term < vocabulary + SETTING_COUNT; term++) {
        if (term_is_bare(term)) {
            offer_words(suggestion, term);
        } else {
            suggestion_offer(suggestion, term->name);
        }
    }
    suggestion_offer(suggestion, swaplfnl);
}

static int refuse_name(const char *name, const char *value, struct problem *problem)
{
    static const char *const mount_wide[] = {"rules", "tags", "linger", "names", "scheme"};
    static const char *const for_stored[] = {"ccsid", "codepage", "codeset", "charset", "encoding"};
    for (size_t i = 0; i < COUNT_OF(mount_wide); i++) {
        if (!strcasecmp(name, mount_wide[i])) {
            return problem_set(problem, ENOENT,
                               "'%s' holds for a whole mount; give it to xlatfs -o", mount_wide[i]);
        }
    }
    struct suggestion nearest = {.typed = name};
    settings_suggest(&nearest);
    for (size_t i = 0; i < COUNT_OF(for_stored); i++) {
        nearest.best = strcasecmp(name, for_stored[i]) ? nearest.best : "stored";
    }
    /* A value that was typed without its name. */
    const char *owner = NULL;
    char codeset[CODESET_NAME_SIZE];
    if (!value && find_word(&vocabulary[SETTING_RECFM], name, strlen(name))) {
        owner = "recfm";
    } else if (!value && nearest.distance > 1 && !codeset_canonical_name(name, codeset, NULL)) {
        owner = "stored";
    }
    return problem_set(problem, ENOENT, "unknown setting '%.64s'; did you mean '%s%s%s'?", name,
                       owner ? owner : nearest.best, owner ? "=" : "", owner ? name : "");
}

static int refuse_word(const struct term *term, const char *value, struct problem *problem)
{
    char choices[160] = "";
    for (const struct word *word = term->words; word->spelling; word++) {
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", used ? ", " : "", word->spelling);
    }
    if (!*value) {
        return problem_set(problem, EINVAL, "'%s' needs a value: one of %s", term->name, choices);
    }
    struct suggestion nearest = {.typed = value};
    offer_words(&nearest, term);
    /* By their letters these are nearer to "vms". */
    static const char *const mainframes[] = {"mvs", "zos", "z/os", "vse",
                                             "vm",  "cms", "ibm",  "ibmi"};
    for (size_t i = 0; term == &vocabulary[SETTING_FROM] && i < COUNT_OF(mainframes); i++) {
        nearest.best = strcasecmp(value, mainframes[i]) ? nearest.best : "mainframe";
    }
    return problem_set(problem, EINVAL, "unknown value in '%s=%.64s'; did you mean '%s=%s'? (%s)",
                       term->name, value, term->name, nearest.best, choices);
}

/* Gives a setting its value, which is `text` if that is not NULL, unless it has another. */
static int put(struct settings *settings, enum setting setting, const char *text, size_t number,
               struct problem *problem)
{
    char before[SETTING_TEXT_SIZE] = "";
    char after[SETTING_TEXT_SIZE];
    if (settings->given & BIT(setting)) {
        setting_print(settings, setting, before);
    }
    if (text) {
        setting_put_text(settings, setting, text);
    } else {
        setting_put_number(settings, setting, number);
    }
    if (*before && strcmp(before, setting_print(settings, setting, after)) != 0) {
        return problem_set(problem, EINVAL, "'%.200s' contradicts '%.200s'; keep one of them",
                           after, before);
    }
    return 0;
}

static int apply_word(struct settings *settings, enum setting setting, const char *value,
                      struct problem *problem)
{
    const struct word *word = find_word(&vocabulary[setting], value, strlen(value));
    if (!word) {
        return refuse_word(&vocabulary[setting], value, problem);
    }
    int result = put(settings, setting, NULL, word->value, problem);
    return result == 0 && word->cc ? put(settings, SETTING_CC, NULL, word->cc, problem) : result;
}

static int apply_number(struct settings *settings, enum setting setting, const char *value,
                        struct problem *problem)
{
    const char *name = vocabulary[setting].name;
    if (!*value || value[strspn(value, "0123456789")]) {
        return problem_set(problem, EINVAL, "'%s=%.64s' needs a number of bytes, as in %s=800",
                           name, value, name);
    }
    unsigned long long limit =
        setting == SETTING_LRECL ? RECORD_SIZE_MAX + DESCRIPTOR_SIZE : NUMBER_MAX;
    unsigned long long number = strtoull(value, NULL, 10);
    if (number == 0 || number > limit) {
        return problem_set(problem, EINVAL, "'%s=%.64s' is out of range; give 1 to %llu", name,
                           value, limit);
    }
    return put(settings, setting, NULL, (size_t)number, problem);
}

static bool is_ccsid_65535(const char *name)
{
    static const char *const prefixes[] = {"", "ibm", "cp", "ccsid"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        size_t length = strlen(prefixes[i]);
        if (!strncasecmp(name, prefixes[i], length) &&
            !strcmp(name + length + strspn(name + length, "-_ 0"), "65535")) {
            return true;
        }
    }
    return false;
}

static int apply_codeset(struct settings *settings, enum setting setting, const char *value,
                         struct problem *problem)
{
    if (!*value) {
        return problem_set(problem, EINVAL, "'%s' needs a code set, as in %s=IBM-1047",
                           vocabulary[setting].name, vocabulary[setting].name);
    }
    if (is_ccsid_65535(value)) {
        return put(settings, SETTING_BINARY, NULL, true, problem);
    }
    if (setting == SETTING_SHOWN && kanji_view_name(value)) {
        return put(settings, setting, kanji_view_name(value), 0, problem);
    }
    char name[CODESET_NAME_SIZE];
    int result = codeset_canonical_name(value, name, problem);
    if (result < 0) {
        problem_prefix(problem, "%s", vocabulary[setting].name);
        return result;
    }
    /* Some names stand for a code set with its line ends swapped. */
    char *option = strchr(name, ',');
    if (option && setting == SETTING_STORED) {
        *option = '\0';
        result = put(settings, SETTING_NEWLINE, NULL, NEWLINE_NL, problem);
    }
    return result < 0 ? result : put(settings, setting, name, 0, problem);
}

static int apply_path(struct settings *settings, enum setting setting, const char *value,
                      struct problem *problem)
{
    const char *name = vocabulary[setting].name;
    if (!*value) {
        return problem_set(problem, EINVAL, "'%s' needs a file, as in %s=FILE", name, name);
    }
    if (strlen(value) >= PATH_MAX) {
        return problem_set(problem, EINVAL, "'%s': the path is over the limit of %d bytes", name,
                           PATH_MAX - 1);
    }
    return put(settings, setting, value, 0, problem);
}

int settings_apply(struct settings *settings, const char *item, struct problem *problem)
{
    char copy[ITEM_SIZE];
    if (snprintf(copy, sizeof copy, "%s", item) >= (int)sizeof copy) {
        return problem_set(problem, EINVAL, "'%.32s...' is over the limit of %d bytes", item,
                           ITEM_SIZE - 1);
    }
    char *rest = copy;
    const char *name = strip(strsep(&rest, "="));
    const char *value = rest ? unquote(strip(rest)) : "";
    enum setting setting = find_setting(name, strlen(name));
    bool swap = !strcasecmp(name, swaplfnl);
    if (setting == SETTING_COUNT && !swap) {
        return refuse_name(name, rest, problem);
    }
    if (rest && (swap || term_is_bare(&vocabulary[setting]))) {
        return problem_set(problem, EINVAL, "'%s' takes no value; give the word alone", name);
    }
    if (swap) {
        return put(settings, SETTING_NEWLINE, NULL, NEWLINE_NL, problem);
    }
    switch (vocabulary[setting].kind) {
    case VALUE_NUMBER:
        return apply_number(settings, setting, value, problem);
    case VALUE_CODESET:
        return apply_codeset(settings, setting, value, problem);
    case VALUE_PATH:
        return apply_path(settings, setting, value, problem);
    default:
        return apply_word(settings, setting, term_is_bare(&vocabulary[setting]) ? name : value,
                          problem);
    }
}

/* The length of the item at the start of `list`. */
static size_t item_length(const char *list)
{
    size_t name_length = strcspn(list, SPACES ",=");
    const char *end = list + name_length + strspn(list + name_length, SPACES);
    if (*end != '=') {
        return name_length;
    }
    end += 1 + strspn(end + 1, SPACES);
    enum setting setting = find_setting(list, name_length);
    bool is_path = setting < SETTING_COUNT && vocabulary[setting].kind == VALUE_PATH;
    while (*end && !strchr(is_path ? "," : SPACES ",", *end)) {
        end += end[0] == '\\' && end[1] ? 2 : 1;
    }
    return (size_t)(end - list);
}

int settings_split(const char *list, settings_item_fn *apply, void *context,
                   struct problem *problem)
{
    while (*(list += strspn(list, SPACES ","))) {
        const char *end = list + item_length(list);
        char item[ITEM_SIZE + 1];
        size_t used = 0;
        for (; list < end && used < ITEM_SIZE; list++) {
            list += list[0] == '\\' && list + 1 < end && strchr(",\\", list[1]);
            item[used++] = *list;
        }
        item[used] = '\0';
        int result = apply(context, item, problem);
        if (result == -ENOENT && problem) {
            problem->code = EINVAL;
        }
        if (result < 0) {
            return result == -ENOENT ? -EINVAL : result;
        }
    }
    return 0;
}

static int apply_item(void *settings, const char *item, struct problem *problem)
{
    return settings_apply(settings, item, problem);
}

int settings_parse(struct settings *settings, const char *list, struct problem *problem)
{
    return settings_split(list, apply_item, settings, problem);
}
