#include "xlat/detect/spelling.h"

#include "xlat/codeset/unicode.h"
#include "xlat/detect/plausibility.h"

#include <fnmatch.h>
#include <string.h>
#include <unicode/uchar.h>

enum {
    POINTS_MAX = 80,
    BROKEN_BAR = 0xA6,
};

/* A word as code points, with a 0 on each side. */
struct points {
    int32_t at[POINTS_MAX + 2];
    size_t end; /* the index of the second 0 */
    bool ascii;
};

static void points_init(struct points *points, const char *text)
{
    *points = (struct points){.end = 1, .ascii = true};
    for (size_t left = strlen(text); left > 0 && points->end <= POINTS_MAX;) {
        struct character next = utf8_read((const uint8_t *)text, left);
        text += next.size;
        left -= next.size;
        points->at[points->end++] = next.point;
        points->ascii &= next.point < 0x80;
    }
}

static bool is_one_of(int32_t point, const char *signs)
{
    return point > 0 && point < 0x80 && strchr(signs, point);
}

static bool is_word_part(int32_t point)
{
    return u_isalpha(point) || u_charType(point) == U_NON_SPACING_MARK;
}

static bool has_brackets(const char *word, const struct points *points)
{
    return points->ascii && (!fnmatch("*[[]*]*", word, 0) || !fnmatch("*{*}*", word, 0) ||
                             !strcmp(word, "{") || !strcmp(word, "}") || !strcmp(word, "};"));
}

static bool is_mail_address(const char *word, const struct points *points)
{
    return points->ascii && !fnmatch("*[[:alnum:]]@[[:alnum:]]*.[[:alpha:]][[:alpha:]]*", word, 0);
}

/* Whether the letters from `start` to `end` have only the punctuation of prose around them. */
static bool stands_alone(const struct points *word, size_t start, size_t end)
{
    const int32_t *at = word->at;
    bool opens = start == 1 || is_one_of(at[start - 1], "(\"'-");
    bool closes = end == word->end || is_one_of(at[end], "'-") ||
                  (is_one_of(at[end], ".,;:?!)\"") && !u_isalnum(at[end + 1]));
    return opens && closes;
}

/* Whether a sign is one that programmers put at that place of a name. */
static bool is_sigil(int32_t sign, bool first, bool last)
{
    return (sign == BROKEN_BAR && (first || last)) || is_one_of(sign, first  ? "$#@\\~!^[{|`"
                                                                      : last ? "]}!|$#\\`"
                                                                             : "$#@\\|");
}

static bool is_spelled(const struct points *word, const struct points *other, size_t start,
                       size_t end, const char *letters)
{
    size_t foreign = 0; /* letters that are not Latin */
    size_t changed = 0;
    size_t sigils = 0;
    size_t accented = 0;
    size_t common = 0;
    size_t capitals = 0;
    for (size_t i = start; i < end; i++) {
        int32_t point = word->at[i];
        if (i >= start + 2 && point == word->at[i - 1] && point == word->at[i - 2]) {
            return false;
        }
        foreign += point >= LATIN_END;
        accented += point >= 0x80;
        common += point >= 0x80 && plausibility_has_letter(letters, point);
        capitals += i > start && u_isupper(point);
        changed += point != other->at[i];
        sigils += point != other->at[i] && is_sigil(other->at[i], i == start, i + 1 == end);
    }
    size_t length = end - start;
    if (foreign > 0) {
        return foreign == length && length >= 3 && 2 * common >= length &&
               (capitals == 0 || capitals == length - 1);
    }
    return changed > 0 && capitals == 0 && accented > 0 &&
           (plausibility_is_frequent(word->at + start, length)
                ? length > 1
                : common == accented && sigils < changed && length > 2 &&
                      2 * accented <= length + 1);
}

static bool has_spelled_word(const struct points *word, const struct points *other,
                             const char *letters)
{
    for (size_t start = 1, end = 1; start < word->end; start = end = end + 1) {
        while (is_word_part(word->at[end])) {
            end++;
        }
        if (end > start && stands_alone(word, start, end) &&
            is_spelled(word, other, start, end, letters)) {
            return true;
        }
    }
    return false;
}

struct spelling spelling_compare(const char *word, const char *other, const char *letters)
{
    struct points ours;
    struct points theirs;
    points_init(&ours, word);
    points_init(&theirs, other);
    struct spelling found = {0};
    for (size_t i = 1; i < ours.end; i++) {
        int32_t point = ours.at[i];
        bool wide = point >= WIDE_START && point < WIDE_END;
        found.units += wide;
        found.lettered |= point >= 0x80 && u_isalpha(point) &&
                          (u_isalpha(ours.at[i - 1]) || u_isalpha(ours.at[i + 1]));
        found.spelled += wide && plausibility_has_letter(letters, point);
        found.spoiled += plausibility_is_impossible(point);
    }
    if (found.units > 0) {
        return found;
    }
    bool was_code = has_brackets(other, &theirs) || is_mail_address(other, &theirs);
    found.units = 1;
    found.spoiled = found.spoiled || was_code;
    found.bracketed = !theirs.ascii && has_brackets(word, &ours);
    found.spelled =
        !found.spoiled && ours.end == theirs.end && has_spelled_word(&ours, &theirs, letters);
    return found;
}
