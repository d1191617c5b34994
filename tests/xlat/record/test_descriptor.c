#include "tests/support/unit.h"

#include "xlat/record/descriptor.h"

static void every_valid_descriptor_is_written_back(void **state)
{
    (void)state;
    uint64_t seed = 1;
    size_t valid = 0;
    for (int round = 0; round < 100000; round++) {
        enum rdw variant = (enum rdw)random_below(&seed, RDW_LEN4 + 1);
        uint8_t bytes[DESCRIPTOR_SIZE];
        uint8_t again[DESCRIPTOR_SIZE];
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = (uint8_t)random_below(&seed, random_below(&seed, 2) ? 3 : 256);
        }
        struct descriptor found;
        if (descriptor_read(variant, bytes, &found)) {
            descriptor_write(variant, found, again);
            assert_memory_equal(bytes, again, sizeof bytes);
            valid++;
        }
        if (descriptor_read_block(variant, bytes, &found) && (found.extended || bytes[0] < 0x80)) {
            descriptor_write_block(variant, found, again);
            assert_memory_equal(bytes, again, sizeof bytes);
        }
    }
    assert_true(valid > 10000);
}

static void reserved_bits_and_short_lengths_are_refused(void **state)
{
    (void)state;
    struct descriptor found;
    assert_false(descriptor_read(RDW_IBM, (const uint8_t[]){0, 3, 0, 0}, &found));
    assert_false(descriptor_read(RDW_IBM, (const uint8_t[]){0, 9, 4, 0}, &found));
    assert_false(descriptor_read(RDW_IBM, (const uint8_t[]){0, 9, 0, 1}, &found));
    assert_false(descriptor_read(RDW_LE, (const uint8_t[]){0, 1, 9, 0}, &found));
    assert_false(descriptor_read_block(RDW_IBM, (const uint8_t[]){0, 7, 0, 0}, &found));
    assert_false(descriptor_read_block(RDW_IBM, (const uint8_t[]){0, 9, 1, 0}, &found));
}

static void a_large_block_gets_a_31_bit_length(void **state)
{
    (void)state;
    uint8_t bytes[DESCRIPTOR_SIZE];
    descriptor_write_block(RDW_IBM, (struct descriptor){.size = 32756}, bytes);
    assert_memory_equal(bytes, "\x7F\xF8\0\0", sizeof bytes);
    descriptor_write_block(RDW_IBM, (struct descriptor){.size = 32764}, bytes);
    assert_memory_equal(bytes, "\x80\0\x80\0", sizeof bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_valid_descriptor_is_written_back),
        cmocka_unit_test(reserved_bits_and_short_lengths_are_refused),
        cmocka_unit_test(a_large_block_gets_a_31_bit_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
