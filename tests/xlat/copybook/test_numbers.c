/* The fast paths for numbers against their reference, and floats against the C library. */
#include "tests/support/unit.h"

#include "tests/xlat/copybook/trip.h"
#include "xlat/copybook/bcd.h"
#include "xlat/copybook/layout.h"
#include "xlat/copybook/numeric.h"

#include <stdio.h>

static void check_fast_paths(const struct field_coding *coding, const struct field *field,
                             const struct decimal *number, uint64_t *seed, size_t *fast)
{
    uint8_t bytes[2 * BCD_OVERRUN] = {0};
    uint8_t quick[DECIMAL_TEXT_SIZE + BCD_OVERRUN] = {0};
    char text[DECIMAL_TEXT_SIZE + BCD_OVERRUN] = "";
    const char *refusal = numeric_type(field)->write(coding, field, number, bytes);
    size_t size = (size_t)(decimal_print(number, field->scale, text) - text);
    if (bcd_store(coding, field, (const uint8_t *)text, size, quick)) {
        assert_null(refusal);
        assert_memory_equal(quick, bytes, field->size);
        ++*fast;
    }
    if (random_below(seed, 3) == 0) {
        bytes[random_below(seed, field->size)] = (uint8_t)random_next(seed);
    }
    struct bcd digits;
    if (bcd_read(coding, field, bytes, &digits)) {
        char *end = numeric_show(coding, field, bytes, text);
        assert_non_null(end);
        assert_int_equal(bcd_print(digits, (size_t)field->scale, quick) - quick, end - text);
        assert_memory_equal(quick, text, (size_t)(end - text));
        ++*fast;
    }
}

static void test_fast_paths_agree(void **state)
{
    (void)state;
    static const char *const usages[] = {"DISPLAY", "COMP", "COMP-3"};
    static const char *const codesets[] = {"stored=37", "stored=819", "stored=819,sign=microfocus"};
    uint64_t seed = 2;
    size_t fast = 0;
    for (size_t i = 0; i < 200; i++) {
        char copybook[100];
        int digits = 1 + (int)random_below(&seed, 18);
        int scale = (int)random_below(&seed, (size_t)digits + 1);
        snprintf(copybook, sizeof copybook, "05 F PIC %s%.*sV%.*s %s.", i % 4 ? "S" : "",
                 digits - scale, "999999999999999999", scale, "999999999999999999", usages[i % 3]);
        CLEANUP(trip_finish) struct trip trip;
        assert_int_equal(trip_init(&trip, codesets[i / 3 % 3], copybook, ""), 0);
        const struct row_layout *layout = trip.format->rows;
        for (size_t n = 0; layout->operations->quick && n < 500; n++) {
            char text[24];
            int count =
                snprintf(text, sizeof text, "%llu",
                         (unsigned long long)(random_next(&seed) >> random_below(&seed, 64)));
            struct decimal number;
            decimal_set(&number, text, (size_t)count, scale, random_below(&seed, 2));
            check_fast_paths(&layout->coding, &layout->operations->field, &number, &seed, &fast);
        }
    }
    assert_true(fast > 50000);
}

/* What is shown stores the same bits, and in IEEE one digit less would not. */
static void test_floats_are_shortest_and_exact(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (size_t i = 0; i < 8000; i++) {
        const struct field field = {.type = FIELD_FLOAT, .size = i & 1 ? 8 : 4};
        static struct field_coding coding;
        coding.options.floats = i & 2 ? FLOATS_IEEE : FLOATS_HEX;
        uint8_t bytes[8];
        uint8_t again[8];
        char text[DECIMAL_TEXT_SIZE] = "";
        uint64_t bits = random_next(&seed) | UINT64_C(1) << 52; /* a hex float is then normalised */
        bcd_save(bits, sizeof bytes, bytes);
        char *end = numeric_show(&coding, &field, bytes, text);
        struct decimal number;
        if (!end) {
            assert_int_equal(bits >> 55 & 0xFF, 0xFF);
            continue;
        }
        assert_true(decimal_parse(text, (size_t)(end - text), &number));
        assert_null(number_float.write(&coding, &field, &number, again));
        assert_memory_equal(again, bytes, field.size);
        if (i % 4 == 3) {
            double value;
            memcpy(&value, &bits, sizeof value);
            *end = '\0';
            assert_true(strtod(text, NULL) == value);
            snprintf(text, sizeof text, "%.*e", (int)number.count % 20 - 2, value);
            assert_true(strtod(text, NULL) != value);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_fast_paths_agree),
        cmocka_unit_test(test_floats_are_shortest_and_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
