/* Compares a variant of the kernels with the scalar one. It needs no cmocka, to run under qemu. */
#pragma once

#include "xlat/simd/variant.h"

/* Tries every length and alignment. Returns the number of disagreements, and prints the first. */
size_t compare_with_scalar(const struct simd_variant *variant);
