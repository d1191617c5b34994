/* The spellings of the control items and of their values, and the lines of a profile. */
#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"
#include "xlat/kanji/profile.h"
#include "xlat/table/scan.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unicode/utf.h>

static const struct {
    const char *entry;
    const char *variable;
    enum kanji_mode mode; /* for the items that each mode has one of */
} items[KANJI_ITEM_COUNT] = {
    [KANJI_ITEM_UDC_TABLE] = {"udc_mapping_table", "UDC_TABLE", KANJI_MODE_KANJI},
    [KANJI_ITEM_EBCDIC_TABLE] = {"ebcdic_mapping_table", "EBCDIC_TABLE", KANJI_MODE_EBCDIC},
    [KANJI_ITEM_K_SHIFT] = {"k_shift_code", "K_SHIFT_CODE", KANJI_MODE_KANJI},
    [KANJI_ITEM_A_SHIFT] = {"a_shift_code", "A_SHIFT_CODE", KANJI_MODE_EBCDIC},
    [KANJI_ITEM_INITIAL_STATE] = {.entry = "initial_state", .variable = "INITIAL_STATE"},
    [KANJI_ITEM_KANJI_ACTION] = {"kanji_except_proc", "KANJI_EXCEPT_PROC", KANJI_MODE_KANJI},
    [KANJI_ITEM_EBCDIC_ACTION] = {"ebcdic_except_proc", "EBCDIC_EXCEPT_PROC", KANJI_MODE_EBCDIC},
    [KANJI_ITEM_KANJI_PADDING] = {"padding_2byte_char", "PADDING_2BYTE_CHAR", KANJI_MODE_KANJI},
    [KANJI_ITEM_EBCDIC_PADDING] = {"padding_1byte_char", "PADDING_1BYTE_CHAR", KANJI_MODE_EBCDIC},
    [KANJI_ITEM_INITIAL_SHIFT] = {.entry = "output_initial_shift_code",
                                  .variable = "INITIAL_SHIFT_CODE"},
    [KANJI_ITEM_TRAILER_SHIFT] = {.entry = "output_trailer_shift_code",
                                  .variable = "TRAILER_SHIFT_CODE"},
    [KANJI_ITEM_LAST_STATE] = {.entry = "last_state", .variable = "LAST_STATE"},
};

/* The values that an item can take, up to a NULL word. */
struct choice {
    const char *all;
    struct {
        const char *word;
        int value;
    } words[6];
};

static const struct choice states = {
    "kanji_mode or ebcdic_mode",
    {{"kanji_mode", KANJI_MODE_KANJI}, {"ebcdic_mode", KANJI_MODE_EBCDIC}},
};
static const struct choice answers = {"yes or no", {{"yes", true}, {"no", false}}};
static const struct choice actions = {
    "abort, pass, replace, dismiss or ignore",
    {{"abort", KANJI_ABORT},
     {"pass", KANJI_PASS},
     {"replace", KANJI_REPLACE},
     {"dismiss", KANJI_DISMISS},
     {"ignore", KANJI_DISMISS}},
};

const char *kanji_item_variable(enum kanji_item item)
{
    return items[item].variable;
}

/* Returns the word's value, or -EINVAL. */
static int parse_choice(const struct choice *choice, const char *text, struct problem *problem)
{
    for (size_t i = 0; choice->words[i].word; i++) {
        const char *word = choice->words[i].word;
        if (strcmp(text, word) == 0) {
            return choice->words[i].value;
        }
        if (strcasecmp(text, word) == 0) {
            return problem_set(problem, EINVAL,
                               "'%s' is in the wrong case: values are case-sensitive; write '%s'",
                               text, word);
        }
    }
    return problem_set(problem, EINVAL, "unknown value '%.80s'; write %s", text, choice->all);
}

/* Returns how many bytes the digits spell, at most `size_max`, or -EINVAL. */
static int parse_code(const char *text, size_t size_max, uint32_t *code, struct problem *problem)
{
    size_t digits = strncasecmp(text, "0x", 2) ? 0 : strspn(text + 2, "0123456789abcdefABCDEF");
    if (digits == 0 || text[2 + digits] != '\0') {
        return problem_set(problem, EINVAL, "'%.80s' is no hexadecimal code; write one like 0x0e",
                           text);
    }
    if (digits > 2 * size_max) {
        return problem_set(problem, EINVAL, "'%.80s' is too long; write at most %zu digits", text,
                           2 * size_max);
    }
    *code = (uint32_t)strtoul(text, NULL, 16);
    return (int)(digits + 1) / 2;
}

static int set_shift(struct kanji_bytes *shift, const char *text, struct problem *problem)
{
    uint32_t code = 0;
    int size = parse_code(text, 2, &code, problem);
    if (size > 0) {
        *shift = kanji_bytes_of(code, (size_t)size);
    }
    return size;
}

/* One byte is an ISO code, and in UTF-8 more are a code point. Others are written as they are. */
static int set_padding(struct kanji_profile *profile, enum kanji_mode mode, const char *text,
                       struct problem *problem)
{
    const struct kanji_charset *charset = profile->charset;
    bool open = profile->direction == KANJI_FROM_HOST;
    size_t size = mode == KANJI_MODE_KANJI ? 2 : 1;
    uint32_t code = 0;
    if (parse_code(text, size, &code, problem) < 0) {
        return -EINVAL;
    }
    if (open && (size == 1 || charset->encoding == KANJI_ENCODING_UTF8)) {
        int32_t own = size == 1 ? kanji_charset_from_iso(charset, (int32_t)code) : (int32_t)code;
        if (own == KANJI_NONE || (size == 2 && U_IS_SURROGATE(code))) {
            return problem_set(problem, EINVAL, "%s has no character %s; choose one that it has",
                               charset->name, text);
        }
        profile->padding[mode] = kanji_charset_bytes(charset, own);
        return 0;
    }
    if (size == 2 && code <= UINT8_MAX) {
        return problem_set(problem, EINVAL, "%s is one byte, but Kanji mode is padded with two",
                           text);
    }
    profile->padding[mode] = kanji_bytes_of(code, size);
    return 0;
}

static int set_table(char table[PATH_MAX], const char *text, struct problem *problem)
{
    if (strlen(text) >= PATH_MAX) {
        return problem_set(problem, EINVAL, "the table's name is too long");
    }
    snprintf(table, PATH_MAX, "%s", text);
    return 0;
}

static int set_choice(struct kanji_profile *profile, enum kanji_item item, const char *text,
                      struct problem *problem)
{
    struct kanji_shifts *shifts = &profile->shifts;
    bool acts = item == KANJI_ITEM_KANJI_ACTION || item == KANJI_ITEM_EBCDIC_ACTION;
    bool asks = item == KANJI_ITEM_INITIAL_SHIFT || item == KANJI_ITEM_TRAILER_SHIFT;
    int value = parse_choice(acts ? &actions : asks ? &answers : &states, text, problem);
    if (value >= 0 && acts) {
        profile->action[items[item].mode] = (enum kanji_action)value;
    } else if (value >= 0 && asks) {
        *(item == KANJI_ITEM_INITIAL_SHIFT ? &shifts->write_initial : &shifts->write_trailer) =
            value;
    } else if (value >= 0) {
        *(item == KANJI_ITEM_INITIAL_STATE ? &shifts->initial : &shifts->last) =
            (enum kanji_mode)value;
    }
    return value;
}

/* Returns a negative errno if it fails. */
static int set_item(struct kanji_profile *profile, enum kanji_item item, const char *text,
                    struct problem *problem)
{
    enum kanji_mode mode = items[item].mode;
    switch (item) {
    case KANJI_ITEM_UDC_TABLE:
    case KANJI_ITEM_EBCDIC_TABLE:
        return set_table(profile->table[mode], text, problem);
    case KANJI_ITEM_K_SHIFT:
    case KANJI_ITEM_A_SHIFT:
        return set_shift(&profile->shifts.into[mode], text, problem);
    case KANJI_ITEM_KANJI_PADDING:
    case KANJI_ITEM_EBCDIC_PADDING:
        return set_padding(profile, mode, text, problem);
    default:
        return set_choice(profile, item, text, problem);
    }
}

int kanji_profile_set(struct kanji_profile *profile, enum kanji_item item, const char *value,
                      const char *origin, struct problem *problem)
{
    if (set_item(profile, item, value, problem) < 0) {
        problem_prefix(problem, "%s", origin);
        return -EINVAL;
    }
    snprintf(profile->origin[item], sizeof profile->origin[item], "%s", origin);
    return 0;
}

/* Returns the item that an entry names, or -EINVAL. */
static int find_entry(const char *name, const char *value, struct problem *problem)
{
    size_t length = strcspn(name, ":=");
    const char *mark = name[length] ? &name[length] : value;
    struct suggestion nearest = {.typed = name};
    for (int item = 0; item < KANJI_ITEM_COUNT; item++) {
        const char *entry = items[item].entry;
        suggestion_offer(&nearest, entry);
        if (strlen(entry) != length || strncmp(name, entry, length) != 0) {
            continue;
        }
        if (*mark == ':' || *mark == '=') {
            return problem_set(problem, EINVAL,
                               "%s follows '%s'; put only spaces or tabs before the value",
                               *mark == ':' ? "a colon" : "an equals sign", entry);
        }
        return *value ? item : problem_set(problem, EINVAL, "'%s' needs a value", entry);
    }
    return problem_set(problem, EINVAL, "unknown entry '%.80s'; did you mean '%s'?", name,
                       nearest.best);
}

/* The length of the first word of `text`. */
static size_t word_length(const char *text)
{
    size_t length = 0;
    while (text[length] && scan_blanks(text + length) == text + length) {
        length++;
    }
    return length;
}

static char *skip_blanks(char *text)
{
    return text + (scan_blanks(text) - text);
}

/* Ends the line's first word, and returns the rest without the blanks around it. */
static char *split_entry(char *line)
{
    char *name_end = line + word_length(line);
    char *value = skip_blanks(name_end);
    char *end = value;
    for (char *word = value; *word; word = skip_blanks(end)) {
        end = word + word_length(word);
    }
    *end = '\0';
    *name_end = '\0';
    return value;
}

int kanji_profile_parse(struct kanji_profile *profile, struct textfile *file, const char *name,
                        struct problem *problem)
{
    for (char *line; (line = textfile_next_line(file));) {
        *strchrnul(line, '#') = '\0';
        line = skip_blanks(line);
        if (!*line) {
            continue;
        }
        char origin[sizeof profile->origin[0]];
        snprintf(origin, sizeof origin, "%.*s:%zu", (int)sizeof origin - 24, name, file->line);
        const char *value = split_entry(line);
        int item = find_entry(line, value, problem);
        if (item < 0) {
            problem_prefix(problem, "%s", origin);
            return item;
        }
        if (*profile->origin[item]) {
            kanji_profile_warn(profile, "%s: this %s overrides the one at %s", origin, line,
                               profile->origin[item]);
        }
        if (kanji_profile_set(profile, (enum kanji_item)item, value, origin, problem) < 0) {
            return -EINVAL;
        }
    }
    return 0;
}

int kanji_profile_read(struct kanji_profile *profile, const char *path, struct problem *problem)
{
    CLEANUP(textfile_finish) struct textfile file;
    int result = textfile_open(&file, path, problem);
    return result < 0 ? result : kanji_profile_parse(profile, &file, path, problem);
}
