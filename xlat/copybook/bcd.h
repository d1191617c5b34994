/*
 * The fast paths for the usual numbers, whose digits fit in a word with four bits for each. Each
 * declines all that is unusual, for which number.h is the reference.
 */
#pragma once

#include "xlat/copybook/coding.h"
#include "xlat/copybook/field.h"

#include <endian.h>
#include <string.h>

enum {
    BCD_DIGITS = 15,
    BCD_OVERRUN = 32, /* how far beyond a field, or its text, may be read or scribbled on */
};

#define EACH_BYTE(value) ((value)*UINT64_C(0x0101010101010101))

struct bcd {
    uint64_t digits;
    bool negative;
};

static inline bool bcd_suits(const struct field *field)
{
    bool plain_zoned = field->type == FIELD_ZONED && !field->sign_leading &&
                       !field->sign_separate && !field->has_point;
    return field->scale >= 0 && field->scale < BCD_DIGITS &&
           (field->type == FIELD_BINARY
                ? field->size <= sizeof(uint64_t)
                : (plain_zoned || field->type == FIELD_PACKED) && field->digits <= BCD_DIGITS);
}

/* The first `size` bytes, from 1 to 8, as a big-endian number. */
static inline uint64_t bcd_load(const uint8_t *bytes, size_t size)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return be64toh(word) >> (64 - 8 * size);
}

static inline void bcd_save(uint64_t word, size_t size, void *bytes)
{
    word = htobe64(word << (64 - 8 * size));
    memcpy(bytes, &word, sizeof word);
}

/* Gives each of eight digits a byte. */
static inline uint64_t bcd_spread(uint32_t digits)
{
    uint64_t word = digits;
    word = (word | word << 16) & UINT64_C(0x0000FFFF0000FFFF);
    word = (word | word << 8) & UINT64_C(0x00FF00FF00FF00FF);
    return (word | word << 4) & EACH_BYTE(0x0F);
}

static inline uint64_t bcd_gather(uint64_t word)
{
    word = (word | word >> 4) & UINT64_C(0x00FF00FF00FF00FF);
    word = (word | word >> 8) & UINT64_C(0x0000FFFF0000FFFF);
    return (uint32_t)(word | word >> 16);
}

/* For a value below 100,000,000. */
static inline uint64_t bcd_of_binary(uint64_t value)
{
    uint64_t word = value / 10000 << 32 | value % 10000;
    uint64_t high = (word * 5243 >> 19) & UINT64_C(0x0000007F0000007F);
    word = high << 16 | (word - 100 * high);
    high = (word * 103 >> 10) & UINT64_C(0x000F000F000F000F);
    return bcd_gather(high << 8 | (word - 10 * high));
}

static inline bool bcd_is_valid(uint64_t digits)
{
    return !(digits & (digits << 1 | digits << 2) & EACH_BYTE(0x88));
}

/* Up to eight zoned digits. `faults` gains bits if any has another zone. */
static inline uint64_t bcd_load_zoned(uint8_t zero, const uint8_t *bytes, size_t size,
                                      uint64_t *faults)
{
    uint64_t word = bcd_load(bytes, size) ^ EACH_BYTE(zero) >> (64 - 8 * size);
    *faults |= word & EACH_BYTE(0xF0);
    return bcd_gather(word);
}

static inline __attribute__((always_inline)) bool bcd_read(const struct field_coding *coding,
                                                           const struct field *field,
                                                           const uint8_t *bytes, struct bcd *number)
{
    const size_t size = field->size;
    if (field->type == FIELD_PACKED) {
        uint64_t word = bcd_load(bytes, size);
        unsigned sign = word & 0xF;
        *number = (struct bcd){word >> 4, sign == 0xD};
        unsigned allowed = 1U << 0xC | 1U << 0xF | (unsigned)field->is_signed << 0xD;
        return bcd_is_valid(number->digits) & (allowed >> sign & 1) &
               !(number->digits >> 4 * field->digits);
    }
    if (field->type == FIELD_BINARY) {
        uint64_t value = bcd_load(bytes, size);
        number->negative = field->is_signed & (bytes[0] >> 7);
        value = number->negative ? -value & UINT64_MAX >> (64 - 8 * size) : value;
        number->digits = bcd_of_binary(value % 100000000);
        if (value >= 100000000) {
            number->digits |= bcd_of_binary(value / 100000000 % 100000000) << 32;
        }
        return value < UINT64_C(1000000000000000);
    }
    uint64_t faults = 0;
    uint64_t digits = 0;
    size_t rest = size - field->is_signed;
    if (rest > 8) {
        digits = bcd_load_zoned(coding->zero, bytes, rest - 8, &faults) << 32 |
                 bcd_load_zoned(coding->zero, bytes + rest - 8, 8, &faults);
    } else if (rest > 0) {
        digits = bcd_load_zoned(coding->zero, bytes, rest, &faults);
    }
    *number = (struct bcd){digits, false};
    if (field->is_signed) {
        uint8_t last = coding->overpunch[bytes[rest]];
        *number = (struct bcd){digits << 4 | (last & 0xF), last & OVERPUNCH_NEGATIVE};
        faults |= !last;
    }
    return !faults & bcd_is_valid(digits);
}

/* Writes the last `count` digits, from 1 to 16, each as `zero` plus its value. */
static inline uint8_t *bcd_put(uint64_t digits, size_t count, uint8_t zero, uint8_t *out)
{
    digits <<= 64 - 4 * count;
    bcd_save(bcd_spread((uint32_t)(digits >> 32)) | EACH_BYTE(zero), 8, out);
    if (count > 8) {
        bcd_save(bcd_spread((uint32_t)digits) | EACH_BYTE(zero), 8, out + 8);
    }
    return out + count;
}

static inline size_t bcd_whole_digits(struct bcd number, size_t scale)
{
    return 16 - (size_t)__builtin_clzll(number.digits >> 4 * scale | 1) / 4;
}

static inline size_t bcd_print_size(struct bcd number, size_t scale)
{
    return (size_t)(number.negative & (number.digits != 0)) + bcd_whole_digits(number, scale) +
           (scale > 0) + scale;
}

static inline __attribute__((always_inline)) uint8_t *bcd_print(struct bcd number, size_t scale,
                                                                uint8_t *out)
{
    *out = '-';
    out += number.negative & (number.digits != 0);
    out = bcd_put(number.digits >> 4 * scale, bcd_whole_digits(number, scale), '0', out);
    *out = '.';
    return scale ? bcd_put(number.digits, scale, '0', out + 1) : out;
}

/* Stores text that is as bcd_print writes it, and fits the picture. */
static inline bool bcd_store(const struct field_coding *coding, const struct field *field,
                             const uint8_t *text, size_t size, uint8_t *bytes)
{
    const size_t scale = (size_t)field->scale;
    bool negative = *text == '-';
    text += negative;
    size -= negative;
    size_t whole = size - scale - (scale > 0);
    if (whole - 1 >= BCD_DIGITS - scale || (scale > 0 && text[whole] != '.') || scale > 8) {
        return false;
    }
    uint64_t faults = 0;
    uint64_t digits = whole > 8 ? bcd_load_zoned('0', text, whole - 8, &faults) << 32 |
                                      bcd_load_zoned('0', text + whole - 8, 8, &faults)
                                : bcd_load_zoned('0', text, whole, &faults);
    if (scale > 0) {
        digits = digits << 4 * scale | bcd_load_zoned('0', text + whole + 1, scale, &faults);
    }
    if (faults || !bcd_is_valid(digits) || (negative & (!field->is_signed | !digits)) ||
        (field->digits < BCD_DIGITS && digits >> 4 * field->digits)) {
        return false;
    }
    if (field->type == FIELD_PACKED) {
        bcd_save(digits << 4 | (field->is_signed ? 0xCU + negative : 0xFU), field->size, bytes);
    } else if (field->type == FIELD_ZONED) {
        bcd_put(digits, field->size, coding->zero, bytes);
        if (field->is_signed) {
            bytes[field->size - 1] = coding->signed_digits[negative][digits & 0xF];
        }
    } else {
        uint64_t value = digits - 6 * (digits >> 4 & EACH_BYTE(0x0F));
        value -= (0x100 - 100) * (value >> 8 & UINT64_C(0x00FF00FF00FF00FF));
        value -= (0x10000 - 10000) * (value >> 16 & UINT64_C(0x0000FFFF0000FFFF));
        value = (value >> 32) * 100000000 + (uint32_t)value;
        bcd_save(negative ? -value : value, field->size, bytes);
    }
    return true;
}
