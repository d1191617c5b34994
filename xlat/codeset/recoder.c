/* What one stored code shows as, and what one shown character is stored as. */
#include "xlat/codeset/recoder.h"

#include "xlat/codeset/compose.h"

#include <string.h>
#include <unicode/unorm2.h>

enum {
    SHIFTS_SKIPPED_MAX = 16
};

/* U+0085 ends lines only in EBCDIC. */
static bool needs_picture(const struct bridge *bridge, int32_t point)
{
    return bridge->records && picture_of(point) &&
           (point != POINT_NL || bridge->stored.has_nl || bridge->shown.has_nl);
}

/* As charmap_write, but where the shifts are mirrored a code must suit the shift that is in force.
 */
static struct code write_code(const struct bridge *bridge, const struct charmap *map, int32_t point,
                              bool shifted)
{
    struct code code = charmap_write(map, point);
    if (bridge_mirrors_shifts(bridge) && (code.size == 2) != shifted) {
        code.size = 0;
    }
    return code;
}

/* Only UTF-8 shows a code of two points in the same way as those two points' own codes. */
static bool has_pairs(const struct bridge *bridge)
{
    return bridge->stored.pair_count > 0 && bridge->codec.shown_utf8;
}

/* With `apart`, only the pairs whose second point also has a code of its own count. */
static bool starts_pair(const struct bridge *bridge, int32_t point, bool apart)
{
    for (size_t i = 0; has_pairs(bridge) && i < bridge->stored.pair_count; i++) {
        int32_t pair = bridge->stored.pairs[i].point;
        if (pair_first(pair) == point &&
            (!apart || charmap_write(&bridge->stored, pair_second(pair)).size)) {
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

static enum loss find_loss(const struct bridge *bridge, const struct showing *showing,
                           const uint8_t *bytes)
{
    int32_t point = showing->stored.point;
    if (point < 0) {
        return LOSS_UNASSIGNED;
    }
    if (!showing->shown.size) {
        return needs_picture(bridge, point) ? LOSS_LINE_END : LOSS_UNSHOWABLE;
    }
    if (needs_picture(bridge, picture_meaning(point))) {
        return LOSS_PICTURE;
    }
    struct code back = charmap_write(&bridge->stored, point);
    bool same = back.size == showing->stored.size && !memcmp(back.bytes, bytes, back.size);
    return same ? LOSS_NONE : LOSS_ONE_WAY;
}

/* What shows in the place of a character that the view cannot carry. */
static struct code stand_in(const struct bridge *bridge, int32_t point, bool shifted)
{
    struct code alike = charmap_write(&bridge->shown, twins_look_alike(&bridge->shown, point));
    return alike.size
               ? alike
               : charmap_substitute(&bridge->shown, shifted && bridge_mirrors_shifts(bridge));
}

struct showing bridge_show(const struct bridge *bridge, bool shifted, struct chunk in)
{
    struct showing showing = {.stored = charmap_read(&bridge->stored, shifted, in.data, in.size)};
    int32_t point = showing.stored.point;
    if (point == POINT_SHIFT) {
        showing.shown = (struct code){{in.data[0]}, bridge_mirrors_shifts(bridge)};
        return showing;
    }
    if (point == POINT_UNFINISHED) {
        if (!in.last) {
            return showing;
        }
        showing.stored.point = POINT_BROKEN;
    }
    int32_t seen = needs_picture(bridge, point)        ? picture_of(point)
                   : bridge_is_line_end(bridge, point) ? '\n'
                                                       : twins_shown(&bridge->twins, point);
    showing.shown = write_code(bridge, &bridge->shown, seen, shifted);
    showing.loss = find_loss(bridge, &showing, in.data);
    if (!showing.shown.size) {
        showing.shown = stand_in(bridge, point, shifted);
    } else if (starts_pair(bridge, point, true)) {
        int32_t next = peek(&bridge->stored, shifted, in, showing.stored.size);
        if (next == POINT_UNFINISHED && !in.last) {
            showing.stored.point = POINT_UNFINISHED;
        } else if (charmap_write(&bridge->stored, pair_point(point, next)).size) {
            showing.loss = LOSS_MERGED;
        }
    }
    return showing;
}

static struct code code_of(const struct bridge *bridge, struct codec_state state, int32_t point)
{
    if (bridge_is_line_end(bridge, point)) {
        uint8_t end = state.line_end == LINE_END_LF ? EBCDIC_LF : EBCDIC_NL;
        return (struct code){{end}, point == '\n'};
    }
    if (needs_picture(bridge, picture_meaning(point))) {
        point = picture_meaning(point);
    } else if (needs_picture(bridge, point) &&
               !charmap_write(&bridge->shown, picture_of(point)).size) {
        return (struct code){0}; /* it would read back as SUB */
    }
    return write_code(bridge, &bridge->stored, twins_stored(&bridge->twins, point), state.shift);
}

static struct character read_utf8(const void *bridge, const uint8_t *in, size_t size)
{
    (void)bridge;
    return utf8_read(in, size);
}

static bool can_store(const void *bridge, int32_t point)
{
    return code_of(bridge, (struct codec_state){0}, point).size > 0;
}

/* Takes into `first` what is stored in one code with it. */
static struct character join(const struct bridge *bridge, struct character first, struct chunk in)
{
    if (starts_pair(bridge, first.point, false)) {
        struct character second = {POINT_UNFINISHED, 0};
        if (first.size < in.size) {
            second = utf8_read(in.data + first.size, in.size - first.size);
        }
        if (second.point == POINT_UNFINISHED && !in.last) {
            return (struct character){POINT_UNFINISHED, first.size};
        }
        int32_t pair = pair_point(first.point, second.point);
        if (charmap_write(&bridge->stored, pair).size) {
            return (struct character){pair, first.size + second.size};
        }
    }
    return compose_next(&(struct composer){read_utf8, can_store, bridge}, first, in);
}

/* A table may write a byte as one that reads as another, and a view may have two codes for one. */
static bool reads_back(const struct bridge *bridge, const struct storing *storing,
                       const uint8_t *text)
{
    int32_t point = storing->shown.point;
    if (bridge->table) {
        return charmap_read(&bridge->stored, false, storing->stored.bytes, 1).point == point;
    }
    if (needs_picture(bridge, point) ||
        (point >= POINT_PAIR && charmap_is_unicode(&bridge->stored))) {
        return false;
    }
    struct code back = charmap_write(&bridge->shown, point);
    return back.size == storing->shown.size && !memcmp(back.bytes, text, back.size);
}

struct storing bridge_store(const struct bridge *bridge, struct codec_state state, struct chunk in)
{
    bool shifted = state.shift && bridge_mirrors_shifts(bridge);
    struct character first = charmap_read(&bridge->shown, shifted, in.data, in.size);
    if (first.point == POINT_SHIFT) {
        return (struct storing){.shown = first, .stored = {{in.data[0]}, 1}};
    }
    bool joins = bridge->codec.shown_utf8 && !charmap_is_unicode(&bridge->stored);
    struct storing storing = {.shown = joins ? join(bridge, first, in) : first};
    if (storing.shown.point == POINT_UNFINISHED && !in.last) {
        return storing;
    }
    storing.stored = code_of(bridge, state, storing.shown.point);
    if (storing.stored.size) {
        storing.altered = !reads_back(bridge, &storing, in.data);
    } else if (bridge->replace) {
        storing.stored = charmap_substitute(&bridge->stored, shifted);
        storing.altered = true;
    }
    return storing;
}

bool bridge_joins_previous(const struct bridge *bridge, int32_t point)
{
    if (point < 0x2B0) {
        return false; /* below the first modifier letter and the first mark */
    }
    for (size_t i = 0; i < bridge->stored.pair_count; i++) {
        if (pair_second(bridge->stored.pairs[i].point) == point) {
            return true;
        }
    }
    UErrorCode status = U_ZERO_ERROR;
    const UNormalizer2 *nfc = unorm2_getNFCInstance(&status);
    return U_FAILURE(status) || point >= POINT_PAIR || !unorm2_hasBoundaryBefore(nfc, point);
}
