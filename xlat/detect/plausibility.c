#include "xlat/detect/plausibility.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/unicode.h"

#include <string.h>
#include <unicode/uchar.h>

enum {
    WORD_SIZE = 32
};

/* The points that one character earns. */
enum {
    IMPOSSIBLE = -5,
    ODD = -2,
    RARE = -1,
    POSSIBLE = 1,
    USUAL = 2,
    TYPICAL = 3,
    FREQUENT = 5,
    TELLING = 12,
};

static const char one_letter_words[] = "àåáèéíö";
static const char usual_signs[] = "€£¥§°«»¬¿¡©®µ±×";

/* These tell apart the pages that have letters of different languages in the same bytes. */
static const char frequent_words[] =
    " für über können müssen während grüße größe straße möglich schön zurück ungültig ausführen "
    "är på för från även också två måste går när där så då gång använd åt "
    "være før også når må både læs læse værdi første kør kjør størrelse "
    "è più può già perché così sarà però né città "
    "été à être après très déjà où créer défaut système paramètre "
    "más también está año tamaño señal añadir contraseña não são é się že için að á í það ";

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

bool plausibility_has_letter(const char *letters, int32_t point)
{
    return is_among(point, letters) || is_among(u_tolower(point), letters);
}

bool plausibility_is_impossible(int32_t point)
{
    return point == POINT_REPLACEMENT || u_iscntrl(point) ||
           u_charType(point) == U_PRIVATE_USE_CHAR;
}

bool plausibility_is_frequent(const int32_t *points, size_t count)
{
    char word[WORD_SIZE] = " ";
    size_t length = 1;
    for (size_t i = 0; i < count && length + 6 < WORD_SIZE; i++) {
        length += utf8_write(u_tolower(points[i]), (uint8_t *)word + length);
    }
    word[length] = ' ';
    return strstr(frequent_words, word) != NULL;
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
        bool common = plausibility_has_letter(letters, at.point);
        if (at.point >= 0x3000 && at.point < 0xFF00) {
            return common ? TELLING : TYPICAL;
        }
        return mixed ? ODD : alone || !common ? POSSIBLE : TYPICAL;
    }
    if (alone) {
        return is_among(at.point, one_letter_words) && at.before == ' ' && at.after != at.point
                   ? POSSIBLE
                   : ODD;
    }
    /* Among capitals, it is as likely to be the $, # or @ of a name. */
    bool in_capitals = u_isupper(at.point) && !u_islower(at.after);
    if (plausibility_has_letter(letters, at.point)) {
        return in_capitals ? USUAL : TYPICAL;
    }
    return plausibility_has_letter(WESTERN_LETTERS, at.point) ? in_capitals : RARE;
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
    if (at.point == '|' && (at.before == '|' || at.after == '|')) {
        return TYPICAL;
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
    if (plausibility_is_impossible(at.point)) {
        return IMPOSSIBLE;
    }
    if (at.point < 0x80 && (at.point == ' ' || u_isalnum(at.point))) {
        return USUAL;
    }
    return is_letter(at.point) || u_charType(at.point) == U_NON_SPACING_MARK
               ? score_letter(at, letters)
               : score_sign(at);
}

/* The letters that are being read. */
struct letter_run {
    int32_t points[WORD_SIZE];
    size_t count;
};

/* Adds a character to the run, or ends the run and returns what it earns. */
static int score_run(struct letter_run *run, int32_t point)
{
    if (is_letter(point)) {
        run->points[run->count] = point;
        run->count += run->count + 1 < WORD_SIZE;
        return 0;
    }
    size_t count = run->count;
    run->count = 0;
    bool whole = count > 0 && is_among(point, " .,?:");
    return whole && plausibility_is_frequent(run->points, count) ? FREQUENT : 0;
}

/* Whether a closing sign has had its opening one. `open` counts those. */
static bool closes_pair(size_t *open, int32_t point, const char pair[2])
{
    bool closes = point == pair[1] && *open > 0;
    *open = *open + (point == pair[0]) - closes;
    return closes;
}

long plausibility_of(const char *text, const char *letters)
{
    struct letter_run run = {0};
    struct surroundings at = {' ', ' ', ' '};
    long score = 0;
    size_t brackets = 0;
    size_t braces = 0;
    for (size_t left = strlen(text) + 1; left > 0;) {
        struct character next = utf8_read((const uint8_t *)text, left);
        text += next.size;
        left -= next.size;
        at = (struct surroundings){at.point, at.after, next.point > 0 ? next.point : ' '};
        score += score_character(at, letters) + score_run(&run, at.point);
        if (closes_pair(&brackets, at.point, "[]") || closes_pair(&braces, at.point, "{}")) {
            score += 2L * TYPICAL;
        }
    }
    return score + score_run(&run, ' ');
}
