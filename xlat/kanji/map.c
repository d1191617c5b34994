#include "xlat/kanji/map.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/equivalents.h"

#include <unicode/uchar.h>

int kanji_map_pair(struct kanji_map *map, int32_t host, int32_t open)
{
    if (open == KANJI_NONE) {
        return 0;
    }
    map->open_of[host] = open;
    return sparse_set(&map->host_of, open, host);
}

static bool is_private(int32_t point)
{
    return point != KANJI_NONE && u_charType(point) == U_PRIVATE_USE_CHAR;
}

static int add_single_bytes(struct kanji_map *map, const struct kanji_profile *profile,
                            const int32_t *points)
{
    int result = 0;
    for (int32_t host = 0; result == 0 && host <= UINT8_MAX; host++) {
        int32_t iso = kanji_iso_from_point(points[host]);
        result = kanji_map_pair(map, host, kanji_charset_from_iso(profile->charset, iso));
    }
    return result;
}

/* The bytes of a character of the BMP as a number, or KANJI_NONE. */
static int32_t code_in(UConverter *icu, int32_t point)
{
    UErrorCode status = U_ZERO_ERROR;
    uint8_t bytes[4] = {0};
    int32_t size = ucnv_fromUChars(icu, (char *)bytes, 3, &(UChar){(UChar)point}, 1, &status);
    int32_t code = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
    return U_FAILURE(status) || size == 0 ? KANJI_NONE : code >> 8 * (3 - size);
}

/* ICU's ibm-954 is the EUC-JP whose code points agree with those of IBM's host pages. */
static int add_double_bytes(struct kanji_map *map, const struct kanji_charset *charset,
                            const int32_t *points, struct problem *problem)
{
    struct library euc;
    int result = library_init(&euc, &(struct codeset){.icu_name = "ibm-954"});
    if (result < 0) {
        return kanji_refuse_icu(result, problem);
    }
    for (int32_t host = UINT8_MAX + 1; result == 0 && host < KANJI_HOST_CODES; host++) {
        int32_t point = points[host];
        if (point != KANJI_NONE && !is_private(point)) {
            int32_t open = charset->encoding == KANJI_ENCODING_UTF8
                               ? point
                               : kanji_charset_from_euc(charset, code_in(euc.icu, point));
            result = kanji_map_pair(map, host, open);
        }
    }
    library_finish(&euc);
    return result;
}

/* For UTF-8: the private-use characters, where a UDC table has taken neither code. */
static int add_private_use(struct kanji_map *map, const int32_t *points)
{
    int result = 0;
    for (int32_t host = UINT8_MAX + 1; result == 0 && host < KANJI_HOST_CODES; host++) {
        if (is_private(points[host]) && map->open_of[host] == KANJI_NONE &&
            sparse_get(&map->host_of, points[host]) == KANJI_NONE) {
            result = kanji_map_pair(map, host, points[host]);
        }
    }
    return result;
}

static int add_table(struct kanji_map *map, const struct kanji_profile *profile,
                     enum kanji_mode mode, struct problem *problem)
{
    CLEANUP(textfile_finish) struct textfile file;
    int result = textfile_open(&file, profile->table[mode], problem);
    if (result < 0) {
        problem_prefix(problem, "%s", profile->origin[kanji_item_of(KANJI_ITEM_UDC_TABLE, mode)]);
        return result;
    }
    return kanji_map_parse(map, profile, mode, &file, profile->table[mode], problem);
}

static int write_as(struct kanji_map *map, int32_t open, int32_t other)
{
    return sparse_set(&map->host_of, open, sparse_get(&map->host_of, other));
}

/* Adds the characters that are written as others, and so do not come back. */
static int add_one_way(struct kanji_map *map, const struct kanji_profile *profile)
{
    int result = 0;
    if (!*profile->table[KANJI_MODE_EBCDIC]) {
        for (int32_t letter = 'a'; result == 0 && letter <= 'z'; letter++) {
            result = write_as(map, letter, letter - 'a' + 'A');
        }
    }
    if (profile->charset->encoding == KANJI_ENCODING_UTF8) {
        for (size_t i = 0; result == 0 && i < EQUIVALENTS_MAX; i++) {
            if (sparse_get(&map->host_of, disputed_points[i].other) == KANJI_NONE) {
                result = write_as(map, disputed_points[i].other, disputed_points[i].usual);
            }
        }
    }
    return result;
}

static int fill(struct kanji_map *map, const struct kanji_profile *profile, int32_t *points,
                struct problem *problem)
{
    for (size_t host = 0; host < KANJI_HOST_CODES; host++) {
        points[host] = map->open_of[host] = KANJI_NONE;
    }
    int result = profile->system->load(points, problem);
    if (result == 0) {
        result = *profile->table[KANJI_MODE_EBCDIC]
                     ? add_table(map, profile, KANJI_MODE_EBCDIC, problem)
                     : add_single_bytes(map, profile, points);
    }
    if (result == 0) {
        result = add_double_bytes(map, profile->charset, points, problem);
    }
    if (result == 0 && *profile->table[KANJI_MODE_KANJI]) {
        result = add_table(map, profile, KANJI_MODE_KANJI, problem);
    }
    if (result == 0 && profile->charset->encoding == KANJI_ENCODING_UTF8) {
        result = add_private_use(map, points);
    }
    return result < 0 || profile->direction == KANJI_FROM_HOST ? result : add_one_way(map, profile);
}

int kanji_map_init(struct kanji_map *map, const struct kanji_profile *profile,
                   struct problem *problem)
{
    AUTO_FREE int32_t *points = malloc(KANJI_HOST_CODES * sizeof *points);
    return points ? fill(map, profile, points, problem) : -ENOMEM;
}

void kanji_map_finish(struct kanji_map *map)
{
    sparse_finish(&map->host_of);
}

int kanji_map_invert(struct kanji_map *map, const struct kanji_profile *profile)
{
    sparse_finish(&map->host_of);
    int result = 0;
    for (int32_t host = KANJI_HOST_CODES - 1; result == 0 && host >= 0; host--) {
        if (!kanji_shifts_collide(&profile->shifts, kanji_host_bytes((uint32_t)host))) {
            result = kanji_map_pair(map, host, map->open_of[host]);
        }
    }
    return result < 0 ? result : add_one_way(map, profile);
}
