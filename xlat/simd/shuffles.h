/* Shuffle patterns that move the bytes of a group of eight, chosen by the group's mask. */
#pragma once

#include <stdalign.h>
#include <stdint.h>

struct shuffles {
    /* From eight pairs of a lead and a trail: every trail, and the leads that are in the mask. */
    alignas(16) uint8_t unpack[256][16];
    /* From eight bytes: those that are not in the mask. */
    uint8_t drop[256][8];
};

/* Written only by shuffles_prepare, which runs before any variant that needs them is handed out. */
extern struct shuffles shuffles;

void shuffles_prepare(void);
