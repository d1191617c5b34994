/* The program that cross-neon builds. */
#include "tests/xlat/simd/compare.h"

int main(void)
{
    return !kernel_neon() || compare_with_scalar(kernel_neon()) != 0;
}
