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
    size_t used = (size_t)snprintf(out, BYTES_NAME_SIZE, "%s 0x", size == 1 ? "byte" : "code");
    for (size_t i = 0; i < size && i < 8; i++) {
        used += (size_t)snprintf(out + used, BYTES_NAME_SIZE - used, "%02X", bytes[i]);
    }
    return out;
}

static char *name_character(const struct bridge *bridge, int32_t point,
                            char out[CHARACTER_NAME_SIZE])
{
    char first[POINT_NAME_SIZE];
    char second[POINT_NAME_SIZE];
    if (bridge->table || point < 0) {
        return name_bytes(&(uint8_t){(uint8_t)point}, 1, out);
    }
    if (point < POINT_PAIR) {
        return point_name(point, out);
    }
    snprintf(out, CHARACTER_NAME_SIZE, "%s with %s", point_name(pair_first(point), first),
             point_name(pair_second(point), second));
    return out;
}

static void explain(const struct bridge *bridge, const struct showing *showing, const char *code,
                    struct problem *words)
{
    const char *stored = bridge->codec.stored_name;
    const char *mend = bridge->table ? "mend the table" : "check stored=";
    char character[CHARACTER_NAME_SIZE];
    name_character(bridge, showing->stored.point, character);
    struct code back = charmap_write(&bridge->stored, showing->stored.point);
    char other[BYTES_NAME_SIZE];
    switch (showing->loss) {
    case LOSS_UNASSIGNED:
        problem_set(words, 0, "%s has no meaning in %s; %s", code, stored, mend);
        break;
    case LOSS_UNSHOWABLE:
        problem_set(words, 0, "%s is %s, which %s cannot %s; use shown=UTF-8", code, character,
                    bridge->codec.shown_name,
                    twins_look_alike(&bridge->shown, showing->stored.point) < 0
                        ? "show"
                        : "tell from another character");
        break;
    case LOSS_LINE_END:
        problem_set(words, 0, "%s is a line end inside a record, and shows as SUB; use %s", code,
                    bridge->table ? "stored= in place of the table" : "shown=UTF-8");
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

void bridge_explain_loss(const struct bridge *bridge, const struct showing *showing,
                         const uint8_t *bytes, struct codec_loss *loss)
{
    struct problem words;
    char code[BYTES_NAME_SIZE];
    if (showing->loss == LOSS_MIXED_ENDS) {
        problem_set(&words, 0,
                    "the file has both line ends, NL (0x15) and LF (0x25); choose one with "
                    "newline=nl or newline=lf");
    } else {
        explain(bridge, showing, name_bytes(bytes, showing->stored.size, code), &words);
    }
    snprintf(loss->cause, sizeof loss->cause, "%.205s, or accept the loss with unmappable=replace",
             words.text);
}

int bridge_refuse(const struct bridge *bridge, struct character shown, const uint8_t *bytes,
                  struct problem *problem)
{
    const struct codec *codec = &bridge->codec;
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
    name_character(bridge, shown.point, name);
    if (bridge_is_line_end(bridge, shown.point)) {
        return problem_set(problem, EILSEQ,
                           "%s cannot be stored in %s under newline=any, where both NL and LF are "
                           "line feeds; remove it, or use newline=nl or newline=lf",
                           name, codec->stored_name);
    }
    if (bridge->records && picture_of(shown.point) &&
        charmap_write(&bridge->stored, shown.point).size) {
        return problem_set(problem, EILSEQ,
                           "%s cannot be stored inside a record, where it would read back as SUB; "
                           "remove it, or use unmappable=replace",
                           name);
    }
    return problem_set(problem, EILSEQ,
                       "%s cannot be stored in %s; remove it, use %s that has it, or use "
                       "unmappable=replace",
                       name, codec->stored_name, bridge->table ? "a table" : "a code set");
}
