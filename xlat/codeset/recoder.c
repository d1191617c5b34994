/* What one stored code shows as, and what one shown character is stored as. */
#include "xlat/codeset/recoder.h"

#include "xlat/codeset/compose.h"

#include <string.h>
#include <unicode/unorm2.h>

enum {
    SHIFTS_SKIPPED_MAX = 16
};

/* U+0085 ends lines only in EBCDIC. */
static bool needs_picture(const struct recoder *recoder, int32_t point)
{
    return recoder->records && picture_of(point) &&
           (point != POINT_NL || recoder->stored.has_nl || recoder->shown.has_nl);
}

/* As charmap_write, but where the shifts are mirrored a code must suit the present shift. */
static struct code write_code(const struct recoder *recoder, const struct charmap *map,
                              int32_t point, bool shifted)
{
    struct code code = charmap_write(map, point);
    if (recoder_mirrors_shifts(recoder) && (code.size == 2) != shifted) {
        code.size = 0;
    }
    return code;
}

/* Only UTF-8 shows a code of two points in the same way as those two points' own codes. */
static bool has_pairs(const struct recoder *recoder)
{
    return recoder->stored.pair_count > 0 && recoder->codec.shown_utf8;
}

/* With `apart`, only the pairs whose second point also has a code of its own count. */
static bool starts_pair(const struct recoder *recoder, int32_t point, bool apart)
{
    for (size_t i = 0; has_pairs(recoder) && i < recoder->stored.pair_count; i++) {
        int32_t pair = recoder->stored.pairs[i].point;
        if (pair_first(pair) == point &&
            (!apart || charmap_write(&recoder->stored, pair_second(pair)).size)) {
            return true;
        }
    }
    return false;
}

/* The next character from `at` on, past shift codes. */
static int32_t peek(const struct charmap *map, bool shifted, struct chunk in, size_t at)
{
    for (size_t end = at + SHIFTS_SKIPPED_MAX; at < in.size; at++) {
        int32_t point = charmap_read(map, shifted, in.data + at, in.size - at).point;
        if (point != POINT_SHIFT || at == end) {
            return point;
        }
        shifted = in.data[at] == SHIFT_OUT;
    }
    return POINT_UNFINISHED;
}

static enum loss find_loss(const struct recoder *recoder, const struct code_shown *showing,
                           const uint8_t *bytes)
{
    int32_t point = showing->stored.point;
    if (point < 0) {
        return LOSS_UNASSIGNED;
    }
    if (!showing->shown.size) {
        return needs_picture(recoder, point) ? LOSS_LINE_END : LOSS_UNSHOWABLE;
    }
    if (needs_picture(recoder, picture_meaning(point))) {
        return LOSS_PICTURE;
    }
    struct code back = charmap_write(&recoder->stored, point);
    bool same = back.size == showing->stored.size && !memcmp(back.bytes, bytes, back.size);
    return same ? LOSS_NONE : LOSS_ONE_WAY;
}

/* What shows in the place of a character that the view cannot carry. */
static struct code stand_in(const struct recoder *recoder, int32_t point, bool shifted)
{
    struct code alike =
        charmap_write(&recoder->shown, equivalents_look_alike(&recoder->shown, point));
    return alike.size
               ? alike
               : charmap_substitute(&recoder->shown, shifted && recoder_mirrors_shifts(recoder));
}

struct code_shown recoder_show(const struct recoder *recoder, bool shifted, struct chunk in)
{
    struct code_shown showing = {.stored =
                                     charmap_read(&recoder->stored, shifted, in.data, in.size)};
    int32_t point = showing.stored.point;
    if (point == POINT_SHIFT) {
        showing.shown = (struct code){{in.data[0]}, recoder_mirrors_shifts(recoder)};
        return showing;
    }
    if (point == POINT_UNFINISHED) {
        if (!in.last) {
            return showing;
        }
        showing.stored.point = POINT_BROKEN;
    }
    int32_t seen = needs_picture(recoder, point) ? picture_of(point)
                   : recoder_is_line_end(recoder, point)
                       ? '\n'
                       : equivalents_shown(&recoder->equivalents, point);
    showing.shown = write_code(recoder, &recoder->shown, seen, shifted);
    showing.loss = find_loss(recoder, &showing, in.data);
    if (!showing.shown.size) {
        showing.shown = stand_in(recoder, point, shifted);
    } else if (starts_pair(recoder, point, true)) {
        int32_t next = peek(&recoder->stored, shifted, in, showing.stored.size);
        if (next == POINT_UNFINISHED && !in.last) {
            showing.stored.point = POINT_UNFINISHED;
        } else if (charmap_write(&recoder->stored, pair_point(point, next)).size) {
            showing.loss = LOSS_MERGED;
        }
    }
    return showing;
}

static struct code code_of(const struct recoder *recoder, struct codec_state state, int32_t point)
{
    if (recoder_is_line_end(recoder, point)) {
        uint8_t end = state.line_end == LINE_END_LF ? EBCDIC_LF : EBCDIC_NL;
        return (struct code){{end}, point == '\n'};
    }
    if (needs_picture(recoder, picture_meaning(point))) {
        point = picture_meaning(point);
    } else if (needs_picture(recoder, point) &&
               !charmap_write(&recoder->shown, picture_of(point)).size) {
        return (struct code){0}; /* it would read back as SUB */
    }
    return write_code(recoder, &recoder->stored, equivalents_stored(&recoder->equivalents, point),
                      state.shift);
}

static bool can_store(const void *recoder, int32_t point)
{
    return code_of(recoder, (struct codec_state){0}, point).size > 0;
}

/* Takes into `first` what is stored in one code with it. */
static struct character join(const struct recoder *recoder, struct character first, struct chunk in)
{
    if (starts_pair(recoder, first.point, false)) {
        struct character second = {POINT_UNFINISHED, 0};
        if (first.size < in.size) {
            second = utf8_read(in.data + first.size, in.size - first.size);
        }
        if (second.point == POINT_UNFINISHED && !in.last) {
            return (struct character){POINT_UNFINISHED, first.size};
        }
        int32_t pair = pair_point(first.point, second.point);
        if (charmap_write(&recoder->stored, pair).size) {
            return (struct character){pair, first.size + second.size};
        }
    }
    return compose_next(can_store, recoder, first, in);
}

/* A table may write a byte as one that reads as another, and a view may have two codes for one. */
static bool reads_back(const struct recoder *recoder, const struct code_stored *storing,
                       const uint8_t *text)
{
    int32_t point = storing->shown.point;
    if (recoder->table) {
        return charmap_read(&recoder->stored, false, storing->stored.bytes, 1).point == point;
    }
    if (needs_picture(recoder, point) ||
        (point >= POINT_PAIR && charmap_is_unicode(&recoder->stored))) {
        return false;
    }
    struct code back = charmap_write(&recoder->shown, point);
    return back.size == storing->shown.size && !memcmp(back.bytes, text, back.size);
}

struct code_stored recoder_store(const struct recoder *recoder, struct codec_state state,
                                 struct chunk in)
{
    bool shifted = state.shift && recoder_mirrors_shifts(recoder);
    struct character first = charmap_read(&recoder->shown, shifted, in.data, in.size);
    if (first.point == POINT_SHIFT) {
        return (struct code_stored){.shown = first, .stored = {{in.data[0]}, 1}};
    }
    bool joins = recoder->codec.shown_utf8 && !charmap_is_unicode(&recoder->stored);
    struct code_stored storing = {.shown = joins ? join(recoder, first, in) : first};
    if (storing.shown.point == POINT_UNFINISHED && !in.last) {
        return storing;
    }
    storing.stored = code_of(recoder, state, storing.shown.point);
    if (storing.stored.size) {
        storing.altered = !reads_back(recoder, &storing, in.data);
    } else if (recoder->replace) {
        storing.stored = charmap_substitute(&recoder->stored, shifted);
        storing.altered = true;
    }
    return storing;
}

bool recoder_joins_previous(const struct recoder *recoder, int32_t point)
{
    if (point < 0x2B0) {
        return false; /* below the first modifier letter and the first mark */
    }
    for (size_t i = 0; i < recoder->stored.pair_count; i++) {
        if (pair_second(recoder->stored.pairs[i].point) == point) {
            return true;
        }
    }
    UErrorCode status = U_ZERO_ERROR;
    const UNormalizer2 *nfc = unorm2_getNFCInstance(&status);
    return U_FAILURE(status) || point >= POINT_PAIR || !unorm2_hasBoundaryBefore(nfc, point);
}
