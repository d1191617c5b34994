#include "xlat/simd/shuffles.h"

#include <pthread.h>
#include <stddef.h>

struct shuffles shuffles;

static void fill(void)
{
    for (size_t mask = 0; mask < 256; mask++) {
        uint8_t *unpack = shuffles.unpack[mask];
        uint8_t *drop = shuffles.drop[mask];
        for (uint8_t i = 0; i < 8; i++) {
            if (mask >> i & 1) {
                *unpack++ = (uint8_t)(2 * i);
            } else {
                *drop++ = i;
            }
            *unpack++ = (uint8_t)(2 * i + 1);
        }
    }
}

void shuffles_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill);
}
