#include "fs/node/inode_numbers.h"

#include "tests/support/unit.h"

enum {
    INODES = 50
};

static struct inode_key key_at(size_t index)
{
    return (struct inode_key){.device = 7, .inode = 100 + index};
}

static void swaps_agree_with_an_array(void **state)
{
    (void)state;
    uint64_t seed = 2;
    struct inode_numbers numbers = {0};
    uint64_t expected[INODES];
    for (size_t i = 0; i < INODES; i++) {
        expected[i] = 100 + i;
    }
    for (int step = 0; step < 2000; step++) {
        size_t a = random_below(&seed, INODES);
        size_t b = random_below(&seed, INODES);
        inode_numbers_swap(&numbers, key_at(a), key_at(b));
        uint64_t first = expected[a];
        expected[a] = expected[b];
        expected[b] = first;
        for (size_t i = 0; i < INODES; i++) {
            assert_int_equal(inode_numbers_shown(&numbers, key_at(i)), expected[i]);
        }
    }
    inode_numbers_finish(&numbers);
}

static void devices_share_no_number(void **state)
{
    (void)state;
    struct inode_numbers numbers = {0};
    assert_int_equal(inode_numbers_shown(&numbers, (struct inode_key){7, 2}), 2);
    assert_int_not_equal(inode_numbers_shown(&numbers, (struct inode_key){8, 2}), 2);
    inode_numbers_finish(&numbers);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(swaps_agree_with_an_array),
        cmocka_unit_test(devices_share_no_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
