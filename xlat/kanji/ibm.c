/* IBM Kanji: the double bytes of IBM-930, and code page 290 with the punctuation of EBCDIK. */
#include "xlat/base/cleanup.h"
#include "xlat/codeset/charmap.h"
#include "xlat/kanji/system.h"

enum {
    DOUBLE_SPACE = 0x4040,
    LAST_CODE = 0x7FFE,
};

static const struct {
    uint8_t host;
    char character;
} ebcdik[] = {
    {0x4A, '['}, {0x4F, '!'}, {0x5A, ']'}, {0x5B, '\\'},
    {0x5F, '^'}, {0x6A, '|'}, {0xA1, '~'}, {0xE0, '$'},
};

static int32_t single_byte_point(const struct charmap *page, uint8_t host)
{
    int32_t point = page->nodes[0][host];
    for (size_t i = 0; i < COUNT_OF(ebcdik); i++) {
        if (ebcdik[i].host == host) {
            return (uint8_t)ebcdik[i].character;
        }
        point = point == ebcdik[i].character ? KANJI_NONE : point;
    }
    return point;
}

static int load(int32_t points[KANJI_HOST_CODES], struct problem *problem)
{
    CLEANUP(charmap_finish) struct charmap singles = {0};
    int result =
        charmap_load(&singles, &(struct codeset){.icu_name = "ibm-290", .kind = CODESET_SINGLE});
    struct library doubles;
    if (result < 0 ||
        (result = library_init(&doubles, &(struct codeset){.icu_name = "ibm-930"})) < 0) {
        return kanji_refuse_icu(result, problem);
    }
    doubles.one_way = true;
    for (uint32_t host = 0; host <= LAST_CODE; host++) {
        if (host <= UINT8_MAX) {
            points[host] = single_byte_point(&singles, (uint8_t)host);
        } else if (host == DOUBLE_SPACE || kanji_grid_cell(&kanji_ibm.cells, host) >= 0) {
            struct meaning meaning = library_ask(&doubles, kanji_host_bytes(host).data, 2, true);
            points[host] = meaning.kind == MEANING_TEXT ? meaning.points[0] : KANJI_NONE;
        }
    }
    library_finish(&doubles);
    return 0;
}

const struct kanji_system kanji_ibm = {
    .name = "ibmkanji",
    .cells = {.rows = {{{0x41, 0xFE}}}, .columns = {{{0x41, 0xFE}}}},
    .shift = {[KANJI_MODE_EBCDIC] = {{SHIFT_IN}, 1}, [KANJI_MODE_KANJI] = {{SHIFT_OUT}, 1}},
    .padding = {[KANJI_MODE_EBCDIC] = {{0x40}, 1}, [KANJI_MODE_KANJI] = {{0x44, 0xE9}, 2}},
    .load = load,
};
