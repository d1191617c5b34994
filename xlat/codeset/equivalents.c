#include "xlat/codeset/equivalents.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/recoder.h"

#include <string.h>

enum {
    HALF_WIDTH_KANA_A = 0xFF71
};

/* IBM and Microsoft give these different code points. */
static const int32_t disputed[][2] = {
    {0x2014, 0x2015}, {0x2016, 0x2225}, {0x2212, 0xFF0D}, {0x301C, 0xFF5E},
    {0x00A2, 0xFFE0}, {0x00A3, 0xFFE1}, {0x00AC, 0xFFE2}, {0x00A6, 0xFFE4},
};

/* JIS Roman has a yen sign and an overline in two places of ASCII. */
static const struct {
    int32_t point;
    int32_t ascii;
    uint8_t katakana_byte; /* its code in IBM's katakana pages, which added ASCII's later */
} roman[] = {{0x00A5, '\\', 0x5B}, {0x203E, '~', 0xA1}};

_Static_assert(COUNT_OF(disputed) + COUNT_OF(roman) == TWINS_MAX, "each pair needs a place");

static bool has(const struct charmap *map, int32_t point)
{
    return charmap_write(map, point).size > 0;
}

static bool has_only(const struct charmap *map, int32_t point, int32_t other)
{
    return has(map, point) && !has(map, other);
}

static bool is_japanese(const struct charmap *map)
{
    return map->kind == CODESET_MULTI && has(map, HALF_WIDTH_KANA_A);
}

/* IBM-1390 and its kin have both. The standard's character is the older, with the lower code. */
static bool has_earlier(const struct charmap *map, int32_t point, int32_t other)
{
    struct code first = charmap_write(map, point);
    struct code second = charmap_write(map, other);
    return map->kind == CODESET_SHIFT && first.size == 2 && second.size == 2 &&
           memcmp(first.bytes, second.bytes, 2) < 0;
}

static void add(struct twins *twins, int32_t stored, int32_t shown)
{
    twins->list[twins->count].stored = stored;
    twins->list[twins->count++].shown = shown;
}

void twins_find(struct twins *twins, const struct charmap *stored, const struct charmap *shown)
{
    twins->count = 0;
    for (size_t i = 0; is_japanese(shown) && i < COUNT_OF(roman); i++) {
        struct code code = charmap_write(stored, roman[i].point);
        bool used = has_only(stored, roman[i].point, roman[i].ascii) ||
                    (code.size == 1 && code.bytes[0] == roman[i].katakana_byte);
        if (used && has_only(shown, roman[i].ascii, roman[i].point)) {
            add(twins, roman[i].point, roman[i].ascii);
        }
    }
    if (stored->kind == CODESET_SINGLE || shown->kind == CODESET_SINGLE) {
        return;
    }
    for (size_t i = 0; i < 2 * COUNT_OF(disputed); i++) {
        int32_t one = disputed[i / 2][i % 2];
        int32_t other = disputed[i / 2][1 - i % 2];
        if ((has_only(stored, one, other) || has_earlier(stored, one, other)) &&
            has_only(shown, other, one)) {
            add(twins, one, other);
        }
    }
}

void twins_between(struct twins *twins, const struct codec *target, const struct codec *source)
{
    twins->count = 0;
    if (target && source && target->ops == &bridge_ops && source->ops == &bridge_ops) {
        twins_find(twins, &((const struct bridge *)target)->stored,
                   &((const struct bridge *)source)->stored);
    }
}

static int32_t cross(const struct twins *twins, int32_t point, bool to_shown)
{
    for (size_t i = 0; i < twins->count; i++) {
        int32_t from = to_shown ? twins->list[i].stored : twins->list[i].shown;
        int32_t to = to_shown ? twins->list[i].shown : twins->list[i].stored;
        if (point == from || point == to) {
            return point == from ? to : POINT_BROKEN;
        }
    }
    return point;
}

int32_t twins_shown(const struct twins *twins, int32_t stored)
{
    return cross(twins, stored, true);
}

int32_t twins_stored(const struct twins *twins, int32_t shown)
{
    return cross(twins, shown, false);
}

int32_t twins_look_alike(const struct charmap *shown, int32_t point)
{
    if (!is_japanese(shown)) {
        return POINT_BROKEN;
    }
    for (size_t i = 0; i < COUNT_OF(roman); i++) {
        if (point == roman[i].point || point == roman[i].ascii) {
            return has(shown, roman[i].ascii) ? roman[i].ascii : roman[i].point;
        }
    }
    for (size_t i = 0; i < COUNT_OF(disputed); i++) {
        if (point == disputed[i][0] || point == disputed[i][1]) {
            return disputed[i][!has(shown, disputed[i][0])];
        }
    }
    return POINT_BROKEN;
}
