#include "xlat/codeset/charmap.h"

#include <errno.h>
#include <stdlib.h>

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

/* Returns the new node's number, or -ENOMEM. */
static int add_node(struct charmap *map)
{
    if (map->node_count == map->node_room) {
        size_t room = map->node_room ? 4 * map->node_room : 1;
        void *nodes = realloc(map->nodes, room * sizeof map->nodes[0]);
        if (!nodes) {
            return -ENOMEM;
        }
        map->nodes = nodes;
        map->node_room = room;
    }
    for (size_t i = 0; i < 256; i++) {
        map->nodes[map->node_count][i] = POINT_BROKEN;
    }
    return (int)map->node_count++;
}

static int add_code(struct charmap *map, int32_t point, int32_t code)
{
    if (point >= POINT_PAIR && map->pair_count < CHARMAP_PAIRS_MAX) {
        map->pairs[map->pair_count].point = point;
        map->pairs[map->pair_count++].code = code;
    }
    return point >= POINT_PAIR ? 0 : sparse_set(&map->codes, point, code);
}

/* A map is built by a walk through the tree of codes, which asks ICU or iconv about each. */
struct walk {
    struct charmap *map;
    struct library library;
    bool shifted;
    uint8_t bytes[LIBRARY_CODE_MAX];
};

static struct meaning ask(struct walk *walk, size_t size)
{
    uint8_t last = walk->bytes[size - 1];
    if (walk->shifted ? last < 0x40 || last == 0xFF : size > 1 && last <= ' ') {
        return (struct meaning){.kind = MEANING_NONE};
    }
    /* IBM's tables for PCs permute these three controls, which no program on UNIX expects. */
    if (walk->map->kind == CODESET_MULTI && size == 1 &&
        (last == 0x1A || last == 0x1C || last == 0x7F)) {
        return (struct meaning){.kind = MEANING_TEXT, .points = {last}, .round_trip = true};
    }
    return library_ask(&walk->library, walk->bytes, size, walk->shifted);
}

/* Fills a node with the codes that start with `prefix`, the first `depth` bytes of the walk. */
static int fill_node(struct walk *walk, size_t node, uint32_t prefix, size_t depth)
{
    struct charmap *map = walk->map;
    int error = 0;
    for (uint32_t byte = 0; byte < 256 && error >= 0; byte++) {
        walk->bytes[depth] = (uint8_t)byte;
        uint32_t code = prefix << 8 | byte;
        struct meaning meaning = ask(walk, depth + 1);
        int32_t point = meaning.points[1] ? pair_point(meaning.points[0], meaning.points[1])
                                          : meaning.points[0];
        if (meaning.kind == MEANING_TEXT && point >= 0) {
            map->nodes[node][byte] = point;
            error = meaning.round_trip ? add_code(map, point, (int32_t)code) : 0;
        } else if (meaning.kind == MEANING_PREFIX && map->kind != CODESET_SINGLE &&
                   depth + 1 < LIBRARY_CODE_MAX) {
            int next = add_node(map);
            if (next < 0) {
                return next;
            }
            map->nodes[node][byte] = POINT_SHIFT - next;
            error = fill_node(walk, (size_t)next, code, depth + 1);
        }
    }
    return error;
}

static int fill_tree(struct walk *walk)
{
    struct charmap *map = walk->map;
    size_t roots = map->kind == CODESET_SHIFT ? 2 : 1;
    for (size_t i = 0; i < roots; i++) {
        if (add_node(map) < 0) {
            return -ENOMEM;
        }
    }
    for (size_t i = 0; i < roots; i++) {
        walk->shifted = i == 1;
        int error = fill_node(walk, i, 0, 0);
        if (error) {
            return error;
        }
        if (map->kind == CODESET_SHIFT) {
            map->nodes[i][SHIFT_OUT] = map->nodes[i][SHIFT_IN] = POINT_SHIFT;
        }
    }
    map->has_nl = codeset_has_nl(map->nodes[0]) && map->codes.pages[0];
    return 0;
}

int charmap_load(struct charmap *map, const struct codeset *set)
{
    map->kind = set->kind;
    if (charmap_is_unicode(map)) {
        return 0;
    }
    struct walk walk = {.map = map};
    int error = library_init(&walk.library, set);
    if (!error) {
        error = fill_tree(&walk);
        library_finish(&walk.library);
    }
    return error;
}

int charmap_from_arrays(struct charmap *map, const int32_t read[256], const int32_t write[256])
{
    map->kind = CODESET_SINGLE;
    int error = add_node(map);
    for (int32_t i = 0; i < 256 && !error; i++) {
        map->nodes[0][i] = read[i];
        error = write[i] < 0 ? 0 : add_code(map, i, write[i]);
    }
    return error;
}

void charmap_finish(struct charmap *map)
{
    sparse_finish(&map->codes);
    free(map->nodes);
}
