/* The program that cross-neon builds. */
#include "tests/xlat/simd/compare.h"

int main(void)
{
    return !simd_neon() || compare_with_scalar(simd_neon()) != 0;
}
