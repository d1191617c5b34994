#include "xlat/detect/plausibility.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/unicode.h"

#include <string.h>
#include <unicode/uchar.h>

enum {
    LATIN_END = 0x250,
    WORD_SIZE = 32,
};

/* The points that one character earns. */
enum {
    IMPOSSIBLE = -5,
    ODD = -2,
    RARE = -1,
    POSSIBLE = 1,
    USUAL = 2,
    TYPICAL = 3,
    TELLING = 12,
};

static const char one_letter_words[] = "àåáèéíö";
static const char usual_signs[] = "€£¥§°«»¬¿¡©®µ±×";

/* These tell apart the pages that have letters of different languages in the same bytes. */
static const char frequent_words[] =
    " für über können müssen während grüße größe straße möglich schön zurück "
    "är på för från även också två være før også når "
    "è più può già perché così sarà été à être après très déjà où "
    "más también está año não são é się že için ";
static const char frequent_ideographs[] = "的是不在有了这這个個为為이다는을를니のをにはすま";

struct surroundings {
    int32_t before;
    int32_t point;
    int32_t after;
};

static bool is_among(int32_t point, const char *set)
{
    uint8_t text[5] = {0};
    utf8_write(point, text);
    return strstr(set, (const char *)text) != NULL;
}

static bool is_letter(int32_t point)
{
    return u_isalpha(point) && point != 0xB5 && point != 0xAA && point != 0xBA;
}

static int score_letter(struct surroundings at, const char *letters)
{
    bool latin = at.point < LATIN_END;
    bool alone = (!is_letter(at.before) || at.before == at.point) &&
                 (!is_letter(at.after) || at.after == at.point);
    bool has_capital = at.point != 0xDF;
    if ((u_isupper(at.point) && u_islower(at.before)) ||
        (u_islower(at.point) && has_capital && u_isupper(at.before) && u_isupper(at.after))) {
        return ODD;
    }
    if (!latin) {
        bool mixed = (is_letter(at.before) && at.before < LATIN_END) ||
                     (is_letter(at.after) && at.after < LATIN_END);
        if (at.point >= 0x3000 && at.point < 0xFF00) {
            return is_among(at.point, frequent_ideographs) ? TELLING : TYPICAL;
        }

        return mixed ? ODD : alone ? POSSIBLE : at.point >= 0xFF00 ? USUAL : TYPICAL;
    }
    int32_t small = u_tolower(at.point);
    if (alone) {
        return is_among(at.point, one_letter_words) && at.before == ' ' && at.after != at.point
                   ? POSSIBLE
                   : ODD;
    }
    /* Among capitals, it is as likely to be the $, # or @ of a name. */
    bool in_capitals = u_isupper(at.point) && !u_islower(at.after);
    if (is_among(small, letters) || is_among(at.point, letters)) {
        return in_capitals ? USUAL : TYPICAL;
    }
    return is_among(small, WESTERN_LETTERS) ? USUAL - in_capitals : RARE;
}

static int score_sign(struct surroundings at)
{
    bool ends_word = is_letter(at.before) && !is_letter(at.after);
    bool in_word = is_letter(at.before) && is_letter(at.after);
    if (at.point >= 0x3000 || (is_among(at.point, "¬") && at.after == '=')) {
        return TYPICAL;
    }
    if (at.point >= 0x80) {
        return !in_word && is_among(at.point, usual_signs) ? USUAL : RARE;
    }
    if (is_among(at.point, "$#@") && !u_islower(at.before) && !u_islower(at.after)) {
        return USUAL;
    }
    if (in_word) {
        return is_among(at.point, "{}~]!^`")   ? RARE
               : is_among(at.point, "[@\\|$#") ? POSSIBLE
                                               : USUAL;
    }
    if (at.point == '!') {
        return ends_word || at.after == '=' ? TYPICAL : at.after == '!' ? POSSIBLE : USUAL;
    }
    return ends_word && is_among(at.point, "|~^\\@{") ? 0 : USUAL;
}

static int score_character(struct surroundings at, const char *letters)
{
    if (at.point == POINT_REPLACEMENT || u_iscntrl(at.point) ||
        u_charType(at.point) == U_PRIVATE_USE_CHAR) {
        return IMPOSSIBLE;
    }
    if (at.point < 0x80 && (at.point == ' ' || u_isalnum(at.point))) {
        return USUAL;
    }
    return is_letter(at.point) || u_charType(at.point) == U_NON_SPACING_MARK
               ? score_letter(at, letters)
               : score_sign(at);
}

/* The word that is being read, in small letters, after a space. */
struct word {
    char text[WORD_SIZE];
    size_t length;
};

/* Adds a character to the word, or ends the word and returns what it earns. */
static int score_word(struct word *word, int32_t point)
{
    if (is_letter(point)) {
        if (word->length + 6 < WORD_SIZE) {
            word->length += utf8_write(u_tolower(point), (uint8_t *)word->text + word->length);
        }
        return 0;
    }
    bool whole = word->length > 1 && strchr(" .,?:", point < 0x80 ? point : '-');
    memcpy(word->text + word->length, " ", 2);
    word->length = 1;
    return whole && strstr(frequent_words, word->text) ? USUAL : 0;
}

/* Takes the counts of opening and closing signs. Pairs earn, and what is left over costs. */
static long score_pairs(const long counts[2])
{
    return counts[0] + counts[1] - 4 * labs(counts[0] - counts[1]);
}

long plausibility_of(const char *text, const char *letters)
{
    struct word word = {" ", 1};
    struct surroundings at = {' ', ' ', ' '};
    long score = 0;
    long brackets[2] = {0};
    long braces[2] = {0};
    for (size_t left = strlen(text) + 1; left > 0;) {
        struct character next = utf8_read((const uint8_t *)text, left);
        text += next.size;
        left -= next.size;
        at = (struct surroundings){at.point, at.after, next.point > 0 ? next.point : ' '};
        score += score_character(at, letters) + score_word(&word, at.point);
        brackets[at.point == ']'] += at.point == '[' || at.point == ']';
        braces[at.point == '}'] += at.point == '{' || at.point == '}';
    }
    return score + score_pairs(brackets) + score_pairs(braces);
}
