/* Builds a charmap by asking ICU or iconv about every code that could exist. */
#include "xlat/codeset/charmap.h"

#include "xlat/base/cleanup.h"

#include <stdio.h>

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

/* A walk through the tree of codes. */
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

int charmap_load_icu(struct charmap *map, const char *name, enum codeset_kind kind,
                     struct problem *problem)
{
    struct codeset set = {.kind = kind};
    snprintf(set.icu_name, sizeof set.icu_name, "%s", name);
    int error = charmap_load(map, &set);
    return error == -ENOENT
               ? problem_set(problem, ENOTSUP,
                             "ICU cannot open its table %s; install ICU's full data", name)
               : error;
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
