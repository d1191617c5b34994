/* IBM Kanji: the double bytes of IBM-930, and code page 290 with the punctuation of EBCDIK. */
#include "xlat/base/cleanup.h"
#include "xlat/kanji/icu.h"
#include "xlat/kanji/system.h"

enum {
    SHIFT_OUT = 0x0E,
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

static int load_single_bytes(int32_t *points, struct problem *problem)
{
    UConverter *page = NULL;
    int result = kanji_icu_open("ibm-290", &page, problem);
    for (uint32_t host = 0; result == 0 && host <= UINT8_MAX; host++) {
        points[host] = kanji_icu_point(page, kanji_host_bytes(host));
        for (size_t i = 0; i < COUNT_OF(ebcdik); i++) {
            if (ebcdik[i].host == host) {
                points[host] = (uint8_t)ebcdik[i].character;
                break;
            }
            if (points[host] == ebcdik[i].character) {
                points[host] = KANJI_NONE;
            }
        }
    }
    ucnv_close(page);
    return result;
}

static int load_double_bytes(int32_t *points, struct problem *problem)
{
    UConverter *page = NULL;
    int result = kanji_icu_open("ibm-930", &page, problem);
    for (uint32_t host = DOUBLE_SPACE; result == 0 && host <= LAST_CODE; host++) {
        if (host == DOUBLE_SPACE || kanji_grid_cell(&kanji_ibm.cells, host) >= 0) {
            points[host] = kanji_icu_point(page, kanji_bytes_of(SHIFT_OUT << 16 | host, 3));
        }
    }
    ucnv_close(page);
    return result;
}

static int load(int32_t points[KANJI_HOST_CODES], struct problem *problem)
{
    int result = load_single_bytes(points, problem);
    return result < 0 ? result : load_double_bytes(points, problem);
}

const struct kanji_system kanji_ibm = {
    .name = "ibmkanji",
    .cells = {.rows = {{{0x41, 0xFE}}}, .columns = {{{0x41, 0xFE}}}},
    .shift = {[KANJI_MODE_EBCDIC] = {{0x0F}, 1}, [KANJI_MODE_KANJI] = {{SHIFT_OUT}, 1}},
    .padding = {[KANJI_MODE_EBCDIC] = {{0x40}, 1}, [KANJI_MODE_KANJI] = {{0x44, 0xE9}, 2}},
    .load = load,
};
