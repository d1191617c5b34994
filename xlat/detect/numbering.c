#include "xlat/detect/numbering.h"

#include "xlat/record/options.h"

#include <stdbool.h>

enum {
    CARDS_MIN = 3,
    CARDS_AT_ONCE = 400, /* the step is judged by as many */
    STEP_MIN = 10,
    LEVELS = 100, /* ISPF keeps a line's modification level in the last two digits */
};

/* Returns -1 unless all are digits. */
static int32_t number_of(const uint8_t *digits, uint8_t zero)
{
    int32_t number = 0;
    for (size_t i = 0; i < SEQ_HIDE_WIDTH; i++) {
        uint8_t digit = (uint8_t)(digits[i] - zero);
        if (digit > 9) {
            return -1;
        }
        number = 10 * number + digit;
    }
    return number;
}

static bool is_date(int32_t number)
{
    int32_t year = number / 10000;
    int32_t month = number / 100 % 100;
    int32_t day = number % 100;
    return year >= 1900 && year < 2100 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
}

/* The value that more than half have, or -1. This is Boyer and Moore's vote. */
static int32_t majority_of(const int32_t *values, size_t count)
{
    int32_t leader = -1;
    size_t lead = 0;
    for (size_t i = 0; i < count; i++) {
        leader = lead == 0 ? values[i] : leader;
        lead = values[i] == leader ? lead + 1 : lead - 1;
    }
    size_t votes = 0;
    for (size_t i = 0; i < count; i++) {
        votes += values[i] == leader;
    }
    return 2 * votes > count ? leader : -1;
}

static int32_t usual_step(const int32_t *numbers, size_t count, int32_t unit)
{
    int32_t steps[CARDS_AT_ONCE];
    for (size_t i = 1; i < count; i++) {
        steps[i - 1] = numbers[i] / unit - numbers[i - 1] / unit;
    }
    return majority_of(steps, count - 1);
}

/* Whether rising numbers are those of an editor, and not a table's dates or keys. */
static bool are_sequence_numbers(const int32_t *numbers, size_t count)
{
    size_t dates = 0;
    size_t low_levels = 0;
    for (size_t i = 0; i < count; i++) {
        dates += is_date(numbers[i]);
        low_levels += numbers[i] % LEVELS < STEP_MIN;
    }
    /* Keys that are a hundred or so apart would pass for a small step and any level. */
    int32_t least = low_levels == count ? 1 : STEP_MIN;
    return dates < count && (usual_step(numbers, count, 1) >= STEP_MIN ||
                             usual_step(numbers, count, LEVELS) >= least);
}

int numbering_check(const struct source *cards, uint8_t zero, struct problem *problem)
{
    if (cards->size % CARD_LRECL != 0 || cards->size < CARDS_MIN * CARD_LRECL) {
        return 0;
    }
    int32_t previous = -1;
    for (uint64_t offset = 0; offset < cards->size;) {
        uint8_t data[CARDS_AT_ONCE * CARD_LRECL];
        ssize_t got = source_read(cards, data, sizeof data, offset, problem);
        if (got < 0) {
            return (int)got;
        }
        int32_t numbers[CARDS_AT_ONCE];
        size_t count = (size_t)got / CARD_LRECL;
        for (size_t i = 0; i < count; i++) {
            numbers[i] = number_of(data + (i + 1) * CARD_LRECL - SEQ_HIDE_WIDTH, zero);
            if (numbers[i] <= previous) {
                return 0;
            }
            previous = numbers[i];
        }
        if (offset == 0 && (count < CARDS_MIN || !are_sequence_numbers(numbers, count))) {
            return 0;
        }
        offset += (uint64_t)got;
    }
    return 1;
}
