/* The scalar loops against worked examples, and the variants that run here against them. */
#include "tests/support/unit.h"
#include "tests/xlat/simd/compare.h"

#include <string.h>

/* Latin-1 as UTF-8, with the euro sign at 0xA4. */
static struct widening latin(void)
{
    struct widening widening;
    for (size_t i = 0; i < 256; i++) {
        widening.chars[i] =
            i < 128 ? (struct wide_char){{i}, 1} : (struct wide_char){{0xC0 | i >> 6, i & 0xBF}, 2};
    }
    widening.chars[0xA4] = (struct wide_char){{0xE2, 0x82, 0xAC}, 3};
    widening_prepare(&widening);
    return widening;
}

static void test_scalar_widens_and_counts(void **state)
{
    (void)state;
    struct widening widening = latin();
    const uint8_t in[] = "a\xE4\xA4!";
    uint8_t out[16];
    assert_int_equal(simd_scalar.widen(&widening, in, 4, out, sizeof out).produced, 7);
    assert_memory_equal(out, "aä€!", 7);
    assert_int_equal(simd_scalar.widen(&widening, in, 4, out, 5).consumed, 2);

    struct byte_set stops = {0};
    assert_int_equal(simd_scalar.count(&widening, &stops, in, 4).produced, 7);
    byte_set_add(&stops, 0xA4);
    assert_int_equal(simd_scalar.count(&widening, &stops, in, 4).produced, 3);
    assert_int_equal(simd_scalar.find(&stops, in, 4), 2);
}

static void test_scalar_narrows_and_maps(void **state)
{
    (void)state;
    int values[256];
    for (int i = 0; i < 256; i++) {
        values[i] = i == '!' ? -1 : i;
    }
    struct narrowing narrowing = {.leads = {0xC2, 0xC3}};
    partial_map_init(&narrowing.map, values);
    uint8_t out[16];
    const char *const texts[] = {"aä§!", "aä§€", "aä§\xC3", "aä§\xC3z", "aä§\xA4"};
    for (size_t i = 0; i < 5; i++) {
        struct simd_run run = simd_scalar.narrow(&narrowing, (const uint8_t *)texts[i],
                                                 strlen(texts[i]), out, sizeof out);
        assert_int_equal(run.consumed, 5);
        assert_int_equal(run.produced, 3);
        assert_memory_equal(out, "a\xE4\xA7", 3);
    }
    assert_int_equal(simd_scalar.map_until(&narrowing.map, (const uint8_t *)"ab!c", out, 4), 2);
}

static void test_scalar_trims(void **state)
{
    (void)state;
    uint32_t lengths[3];
    simd_scalar.trim((const uint8_t *)"a b |    |abcd|", 3, 5, 4, ' ', lengths);
    assert_memory_equal(lengths, ((uint32_t[]){3, 0, 4}), sizeof lengths);
}

static void test_scalar_locates(void **state)
{
    (void)state;
    uint32_t offsets[3];
    assert_int_equal(simd_scalar.locate('|', (const uint8_t *)"|ab||c|", 7, offsets, 3), 3);
    assert_memory_equal(offsets, ((uint32_t[]){0, 3, 4}), sizeof offsets);
}

static void test_variants_agree_with_scalar(void **state)
{
    (void)state;
    const struct simd_variant *variants[] = {simd_avx2(), simd_vbmi(), simd_neon()};
    size_t tried = 0;
    for (size_t i = 0; i < 3; i++) {
        if (variants[i]) {
            assert_int_equal(compare_with_scalar(variants[i]), 0);
            tried++;
        }
    }
    if (!tried) {
        skip();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_scalar_widens_and_counts),
        cmocka_unit_test(test_scalar_narrows_and_maps),
        cmocka_unit_test(test_scalar_trims),
        cmocka_unit_test(test_scalar_locates),
        cmocka_unit_test(test_variants_agree_with_scalar),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
