#include "xlat/record/descriptor.h"

#include <endian.h>
#include <string.h>

#define EXTENDED_BIT UINT32_C(0x80000000)

enum {
    SHORT_BLOCK_MAX = 0x7FFF,
    FLAG_SHIFT = 8,
    FLAG_BITS = (SEGMENT_CONTINUED | SEGMENT_CONTINUES) << FLAG_SHIFT,
};

/* Each is a 32-bit word with the length in its upper half, or in all of it. */
static const struct variant {
    bool little_endian;
    unsigned shift;
    size_t own_size; /* what the length counts beside the data */
    uint32_t flag_bits;
} variants[] = {
    [RDW_IBM] = {false, 16, DESCRIPTOR_SIZE, FLAG_BITS},
    [RDW_BE_DATA] = {false, 16, 0, FLAG_BITS},
    [RDW_LE] = {true, 16, DESCRIPTOR_SIZE, 0},
    [RDW_LE_DATA] = {true, 16, 0, 0},
    [RDW_LEN4] = {false, 0, 0, 0},
};

static uint32_t load(const struct variant *form, const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return form->little_endian ? le32toh(word) : be32toh(word);
}

static void store(const struct variant *form, uint32_t word, uint8_t *bytes)
{
    word = form->little_endian ? htole32(word) : htobe32(word);
    memcpy(bytes, &word, sizeof word);
}

bool descriptor_read(enum rdw variant, const uint8_t *bytes, struct descriptor *descriptor)
{
    const struct variant *form = &variants[variant];
    uint32_t word = load(form, bytes);
    uint32_t length = word >> form->shift;
    *descriptor = (struct descriptor){.size = length - form->own_size,
                                      .flags = (word & form->flag_bits) >> FLAG_SHIFT};
    return length >= form->own_size && (word & ~form->flag_bits) == length << form->shift;
}

bool descriptor_read_block(enum rdw variant, const uint8_t *bytes, struct descriptor *descriptor)
{
    const struct variant *form = &variants[variant];
    uint32_t word = load(form, bytes);
    if (form->flag_bits && (word & EXTENDED_BIT)) {
        size_t length = word & ~EXTENDED_BIT;
        *descriptor = (struct descriptor){.size = length - form->own_size, .extended = true};
        return length >= form->own_size + DESCRIPTOR_SIZE;
    }
    return descriptor_read(variant, bytes, descriptor) && descriptor->flags == 0 &&
           descriptor->size >= DESCRIPTOR_SIZE;
}

void descriptor_write(enum rdw variant, struct descriptor descriptor, uint8_t *bytes)
{
    const struct variant *form = &variants[variant];
    uint32_t length = (uint32_t)(descriptor.size + form->own_size);
    store(form, length << form->shift | descriptor.flags << FLAG_SHIFT, bytes);
}

void descriptor_write_block(enum rdw variant, struct descriptor descriptor, uint8_t *bytes)
{
    const struct variant *form = &variants[variant];
    size_t length = descriptor.size + form->own_size;
    if (form->flag_bits && (descriptor.extended || length > SHORT_BLOCK_MAX)) {
        store(form, EXTENDED_BIT | (uint32_t)length, bytes);
    } else {
        descriptor_write(variant, descriptor, bytes);
    }
}

size_t descriptor_size_max(enum rdw variant)
{
    return variants[variant].shift ? UINT16_MAX - variants[variant].own_size : RECORD_SIZE_MAX;
}

bool descriptor_has_flags(enum rdw variant)
{
    return variants[variant].flag_bits != 0;
}
