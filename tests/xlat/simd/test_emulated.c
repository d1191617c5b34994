/* The AVX-512 loops on any CPU: this program has its own copy of them, built on SIMDe. */
#include "tests/support/unit.h"
#include "tests/xlat/simd/compare.h"

static void test_vbmi_agrees_with_scalar(void **state)
{
    (void)state;
    assert_non_null(simd_vbmi());
    assert_int_equal(compare_with_scalar(simd_vbmi()), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_vbmi_agrees_with_scalar)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
