/* Compares a variant of the inner loops with the scalar one. It needs no cmocka, to run under qemu.
 */
#pragma once

#include "xlat/simd/simd.h"

/* Tries every length and alignment. Returns the number of disagreements, and prints the first. */
size_t compare_with_scalar(const struct simd_variant *variant);
