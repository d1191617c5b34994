#include "fs/file/holes.h"

#include "tests/support/unit.h"

#include <stdbool.h>
#include <string.h>

enum {
    SIZE = 200
};

static void agrees_with_a_bitmap(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 200; round++) {
        struct holes holes = {0};
        bool missing[SIZE];
        memset(missing, true, sizeof missing);
        assert_int_equal(holes_add(&holes, 0, SIZE), 0);
        for (int step = 0; step < 40; step++) {
            size_t start = random_below(&seed, SIZE);
            size_t length = 1 + random_below(&seed, SIZE - start < 20 ? SIZE - start : 20);
            memset(missing + start, false, length);
            assert_int_equal(holes_fill(&holes, start, start + length), 0);

            bool found[SIZE] = {false};
            for (size_t i = 0; i < holes.count; i++) {
                assert_true(holes.items[i].start < holes.items[i].end);
                memset(found + holes.items[i].start, true,
                       holes.items[i].end - holes.items[i].start);
            }
            assert_memory_equal(found, missing, sizeof found);
        }
        holes_finish(&holes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(agrees_with_a_bitmap)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
