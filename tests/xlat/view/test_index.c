/* The index stays bounded, and finds the right checkpoint however often it was thinned. */
#include "tests/support/unit.h"

#include "xlat/view/index.h"

static void a_growing_file_thins_its_index(void **state)
{
    (void)state;
    const uint64_t size = UINT64_C(4) << 30;
    struct view_index index = {0};
    for (uint64_t offset; (offset = view_index_next(&index)) < size;) {
        struct checkpoint position = {.shown = offset / 2, .cursor.offset = offset};
        assert_int_equal(view_index_add(&index, &position), 0);
    }
    assert_true(index.capacity <= 32768);
    uint64_t seed = 1;
    for (int i = 0; i < 1000; i++) {
        uint64_t shown = random_next(&seed) % (size / 2);
        const struct checkpoint *position = view_index_at(&index, view_index_find(&index, shown));
        assert_in_range(shown - position->shown, 0, 128 * 1024);
    }
    view_index_cut(&index, size / 2);
    assert_in_range(size / 2 - view_index_at(&index, index.count)->cursor.offset, 1, 256 * 1024);
    view_index_finish(&index);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_growing_file_thins_its_index),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
