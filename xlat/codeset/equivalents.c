#include "xlat/codeset/equivalents.h"

#include <string.h>

enum {
    HALF_WIDTH_KANA_A = 0xFF71
};

const struct disputed_point disputed_points[] = {
    {0x00A5, '\\', 0x5B}, {0x203E, '~', 0xA1}, {0x2015, 0x2014, 0}, {0x2225, 0x2016, 0},
    {0xFF0D, 0x2212, 0},  {0xFF5E, 0x301C, 0}, {0x00A2, 0xFFE0, 0}, {0x00A3, 0xFFE1, 0},
    {0x00AC, 0xFFE2, 0},  {0xFFE4, 0x00A6, 0},
};

int32_t disputed_other(int32_t point)
{
    for (size_t i = 0; i < EQUIVALENTS_MAX; i++) {
        const struct disputed_point *each = &disputed_points[i];
        if (point == each->other || point == each->usual) {
            return point == each->other ? each->usual : each->other;
        }
    }
    return point;
}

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

void equivalents_find(struct equivalents *equivalents, const struct charmap *stored,
                      const struct charmap *shown)
{
    equivalents->count = 0;
    bool multibyte = stored->kind != CODESET_SINGLE && shown->kind != CODESET_SINGLE;
    for (size_t i = 0; i < (size_t)2 * EQUIVALENTS_MAX; i++) {
        const struct disputed_point *each = &disputed_points[i / 2];
        int32_t one = i % 2 ? each->usual : each->other;
        int32_t other = disputed_other(one);
        struct code code = charmap_write(stored, one);
        /* The katakana pages had JIS Roman's yen sign and overline first, and added ASCII's. */
        bool roman = each->katakana_byte != 0;
        bool applies = roman ? one == each->other && is_japanese(shown) : multibyte;
        bool preferred = roman ? code.size == 1 && code.bytes[0] == each->katakana_byte
                               : has_earlier(stored, one, other);
        if (applies && (preferred || has_only(stored, one, other)) && has_only(shown, other, one)) {
            equivalents->list[equivalents->count].stored = one;
            equivalents->list[equivalents->count++].shown = other;
        }
    }
}

static int32_t cross(const struct equivalents *equivalents, int32_t point, bool to_shown)
{
    for (size_t i = 0; i < equivalents->count; i++) {
        int32_t from = to_shown ? equivalents->list[i].stored : equivalents->list[i].shown;
        int32_t to = to_shown ? equivalents->list[i].shown : equivalents->list[i].stored;
        if (point == from || point == to) {
            return point == from ? to : POINT_BROKEN;
        }
    }
    return point;
}

int32_t equivalents_shown(const struct equivalents *equivalents, int32_t stored)
{
    return cross(equivalents, stored, true);
}

int32_t equivalents_stored(const struct equivalents *equivalents, int32_t shown)
{
    return cross(equivalents, shown, false);
}

int32_t equivalents_look_alike(const struct charmap *shown, int32_t point)
{
    int32_t other = disputed_other(point);
    if (other == point || !is_japanese(shown)) {
        return POINT_BROKEN;
    }
    return has(shown, other) ? other : point;
}
