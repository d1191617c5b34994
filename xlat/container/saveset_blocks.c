#include "xlat/container/saveset_blocks.h"

#include "xlat/container/block.h"
#include "xlat/container/bytes.h"

#include <errno.h>
#include <inttypes.h>
#include <libdeflate.h>
#include <string.h>
#include <sys/param.h>

enum {
    AT_KIND = 6,
    AT_NUMBER = 8,
    AT_LEVEL = 32,
    AT_CRC = 36,
    AT_BLOCK_SIZE = 40,
    AT_FLAGS = 44,
    AT_HEADER_CRC = 254,

    KIND_DATA = 1,
    KIND_XOR = 2,
    FLAG_NO_CRC = 1,
    BLOCK_SIZE_MIN = 2048,
    GROUP_SIZE_MAX = 100,
};

/* Blocks count from 0. The group runs from `first` to its XOR block at `last`. */
struct rebuilt_block {
    uint64_t index;
    uint64_t first;
    uint64_t last;
};

static bool is_header_sound(const uint8_t *header)
{
    unsigned crc = 0;
    for (size_t i = 0; i < SAVESET_HEADER_SIZE; i++) {
        bool is_zeroed = (i >= AT_CRC && i < AT_CRC + 4) || i >= AT_HEADER_CRC;
        crc ^= is_zeroed ? 0 : header[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
        }
    }
    return little16(header) == SAVESET_HEADER_SIZE && crc == little16(header + AT_HEADER_CRC);
}

static bool has_crc(const uint8_t *block)
{
    return !(little32(block + AT_FLAGS) & FLAG_NO_CRC) || little32(block + AT_CRC) != 0;
}

static bool is_sound(const uint8_t *block, size_t size)
{
    if (!has_crc(block)) {
        return is_header_sound(block);
    }
    uint8_t header[SAVESET_HEADER_SIZE];
    memcpy(header, block, sizeof header);
    memset(header + AT_CRC, 0, 4);
    memset(header + AT_HEADER_CRC, 0, 2);
    uint32_t crc = libdeflate_crc32(libdeflate_crc32(0, header, sizeof header),
                                    block + sizeof header, size - sizeof header);
    return little16(block) == SAVESET_HEADER_SIZE && crc == little32(block + AT_CRC);
}

bool saveset_blocks_recognize(const uint8_t header[SAVESET_HEADER_SIZE])
{
    uint32_t size = little32(header + AT_BLOCK_SIZE);
    return little16(header) == SAVESET_HEADER_SIZE && little16(header + AT_KIND) == KIND_DATA &&
           header[AT_LEVEL + 1] == 1 && size >= BLOCK_SIZE_MIN && size <= UINT16_MAX &&
           ((little32(header + AT_NUMBER) == 1 && header[AT_LEVEL] == 1) ||
            is_header_sound(header));
}

int saveset_blocks_init(struct saveset_blocks *blocks, const struct source *source,
                        struct problem *problem)
{
    uint8_t header[SAVESET_HEADER_SIZE] = {0};
    ssize_t got = source_read(source, header, sizeof header, 0, problem);
    if (got < 0 || !saveset_blocks_recognize(header)) {
        return got < 0 ? (int)got
                       : block_damage(problem, 0, "the first block's header is not valid");
    }
    *blocks = (struct saveset_blocks){*source, little32(header + AT_BLOCK_SIZE), -1, .number = 1};
    if (buffer_reserve(&blocks->block, blocks->block_size) < 0 ||
        buffer_reserve(&blocks->parity, blocks->block_size) < 0) {
        return -ENOMEM;
    }
    memset(blocks->parity.data, 0, blocks->block_size);
    return 0;
}

void saveset_blocks_finish(struct saveset_blocks *blocks)
{
    buffer_finish(&blocks->rebuilt);
    buffer_finish(&blocks->block);
    buffer_finish(&blocks->parity);
}

static void add_parity(uint8_t *restrict sum, const uint8_t *restrict bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        sum[i] ^= bytes[i];
    }
}

static bool is_zeros(const uint8_t *bytes, size_t size)
{
    return size == 0 || (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}

/* Works out `size` bytes at `skip` of a rebuilt block from the others of its group. */
static int rebuild(const struct saveset_blocks *blocks, const struct rebuilt_block *bad,
                   size_t skip, uint8_t *out, size_t size, struct problem *problem)
{
    memset(out, 0, size);
    for (uint64_t index = bad->first; index <= bad->last; index++) {
        uint8_t bytes[4096];
        for (size_t at = 0; index != bad->index && at < size; at += sizeof bytes) {
            ssize_t got = source_read(&blocks->source, bytes, size_min(size - at, sizeof bytes),
                                      index * blocks->block_size + skip + at, problem);
            if (got < 0) {
                return (int)got;
            }
            add_parity(out + at, bytes, (size_t)got);
        }
    }
    return 0;
}

size_t saveset_blocks_count_rebuilt(const struct saveset_blocks *blocks)
{
    return blocks->rebuilt.size / sizeof(struct rebuilt_block);
}

static int read_mended(const struct source *source, void *buffer, size_t size, uint64_t offset,
                       struct problem *problem)
{
    const struct saveset_blocks *blocks = source->context;
    ssize_t got = source_read(&blocks->source, buffer, size, offset, problem);
    int result = got < 0 ? (int)got : 0;
    const struct rebuilt_block *list = (const struct rebuilt_block *)blocks->rebuilt.data;
    for (size_t i = 0; result == 0 && i < saveset_blocks_count_rebuilt(blocks); i++) {
        uint64_t start = list[i].index * blocks->block_size;
        uint64_t from = MAX(start, offset);
        uint64_t to = MIN(start + blocks->block_size, offset + size);
        if (from < to) {
            result = rebuild(blocks, &list[i], (size_t)(from - start),
                             (uint8_t *)buffer + (from - offset), (size_t)(to - from), problem);
        }
    }
    return result;
}

struct source saveset_blocks_source(const struct saveset_blocks *blocks)
{
    return (struct source){
        .read = read_mended, .context = (void *)blocks, .size = blocks->source.size};
}

static ssize_t load(struct saveset_blocks *blocks, uint64_t index, struct problem *problem)
{
    return source_read(&blocks->source, blocks->block.data, blocks->block_size,
                       index * blocks->block_size, problem);
}

/* Returns 1 if all others of the bad block's group are there and sound, and sets its `last`. */
static int find_group(struct saveset_blocks *blocks, struct rebuilt_block *bad,
                      struct problem *problem)
{
    const uint8_t *block = blocks->block.data;
    for (uint64_t index = bad->first; index <= bad->first + GROUP_SIZE_MAX; index++) {
        if (index == bad->index) {
            continue;
        }
        ssize_t got = load(blocks, index, problem);
        if (got < (ssize_t)blocks->block_size || !is_sound(block, blocks->block_size) ||
            little32(block + AT_NUMBER) != (uint32_t)(blocks->number + index - bad->index)) {
            return got < 0 ? (int)got : 0;
        }
        if (little16(block + AT_KIND) == KIND_XOR) {
            bad->last = index;
            return index > bad->index;
        }
    }
    return 0;
}

static void start_group(struct saveset_blocks *blocks)
{
    blocks->group_start = blocks->index + 1;
    blocks->is_unchecked = false;
    memset(blocks->parity.data, 0, blocks->block_size);
}

/* Returns 1 with something to report, and 0 if the bad block was only the group's XOR. */
static int take_bad(struct saveset_blocks *blocks, struct saveset_block *found,
                    struct problem *problem)
{
    uint8_t *block = blocks->block.data;
    if (is_header_sound(block) ? little16(block + AT_KIND) == KIND_XOR
                               : blocks->group_size > 0 && blocks->index - blocks->group_start ==
                                                               (uint64_t)blocks->group_size) {
        start_group(blocks);
        return 0;
    }
    struct rebuilt_block bad = {.index = blocks->index, .first = blocks->group_start};
    int result = find_group(blocks, &bad, problem);
    blocks->is_unchecked = false;
    if (result == 0) {
        block_damage(problem, found->offset,
                     "block %" PRIu32 " fails its CRC, and cannot be rebuilt from an XOR group",
                     blocks->number);
        found->find = SAVESET_LOSS;
        return 1;
    }
    result = result < 0 ? result : rebuild(blocks, &bad, 0, block, blocks->block_size, problem);
    result =
        result < 0 ? result : buffer_append(&blocks->rebuilt, (const uint8_t *)&bad, sizeof bad);
    add_parity(blocks->parity.data, block, blocks->block_size);
    found->find = SAVESET_DATA;
    return result < 0 ? result : 1;
}

static int take_sound(struct saveset_blocks *blocks, struct saveset_block *found,
                      struct problem *problem)
{
    const uint8_t *block = blocks->block.data;
    uint8_t *parity = blocks->parity.data;
    /* Without CRCs, the XOR is all that can tell of damage, though not of its place. */
    if (!has_crc(block)) {
        blocks->is_unchecked |= blocks->index == blocks->group_start;
        add_parity(parity, block, blocks->block_size);
    }
    if (little16(block + AT_KIND) != KIND_XOR) {
        bool is_known = little16(block + AT_KIND) == KIND_DATA &&
                        (little32(block + AT_FLAGS) & ~(uint32_t)FLAG_NO_CRC) == 0;
        found->find = is_known ? SAVESET_DATA : SAVESET_UNKNOWN;
        return 1;
    }
    bool is_wrong = blocks->is_unchecked && !is_zeros(parity + SAVESET_HEADER_SIZE,
                                                      blocks->block_size - SAVESET_HEADER_SIZE);
    if (is_wrong) {
        found->find = SAVESET_DOUBT;
        found->offset = blocks->group_start * blocks->block_size;
        block_damage(problem, found->offset,
                     "a group of blocks does not match its XOR block, and has no CRCs to say which "
                     "is wrong");
    }
    start_group(blocks);
    return is_wrong;
}

/* Returns 1 with something to report. */
static int take_end(struct saveset_blocks *blocks, struct saveset_block *found,
                    struct problem *problem)
{
    bool lacks_xor = blocks->group_size > 0 && blocks->index > blocks->group_start;
    blocks->has_ended = true;
    if (lacks_xor || !is_zeros(found->data, found->size)) {
        block_damage(problem, blocks->source.size, "the file is cut short");
        found->find = SAVESET_LOSS;
    }
    return 1;
}

/* Zeros may fill a disk file up after the last block. */
static int is_rest_zeros(struct saveset_blocks *blocks, struct problem *problem)
{
    for (uint64_t index = blocks->index;; index++) {
        ssize_t got = load(blocks, index, problem);
        if (got <= 0 || !is_zeros(blocks->block.data, (size_t)got)) {
            memset(blocks->block.data, 0, blocks->block_size);
            return got < 0 ? (int)got : got == 0;
        }
    }
}

static int take_next(struct saveset_blocks *blocks, struct saveset_block *found,
                     struct problem *problem)
{
    const uint8_t *block = blocks->block.data;
    ssize_t got = load(blocks, blocks->index, problem);
    if (got < 0) {
        return (int)got;
    }
    *found =
        (struct saveset_block){SAVESET_END, blocks->index * blocks->block_size, block, (size_t)got};
    bool follows_group = blocks->index == blocks->group_start || blocks->group_size == 0;
    int result = found->size < blocks->block_size;
    if (!result && follows_group && !blocks->is_lost && is_zeros(block, found->size)) {
        result = is_rest_zeros(blocks, problem);
    }
    if (result != 0) {
        return result < 0 ? result : take_end(blocks, found, problem);
    }
    uint32_t number = little32(block + AT_NUMBER);
    blocks->is_lost = !is_sound(block, blocks->block_size);
    if (blocks->is_lost) {
        result = take_bad(blocks, found, problem);
    } else if (number + 1 == blocks->number) {
        blocks->index++; /* BACKUP writes a block again after an error of the tape */
        return 0;
    } else if (number != blocks->number) {
        block_damage(problem, found->offset,
                     blocks->index == 0 ? "the saveset begins in another volume"
                                        : "blocks are missing here");
        blocks->number = number;
        blocks->is_unchecked = false;
        found->find = SAVESET_LOSS;
        return 1;
    } else {
        result = take_sound(blocks, found, problem);
    }
    blocks->index++;
    blocks->number++;
    return result;
}

int saveset_blocks_next(struct saveset_blocks *blocks, struct saveset_block *block,
                        struct problem *problem)
{
    *block = (struct saveset_block){.find = SAVESET_END};
    int result = blocks->has_ended;
    while (result == 0) {
        result = take_next(blocks, block, problem);
    }
    return result < 0 ? result : 0;
}
