/* Whatever bytes records hold, their text stores them again; and rows keep their bytes in any
 * order. */
#include "tests/support/unit.h"

#include "tests/xlat/copybook/trip.h"
#include "xlat/view/paged_array.h"

#include <stdio.h>

/* Mostly what fields hold, so that many of them are valid. */
static uint8_t random_byte(uint64_t *seed)
{
    static const uint8_t usual[] = {0x00, 0x40, 0x40, 0xF0, 0xF1, 0xF2, 0xF3, 0xC1, 0xD2,
                                    0x01, 0x1C, 0x2D, 0x3F, 0x60, 0x6B, 0x7D, 0x7F, 0xA7};
    return random_below(seed, 8) ? usual[random_below(seed, sizeof usual)]
                                 : (uint8_t)random_next(seed);
}

static void add_record(struct buffer *file, size_t size, bool variable, uint64_t *seed)
{
    const uint8_t descriptor[] = {0, (uint8_t)(size + 4), 0, 0};
    assert_int_equal(buffer_append(file, descriptor, variable ? sizeof descriptor : 0), 0);
    for (size_t i = 0; i < size; i++) {
        assert_int_equal(buffer_append(file, &(uint8_t){random_byte(seed)}, 1), 0);
    }
}

static void test_any_bytes_survive(void **state)
{
    (void)state;
    static const char *const forms[] = {"csv", "tsv", "jsonl"};
    static const char *const codesets[] = {"37", "930"};
    uint64_t seed = 1;
    for (size_t i = 0; i < 24; i++) {
        bool variable = i & 1;
        char settings[100];
        snprintf(settings, sizeof settings, "stored=%s,recfm=%s,odo=%s,as=%s", codesets[i >> 2 & 1],
                 variable ? "vb" : "fb", i & 2 ? "fixed" : "slide", forms[i / 8]);
        CLEANUP(trip_finish) struct trip trip;
        assert_int_equal(trip_init(&trip, settings, TRIP_COPYBOOK, TRIP_SELECT), 0);
        CLEANUP(buffer_finish) struct buffer file = {0};
        for (size_t n = 0; n < 500; n++) {
            size_t size = trip.format->framing.stride;
            add_record(&file, variable ? random_below(&seed, 45) : size, variable, &seed);
        }
        const char *failure = trip_check(&trip, &file, 1 + random_below(&seed, 200));
        if (failure) {
            fail_msg("%s: %s", settings, failure);
        }
    }
}

/* More records than the index holds in memory, each value twice, with signs that differ. */
static void test_reversing_a_large_file(void **state)
{
    (void)state;
    enum {
        COUNT = 150000
    };
    CLEANUP(trip_finish) struct trip trip;
    assert_int_equal(trip_init(&trip, "stored=37,recfm=fb", "05 N PIC S9(5).", ""), 0);
    CLEANUP(buffer_finish) struct buffer old = {0};
    CLEANUP(buffer_finish) struct buffer text = {0};
    CLEANUP(buffer_finish) struct buffer stored = {0};
    assert_int_equal(buffer_append(&text, (const uint8_t *)"N\n", 2), 0);
    for (size_t i = 0; i < COUNT; i++) {
        uint8_t digits[8];
        snprintf((char *)digits, sizeof digits, "%05zu\n", (COUNT - 1 - i) / 2);
        assert_int_equal(buffer_append(&text, digits, 6), 0);
        snprintf((char *)digits, sizeof digits, "%05zu", i / 2);
        for (size_t at = 0; at < 5; at++) {
            digits[at] = (uint8_t)((digits[at] & 0xF) | (at == 4 && i % 2 ? 0xA0 : 0xF0));
        }
        assert_int_equal(buffer_append(&old, digits, 5), 0);
    }
    assert_int_equal(trip_store(&trip, &text, 4096, &old, &stored), 1);
    assert_int_equal(stored.size, old.size);
    for (size_t at = 0; at < old.size; at += 10) {
        assert_memory_equal(stored.data + at, old.data + old.size - 10 - at, 10);
    }
}

static void test_a_paged_array_outgrows_its_memory(void **state)
{
    (void)state;
    const uint64_t step = 1000003;
    CLEANUP(paged_array_finish) struct paged_array array;
    assert_int_equal(paged_array_init(&array, sizeof(uint64_t), 65536), 0);
    for (uint64_t i = 0; i < 20; i++) {
        *(uint64_t *)paged_array_at(&array, i * step, true) = i;
    }
    for (uint64_t i = 0; i < 20; i++) {
        assert_int_equal(*(uint64_t *)paged_array_at(&array, i * step, false), i);
        assert_int_equal(*(uint64_t *)paged_array_at(&array, i * step + 1, false), 0);
    }
    assert_true(array.fd >= 0);
    assert_int_equal(array.error, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_any_bytes_survive),
        cmocka_unit_test(test_reversing_a_large_file),
        cmocka_unit_test(test_a_paged_array_outgrows_its_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
