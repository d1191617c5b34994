/* The four bytes before a variable record, a segment or a block, in each `rdw=` variant. */
#pragma once

#include "xlat/record/options.h"

#include <stdint.h>

enum {
    DESCRIPTOR_SIZE = 4
};

/* The low bits of a segment descriptor's third byte. With neither, it is a whole record. */
enum {
    SEGMENT_CONTINUED = 1,
    SEGMENT_CONTINUES = 2,
};

struct descriptor {
    size_t size;    /* of what follows it */
    unsigned flags; /* of a segment */
    bool extended;  /* a block's length has 31 bits */
};

/* These two return false for bytes that are no such descriptor. */
bool descriptor_read(enum rdw variant, const uint8_t *bytes, struct descriptor *descriptor);
bool descriptor_read_block(enum rdw variant, const uint8_t *bytes, struct descriptor *descriptor);

void descriptor_write(enum rdw variant, struct descriptor descriptor, uint8_t *bytes);
void descriptor_write_block(enum rdw variant, struct descriptor descriptor, uint8_t *bytes);

/* The greatest size that a record's descriptor can give. */
size_t descriptor_size_max(enum rdw variant);

/* Whether the variant has a place for a segment's flags, and for a block's 31-bit length. */
bool descriptor_has_flags(enum rdw variant);
