/* Says why a stored code would be lost, and why a shown character is refused. */
#include "xlat/codeset/recoder.h"

#include <errno.h>
#include <stdio.h>

enum {
    BYTES_NAME_SIZE = 32,
    CHARACTER_NAME_SIZE = 2 * POINT_NAME_SIZE + 8,
};

/* "byte 0x15" or "code 0x4E6F". */
static char *name_bytes(const uint8_t *bytes, size_t size, char out[BYTES_NAME_SIZE])
{
    char digits[CODE_NAME_SIZE];
    snprintf(out, BYTES_NAME_SIZE, "%s %.18s", size == 1 ? "byte" : "code",
             code_name(bytes, size, digits));
    return out;
}

static char *name_character(const struct recoder *recoder, int32_t point,
                            char out[CHARACTER_NAME_SIZE])
{
    char first[POINT_NAME_SIZE];
    char second[POINT_NAME_SIZE];
    if (recoder->table || point < 0) {
        return name_bytes(&(uint8_t){(uint8_t)point}, 1, out);
    }
    if (point < POINT_PAIR) {
        return point_name(point, out);
    }
    snprintf(out, CHARACTER_NAME_SIZE, "%s with %s", point_name(pair_first(point), first),
             point_name(pair_second(point), second));
    return out;
}

static void explain(const struct recoder *recoder, const struct code_shown *showing,
                    const char *code, struct problem *words)
{
    const char *stored = recoder->codec.stored_name;
    const char *mend = recoder->table ? "mend the table" : "check stored=";
    char character[CHARACTER_NAME_SIZE];
    name_character(recoder, showing->stored.point, character);
    struct code back = charmap_write(&recoder->stored, showing->stored.point);
    char other[BYTES_NAME_SIZE];
    switch (showing->loss) {
    case LOSS_UNASSIGNED:
        problem_set(words, 0, "%s has no meaning in %s; %s", code, stored, mend);
        break;
    case LOSS_UNSHOWABLE:
        problem_set(words, 0, "%s is %s, which %s cannot %s; use shown=UTF-8", code, character,
                    recoder->codec.shown_name,
                    equivalents_look_alike(&recoder->shown, showing->stored.point) < 0
                        ? "show"
                        : "tell from another character");
        break;
    case LOSS_LINE_END:
        problem_set(words, 0, "%s is a line end inside a record, and shows as SUB; use %s", code,
                    recoder->table ? "stored= in place of the table" : "shown=UTF-8");
        break;
    case LOSS_PICTURE:
        problem_set(words, 0, "%s is %s, which in a record stands for a line end; use binary", code,
                    character);
        break;
    case LOSS_MERGED:
        problem_set(words, 0, "%s and the character after it would be stored as one code; %s", code,
                    mend);
        break;
    default:
        problem_set(words, 0, "%s shows as %s, which %s would store as %s; %s", code, character,
                    stored, back.size ? name_bytes(back.bytes, back.size, other) : "nothing", mend);
    }
}

void recoder_explain_loss(const struct recoder *recoder, const struct code_shown *showing,
                          const uint8_t *bytes, struct codec_loss *loss)
{
    struct problem words;
    char code[BYTES_NAME_SIZE];
    if (showing->loss == LOSS_MIXED_ENDS) {
        problem_set(&words, 0,
                    "the file has both line ends, NL (0x15) and LF (0x25); choose one with "
                    "newline=nl or newline=lf");
    } else {
        explain(recoder, showing, name_bytes(bytes, showing->stored.size, code), &words);
    }
    snprintf(loss->cause, sizeof loss->cause, "%.205s, or accept the loss with unmappable=replace",
             words.text);
}

int recoder_refuse(const struct recoder *recoder, struct character shown, const uint8_t *bytes,
                   struct problem *problem)
{
    const struct codec *codec = &recoder->codec;
    char name[CHARACTER_NAME_SIZE];
    if (shown.point == POINT_UNFINISHED) {
        return problem_set(problem, EILSEQ,
                           "the text ends in the middle of a %s character (%s); complete it, or "
                           "name the text's real code set with shown=",
                           codec->shown_name, name_bytes(bytes, shown.size, name));
    }
    if (shown.point < 0) {
        return problem_set(problem, EILSEQ,
                           "%s is not valid %s; save the text as %s, or name its real code set "
                           "with shown=",
                           name_bytes(bytes, shown.size, name), codec->shown_name,
                           codec->shown_name);
    }
    name_character(recoder, shown.point, name);
    if (recoder_is_line_end(recoder, shown.point)) {
        return problem_set(problem, EILSEQ,
                           "%s cannot be stored in %s under newline=any, where both NL and LF are "
                           "line feeds; remove it, or use newline=nl or newline=lf",
                           name, codec->stored_name);
    }
    if (recoder->records && picture_of(shown.point) &&
        charmap_write(&recoder->stored, shown.point).size) {
        return problem_set(problem, EILSEQ,
                           "%s cannot be stored inside a record, where it would read back as SUB; "
                           "remove it, or use unmappable=replace",
                           name);
    }
    return problem_set(problem, EILSEQ,
                       "%s cannot be stored in %s; remove it, use %s that has it, or use "
                       "unmappable=replace",
                       name, codec->stored_name, recoder->table ? "a table" : "a code set");
}
