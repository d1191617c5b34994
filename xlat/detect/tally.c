#include "xlat/detect/tally.h"

#include <string.h>

enum {
    EBCDIC_STAR = 0x5C,
    COLOUR_FIRST = 0x20, /* from here on, controls are the display attributes of IBM i */
    COLOURS_MAX = 4,
    BYTES_PER_ODD = 12,
};

const uint8_t byte_classes[256] = {
    [EBCDIC_TAB] = CLASS_TAB,
    [0x0C ... 0x0D] = CLASS_LAYOUT,
    [EBCDIC_NL] = CLASS_NL,
    [EBCDIC_LF] = CLASS_LF,
    [0x3F] = CLASS_LAYOUT,
    [EBCDIC_SPACE] = CLASS_SPACE,
    [0x41 ... 0x49] = CLASS_NATIONAL,
    [0x4A] = CLASS_VARIANT,
    [0x4B ... 0x4E] = CLASS_PUNCTUATION,
    [0x4F] = CLASS_VARIANT,
    [0x50] = CLASS_PUNCTUATION,
    [0x51 ... 0x59] = CLASS_NATIONAL,
    [0x5A ... 0x5B] = CLASS_VARIANT,
    [0x5C ... 0x5E] = CLASS_PUNCTUATION,
    [0x5F] = CLASS_VARIANT,
    [0x60 ... 0x61] = CLASS_PUNCTUATION,
    [0x62 ... 0x69] = CLASS_NATIONAL,
    [0x6A] = CLASS_VARIANT,
    [0x6B ... 0x6F] = CLASS_PUNCTUATION,
    [0x70 ... 0x78] = CLASS_NATIONAL,
    [0x79] = CLASS_VARIANT,
    [0x7A] = CLASS_PUNCTUATION,
    [0x7B ... 0x7C] = CLASS_VARIANT,
    [0x7D ... 0x7F] = CLASS_PUNCTUATION,
    [0x80] = CLASS_NATIONAL,
    [0x81 ... 0x89] = CLASS_LETTER,
    [0x8A ... 0x90] = CLASS_NATIONAL,
    [0x91 ... 0x99] = CLASS_LETTER,
    [0x9A ... 0xA0] = CLASS_NATIONAL,
    [0xA1] = CLASS_VARIANT,
    [0xA2 ... 0xA9] = CLASS_LETTER,
    [0xAA ... 0xAC] = CLASS_NATIONAL,
    [0xAD] = CLASS_VARIANT,
    [0xAE ... 0xB9] = CLASS_NATIONAL,
    [0xBA ... 0xBB] = CLASS_VARIANT,
    [0xBC] = CLASS_NATIONAL,
    [0xBD] = CLASS_VARIANT,
    [0xBE ... 0xBF] = CLASS_NATIONAL,
    [0xC0] = CLASS_VARIANT,
    [0xC1 ... 0xC9] = CLASS_LETTER,
    [0xCA ... 0xCF] = CLASS_NATIONAL,
    [0xD0] = CLASS_VARIANT,
    [0xD1 ... 0xD9] = CLASS_LETTER,
    [0xDA ... 0xDF] = CLASS_NATIONAL,
    [0xE0] = CLASS_VARIANT,
    [0xE1] = CLASS_NATIONAL,
    [0xE2 ... 0xE9] = CLASS_LETTER,
    [0xEA ... 0xEF] = CLASS_NATIONAL,
    [0xF0 ... 0xF9] = CLASS_DIGIT,
    [0xFA ... 0xFE] = CLASS_NATIONAL,
};

/* Two digits that make no common character, then a digit and a sign. */
static bool ends_packed_decimal(uint8_t digits, uint8_t last)
{
    uint8_t sign = last & 0x0F;
    return digits < 0xA0 && (digits & 0x0F) <= 9 && last < 0xA0 &&
           (sign == 0xC || sign == 0xD || sign == 0xF);
}

/* The length of the double-byte run at `data`, with its shift codes; 0 if it is not one. */
static size_t shifted_length(const uint8_t *data, size_t size, bool cut)
{
    size_t end = 1;
    while (end < size && data[end] >= EBCDIC_SPACE && data[end] < 0xFF) {
        end++;
    }
    if (end == size) {
        return cut ? size : 0;
    }
    return data[end] == SHIFT_IN && end % 2 == 1 ? end + 1 : 0;
}

/* A colour before a star starts a comment. Other controls beside a sign are a number's. */
static void add_odd(struct tally *tally, const uint8_t *data, size_t size, size_t at)
{
    uint8_t byte = data[at];
    uint8_t next = at + 1 < size ? data[at + 1] : EBCDIC_SPACE;
    tally->odd += at == 0 || data[at - 1] != byte;
    tally->odd_values |= UINT64_C(1) << (byte < EBCDIC_SPACE ? byte : 0);
    bool comment = byte >= COLOUR_FIRST && next == EBCDIC_STAR;
    bool is_sign = at > 0 && data[at - 1] != EBCDIC_SPACE && byte_classes[byte] == CLASS_STRAY &&
                   ends_packed_decimal(data[at - 1], byte);
    tally->packed += is_sign || (!comment && ends_packed_decimal(byte, next));
}

void tally_add(struct tally *tally, const uint8_t *data, size_t size, bool cut)
{
    tally->bytes += size;
    for (size_t i = 0; i < size; i++) {
        size_t shifted = data[i] == SHIFT_OUT ? shifted_length(data + i, size - i, cut) : 0;
        if (shifted) {
            tally->of[CLASS_SHIFTED] += shifted;
            i += shifted - 1;
            continue;
        }
        enum byte_class found = byte_classes[data[i]];
        tally->of[found]++;
        tally->ruled += found == CLASS_PUNCTUATION && i > 0 && data[i] == data[i - 1];
        if (found == CLASS_STRAY || found == CLASS_LAYOUT) {
            add_odd(tally, data, size, i);
        } else if ((found == CLASS_NATIONAL || found == CLASS_TAB) && i + 1 < size) {
            tally->packed += ends_packed_decimal(data[i], data[i + 1]);
        }
    }
}

void tally_add_window(struct tally *tally, const uint8_t *data, size_t size)
{
    size_t first = 0;
    while (first < size && data[first] >= EBCDIC_SPACE) {
        first++;
    }
    size_t start = first < size && data[first] == SHIFT_IN ? first + 1 : 0;
    tally_add(tally, data + start, size - start, true);
}

bool tally_fits_records(const struct tally *tally, size_t records)
{
    bool rare = tally->odd <= 2 + records / 8 && 2 * tally->odd <= records;
    bool colours = tally->odd_values % (UINT64_C(1) << COLOUR_FIRST) == 0 &&
                   __builtin_popcountll(tally->odd_values) <= COLOURS_MAX &&
                   tally->odd <= 2 * records;
    return !tally_has_binary(tally) && BYTES_PER_ODD * tally->odd <= tally->bytes &&
           (rare || colours);
}
