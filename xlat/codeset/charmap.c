#include "xlat/codeset/charmap.h"

static bool is_big_endian(const struct charmap *map)
{
    return map->kind == CODESET_UTF16BE || map->kind == CODESET_UTF32BE;
}

static uint32_t unit_size(const struct charmap *map)
{
    return map->kind == CODESET_UTF16BE || map->kind == CODESET_UTF16LE ? 2 : 4;
}

static uint32_t read_unit(const struct charmap *map, const uint8_t *in)
{
    uint32_t unit = 0;
    for (uint32_t i = 0; i < unit_size(map); i++) {
        unit = unit << 8 | in[is_big_endian(map) ? i : unit_size(map) - 1 - i];
    }
    return unit;
}

/* UTF-16 and UTF-32. */
static struct character read_units(const struct charmap *map, const uint8_t *in, size_t size)
{
    uint32_t length = unit_size(map);
    if (size < length) {
        return (struct character){POINT_UNFINISHED, (uint32_t)size};
    }
    uint32_t unit = read_unit(map, in);
    if (length == 2 && (unit & 0xFC00) == 0xD800) {
        if (size < 4) {
            return (struct character){POINT_UNFINISHED, (uint32_t)size};
        }
        uint32_t low = read_unit(map, in + 2);
        if ((low & 0xFC00) == 0xDC00) {
            unit = 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
            length = 4;
        }
    }
    bool valid = unit < POINT_LIMIT && (unit < 0xD800 || unit > 0xDFFF);
    return (struct character){valid ? (int32_t)unit : POINT_BROKEN, length};
}

static struct character read_tree(const struct charmap *map, bool shifted, const uint8_t *in,
                                  size_t size)
{
    int32_t cell = map->nodes[shifted][in[0]];
    uint32_t length = 1;
    for (; cell < POINT_SHIFT; length++) {
        if (length == size) {
            return (struct character){POINT_UNFINISHED, length};
        }
        cell = map->nodes[POINT_SHIFT - cell][in[length]];
        /* A broken code does not swallow the control or the ASCII that follows it. */
        if (cell == POINT_BROKEN && in[length] < (shifted ? 0x40 : 0x80)) {
            break;
        }
    }
    return (struct character){cell, length};
}

struct character charmap_read(const struct charmap *map, bool shifted, const uint8_t *in,
                              size_t size)
{
    if (map->kind == CODESET_UTF8) {
        return utf8_read(in, size);
    }
    return charmap_is_unicode(map) ? read_units(map, in, size) : read_tree(map, shifted, in, size);
}

static void append_unit(const struct charmap *map, uint32_t unit, struct code *code)
{
    for (uint32_t i = 0; i < unit_size(map); i++) {
        uint32_t place = is_big_endian(map) ? unit_size(map) - 1 - i : i;
        code->bytes[code->size++] = (uint8_t)(unit >> (8 * place));
    }
}

static void append_unicode(const struct charmap *map, int32_t point, struct code *code)
{
    if (map->kind == CODESET_UTF8) {
        code->size += (uint32_t)utf8_write(point, code->bytes + code->size);
    } else if (unit_size(map) == 2 && point > 0xFFFF) {
        append_unit(map, 0xD800 + (uint32_t)((point - 0x10000) >> 10), code);
        append_unit(map, 0xDC00 + (uint32_t)(point & 0x3FF), code);
    } else {
        append_unit(map, (uint32_t)point, code);
    }
}

static int32_t find_code(const struct charmap *map, int32_t point)
{
    for (size_t i = 0; point >= POINT_LIMIT && i < map->pair_count; i++) {
        if (map->pairs[i].point == point) {
            return map->pairs[i].code;
        }
    }
    return point < POINT_LIMIT ? sparse_get(&map->codes, point) : -1;
}

struct code charmap_write(const struct charmap *map, int32_t point)
{
    struct code code = {0};
    if (point < 0) {
        return code;
    }
    if (charmap_is_unicode(map)) {
        if (point >= POINT_PAIR) {
            append_unicode(map, pair_first(point), &code);
            point = pair_second(point);
        }
        append_unicode(map, point, &code);
        return code;
    }
    uint32_t found = (uint32_t)find_code(map, point);
    for (int place = 24; found != UINT32_MAX && place >= 0; place -= 8) {
        if (found >> place || place == 0) {
            code.bytes[code.size++] = (uint8_t)(found >> place);
        }
    }
    return code;
}

struct code charmap_substitute(const struct charmap *map, bool shifted)
{
    if (shifted) {
        return (struct code){{0xFE, 0xFE}, 2};
    }
    struct code code = charmap_write(map, charmap_is_unicode(map) ? POINT_REPLACEMENT : POINT_SUB);
    if (!code.size) {
        code = charmap_write(map, '?');
    }
    return code.size ? code : (struct code){{map->has_nl ? 0x3F : POINT_SUB}, 1};
}

void charmap_swap_line_ends(struct charmap *map)
{
    map->nodes[0][EBCDIC_NL] = '\n';
    map->nodes[0][EBCDIC_LF] = POINT_NL;
    map->codes.pages[0]['\n'] = EBCDIC_NL;
    map->codes.pages[0][POINT_NL] = EBCDIC_LF;
}
