/* The fastest path: plain lines become fixed records by copies of one fixed size. */
#pragma once

#include "xlat/view/encode_state.h"

enum {
    CARD_SIZE_MAX = 256,
    CARD_COPY_STEP = 16,
    CARD_SLACK = CARD_SIZE_MAX + CARD_COPY_STEP, /* how far a copy reaches beyond its line */
};

/* Whether each record is only its line and padding, and owes nothing to an old file. */
bool encoder_makes_cards(const struct encoder *encoder);

/*
 * Stores the leading whole lines that fit, and moves `shown` over them. `text` has no CR, and
 * `stored` is its conversion, byte for byte, followed by CARD_SLACK bytes that may be read.
 */
int encode_cards(struct encoder *encoder, const uint8_t *text, const uint8_t *stored, size_t size);
