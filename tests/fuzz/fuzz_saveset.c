/* The reader of BACKUP savesets. Most blocks get a sound header and CRC, or no record would be
 * read. */
#include "tests/fuzz/read_container.h"

#include <zlib.h>

enum {
    BLOCK_SIZE = 2048,
    AT_CHOICE = 200 /* a byte of the header that the reader has no use for */
};

static void make_sound(uint8_t *block, size_t number)
{
    static const uint8_t start[] = {0, 1, 0, 4, 1, 0, 1, 0};
    static const uint8_t rest[] = {1, 1, 1, 0, 0, 0, 0, 0, 0, BLOCK_SIZE >> 8, 0, 0, 0, 0, 0, 0};
    memcpy(block, start, sizeof start);
    block[6] += block[AT_CHOICE] % 4 == 1 && number > 1;
    memset(block + 8, 0, 4);
    block[8] = (uint8_t)number;
    memcpy(block + 32, rest, sizeof rest);
    block[254] = block[255] = 0;
    uLong crc = crc32(0, block, BLOCK_SIZE) + (block[AT_CHOICE] % 4 == 2);
    for (int i = 0; i < 4; i++) {
        block[36 + i] = (uint8_t)(crc >> 8 * i);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *copy = malloc(size + 1);
    if (!copy) {
        abort();
    }
    memcpy(copy, data, size);
    for (size_t at = 0; at + BLOCK_SIZE <= size; at += BLOCK_SIZE) {
        if (copy[at + AT_CHOICE] % 4 != 3) {
            make_sound(copy + at, at / BLOCK_SIZE + 1);
        }
    }
    read_container(&container_saveset, copy, size);
    free(copy);
    return 0;
}
