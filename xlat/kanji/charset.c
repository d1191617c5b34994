#include "xlat/kanji/charset.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/compose.h"

#include <errno.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>

enum {
    SS2 = 0x8E,
    SS3 = 0x8F,
    FIRST_C1 = 0x80,
    LAST_C1 = 0x9F,
    FIRST_KANA = 0xA1,
    LAST_KANA = 0xDF,
    KANA_TO_POINT = 0xFF61 - FIRST_KANA,
    FIRST_USER_CODE = 0xF5A1,
    FIRST_USER_CODE_SS3 = 0x8FEEA1,
};

static const struct kanji_grid euc_grid = {0, {{{0xA1, 0xFE}}}, {{{0xA1, 0xFE}}}};
static const struct kanji_grid ss3_grid = {SS3, {{{0xA1, 0xFE}}}, {{{0xA1, 0xFE}}}};
static const struct kanji_grid dec_grid = {0, {{{0xA1, 0xBF}}}, {{{0x21, 0x7E}}}};
static const struct kanji_grid sdec_grid = {0, {{{0xA1, 0xFE}}}, {{{0x21, 0x7E}}}};
static const struct kanji_grid sjis_grid = {
    0, {{{0x81, 0x9F}, {0xE0, 0xFC}}}, {{{0x40, 0x7E}, {0x80, 0xFC}}}};

static const struct kanji_charset charsets[] = {
    {
        .name = "deckanji",
        .keyword = "deckanji",
        .encoding = KANJI_ENCODING_EUC,
        .low_trails = true,
        .grids = {&euc_grid, &dec_grid},
        .wide_space = 0xA1A1,
    },
    {
        .name = "sdeckanji",
        .keyword = "sdeckanji",
        .aliases = {"Super-DEC-Kanji"},
        .encoding = KANJI_ENCODING_EUC,
        .single_shifts = true,
        .low_trails = true,
        .grids = {&euc_grid, &ss3_grid, &sdec_grid},
        .wide_space = 0xA1A1,
    },
    {
        .name = "eucJP",
        .keyword = "eucjp",
        .aliases = {"ujis", "eucjis", "x-euc-jp", "csEUCPkdFmtJapanese"},
        .encoding = KANJI_ENCODING_EUC,
        .single_shifts = true,
        .grids = {&euc_grid, &ss3_grid},
        .wide_space = 0xA1A1,
    },
    {
        .name = "SJIS",
        .keyword = "sjis",
        .aliases = {"Shift_JIS", "MS_Kanji", "csShiftJIS", "x-sjis", "PCK", "cp932", "windows-31j"},
        .encoding = KANJI_ENCODING_SJIS,
        .grids = {&sjis_grid},
        .wide_space = 0x8140,
    },
    {
        .name = "UTF-8",
        .keyword = "utf8",
        .aliases = {"1208", "IBM-1208", "cp1208", "cp65001"},
        .encoding = KANJI_ENCODING_UTF8,
        .wide_space = 0x3000,
    },
};

const struct kanji_charset *kanji_charset_at(size_t index)
{
    return index < COUNT_OF(charsets) ? &charsets[index] : NULL;
}

const struct kanji_charset *kanji_charset_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(charsets); i++) {
        bool same = ucnv_compareNames(name, charsets[i].name) == 0;
        for (const char *const *alias = charsets[i].aliases; *alias && !same; alias++) {
            same = ucnv_compareNames(name, *alias) == 0;
        }
        if (same) {
            return &charsets[i];
        }
    }
    return NULL;
}

static bool is_kana(int32_t iso)
{
    return iso >= FIRST_KANA && iso <= LAST_KANA;
}

int32_t kanji_charset_from_iso(const struct kanji_charset *charset, int32_t iso)
{
    if (iso < FIRST_C1) {
        return iso;
    }
    if (iso > LAST_C1 && !is_kana(iso)) {
        return KANJI_NONE;
    }
    if (charset->encoding == KANJI_ENCODING_UTF8) {
        return is_kana(iso) ? iso + KANA_TO_POINT : iso;
    }
    if (charset->encoding == KANJI_ENCODING_SJIS) {
        return is_kana(iso) ? iso : KANJI_NONE;
    }
    if (is_kana(iso)) {
        return charset->single_shifts ? SS2 << 8 | iso : KANJI_NONE;
    }
    return iso == SS2 || iso == SS3 ? KANJI_NONE : iso;
}

int32_t kanji_iso_from_point(int32_t point)
{
    if (is_kana(point - KANA_TO_POINT)) {
        return point - KANA_TO_POINT;
    }
    return point <= LAST_C1 ? point : KANJI_NONE;
}

int32_t kanji_charset_from_euc(const struct kanji_charset *charset, int32_t euc)
{
    if (kanji_grid_cell(&ss3_grid, (uint32_t)euc) >= 0) {
        return charset->single_shifts && euc < FIRST_USER_CODE_SS3 ? euc : KANJI_NONE;
    }
    int32_t cell = kanji_grid_cell(&euc_grid, (uint32_t)euc);
    if (cell < 0 || euc >= FIRST_USER_CODE) {
        return KANJI_NONE;
    }
    /* Shift JIS has the same cells in the same order, in rows that are twice as long. */
    return charset->encoding == KANJI_ENCODING_SJIS ? (int32_t)kanji_grid_code(&sjis_grid, cell)
                                                    : euc;
}

struct kanji_bytes kanji_charset_bytes(const struct kanji_charset *charset, int32_t code)
{
    if (charset->encoding != KANJI_ENCODING_UTF8) {
        return kanji_bytes_of((uint32_t)code, code > UINT16_MAX ? 3 : code > UINT8_MAX ? 2 : 1);
    }
    struct kanji_bytes bytes = {0};
    bytes.size = (uint8_t)utf8_write(code, bytes.data);
    return bytes;
}

char *kanji_charset_describe(const struct kanji_charset *charset, struct kanji_character character,
                             const uint8_t *bytes, char out[CODE_NAME_SIZE])
{
    if (charset->encoding != KANJI_ENCODING_UTF8 || character.code == KANJI_NONE) {
        return code_name(bytes, character.size, out);
    }
    return point_name(character.code, out);
}

int kanji_charset_refuse(const struct kanji_charset *charset, struct kanji_character character,
                         const uint8_t *bytes, struct problem *problem)
{
    char text[CODE_NAME_SIZE];
    code_name(bytes, character.size, text);
    if (character.cut) {
        return problem_set(problem, EILSEQ,
                           "the text ends with half a character (%s); check that it is complete",
                           text);
    }
    return problem_set(problem, EILSEQ, "%s is not valid %s; check the text's code set", text,
                       charset->name);
}

static bool is_between(uint8_t byte, uint8_t first, uint8_t last)
{
    return byte >= first && byte <= last;
}

static struct kanji_character whole(int32_t code, size_t size, enum kanji_mode mode)
{
    return (struct kanji_character){.code = code, .size = (uint8_t)size, .mode = mode};
}

static struct kanji_character malformed(size_t size)
{
    return whole(KANJI_NONE, size, KANJI_MODE_KANJI);
}

/* For a character that runs past the end of `in`. */
static struct kanji_character unfinished(struct chunk in)
{
    struct kanji_character character = malformed(in.last ? in.size : 0);
    character.cut = in.last;
    return character;
}

static struct kanji_character scan_euc(const struct kanji_charset *charset, struct chunk in)
{
    uint8_t lead = in.data[0];
    size_t size = lead == 0x8F ? 3 : lead == 0x8E || is_between(lead, 0xA1, 0xFE) ? 2 : 1;
    int32_t code = lead;
    for (size_t i = 1; i < size; i++) {
        if (i == in.size) {
            return unfinished(in);
        }
        bool low = charset->low_trails && lead >= 0xA1 && is_between(in.data[i], 0x21, 0x7E);
        if (!low && !is_between(in.data[i], 0xA1, 0xFE)) {
            return malformed(i);
        }
        code = code << 8 | in.data[i];
    }
    return whole(code, size, size == 1 || lead == 0x8E ? KANJI_MODE_EBCDIC : KANJI_MODE_KANJI);
}

static struct kanji_character scan_sjis(struct chunk in)
{
    uint8_t lead = in.data[0];
    if (!is_between(lead, 0x81, 0x9F) && !is_between(lead, 0xE0, 0xFC)) {
        return whole(lead, 1, KANJI_MODE_EBCDIC);
    }
    if (in.size == 1) {
        return unfinished(in);
    }
    if (!is_between(in.data[1], 0x40, 0xFC) || in.data[1] == 0x7F) {
        return malformed(1);
    }
    return whole(lead << 8 | in.data[1], 2, KANJI_MODE_KANJI);
}

static bool is_no_accent(const void *context, int32_t point)
{
    (void)context;
    return u_getCombiningClass(point) == 0;
}

/* No Kanji system has accents of their own, so each joins its letter: macOS spells kana so. */
static struct kanji_character scan_utf8(struct chunk in)
{
    struct character first = utf8_read(in.data, in.size);
    struct character joined = compose_next(is_no_accent, NULL, first, in);
    if (joined.point < 0) {
        return joined.point == POINT_UNFINISHED ? unfinished(in) : malformed(joined.size);
    }
    bool iso = kanji_iso_from_point(joined.point) != KANJI_NONE;
    struct kanji_character character =
        whole(joined.point, joined.size, iso ? KANJI_MODE_EBCDIC : KANJI_MODE_KANJI);
    character.composed = joined.size != first.size;
    return character;
}

struct kanji_character kanji_charset_scan(const struct kanji_charset *charset, struct chunk in)
{
    if (charset->encoding == KANJI_ENCODING_UTF8) {
        return scan_utf8(in);
    }
    return charset->encoding == KANJI_ENCODING_SJIS ? scan_sjis(in) : scan_euc(charset, in);
}
