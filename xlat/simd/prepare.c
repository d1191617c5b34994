/* Derives the tables that the loops work from. */
#include "xlat/simd/simd.h"

void byte_table_prepare(struct byte_table *table)
{
    /* Each run goes through what is commonest in its row of EBCDIC: NUL, the two line ends, the
     * space, `*`, `-`, the apostrophe, the letters and the digits. */
    static const uint8_t common[16] = {0x00, 0x15, 0x25, 0x35, 0x40, 0x5C, 0x60, 0x7D,
                                       0x85, 0x95, 0xA5, 0xB5, 0xC5, 0xD5, 0xE5, 0xF5};
    for (size_t row = 0; row < 16; row++) {
        size_t first = common[row];
        size_t last = first;
        uint8_t shift = (uint8_t)(table->bytes[first] - first);
        while (first % 16 > 0 && table->bytes[first - 1] == (uint8_t)(first - 1 + shift)) {
            first--;
        }
        while (last % 16 < 15 && table->bytes[last + 1] == (uint8_t)(last + 1 + shift)) {
            last++;
        }
        table->run_first[row] = (uint8_t)first;
        table->run_extent[row] = (uint8_t)(last - first);
        table->run_shift[row] = shift;
    }
}

static bool can_be_packed(struct wide_char wide)
{
    return wide.size == 2 && (wide.bytes[1] & 0xC0) == 0x80;
}

/* Picks the two leads that have most characters, not counting the controls U+0080 to U+009F. */
static void choose_leads(struct widening *widening)
{
    int uses[256] = {0};
    for (size_t i = 0; i < 256; i++) {
        struct wide_char wide = widening->chars[i];
        if (can_be_packed(wide) && (wide.bytes[0] != 0xC2 || wide.bytes[1] >= 0xA0)) {
            uses[wide.bytes[0]]++;
        }
    }
    for (size_t i = 0; i < 2; i++) {
        uint8_t best = 0xC2;
        for (uint8_t lead = 0xC3; lead <= 0xDF; lead++) {
            best = uses[lead] > uses[best] ? lead : best;
        }
        widening->leads[i] = best;
        uses[best] = -1;
    }
    /* So that SIMD_RARE takes the place of U+0080 in a Latin page, and not of a letter. */
    if (widening->leads[0] > widening->leads[1]) {
        uint8_t lower = widening->leads[1];
        widening->leads[1] = widening->leads[0];
        widening->leads[0] = lower;
    }
}

static uint8_t pack(const uint8_t leads[2], struct wide_char wide)
{
    if (wide.size == 1 && wide.bytes[0] < 0x80) {
        return wide.bytes[0];
    }
    if (can_be_packed(wide) && wide.bytes[0] == leads[0]) {
        return wide.bytes[1];
    }
    if (can_be_packed(wide) && wide.bytes[0] == leads[1]) {
        return wide.bytes[1] | 0x40;
    }
    return SIMD_RARE;
}

void widening_prepare(struct widening *widening)
{
    choose_leads(widening);
    widening->over_one = widening->over_two = (struct byte_set){0};
    for (size_t i = 0; i < 256; i++) {
        widening->packed.bytes[i] = pack(widening->leads, widening->chars[i]);
        if (widening->chars[i].size > 1) {
            byte_set_add(&widening->over_one, (uint8_t)i);
        }
        if (widening->chars[i].size > 2) {
            byte_set_add(&widening->over_two, (uint8_t)i);
        }
    }
    byte_table_prepare(&widening->packed);
}

void partial_map_init(struct partial_map *map, const int values[256])
{
    bool taken[256] = {false};
    bool all = true;
    for (size_t i = 0; i < 256; i++) {
        all &= values[i] >= 0;
        if (values[i] >= 0) {
            taken[values[i]] = true;
        }
    }
    map->stop = SIMD_NO_STOP;
    for (int value = 0; value < 256 && !all; value++) {
        map->stop = taken[value] ? map->stop : value;
    }
    for (size_t i = 0; i < 256; i++) {
        map->bytes[i] = (uint8_t)(values[i] < 0 ? map->stop : values[i]);
    }
}
