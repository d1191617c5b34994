/* Numbers at any alignment. */
#pragma once

#include <stdint.h>

static inline uint16_t big16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t big24(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 16 | big16(bytes + 1);
}

static inline uint32_t big32(const uint8_t *bytes)
{
    return (uint32_t)big16(bytes) << 16 | big16(bytes + 2);
}

static inline uint16_t little16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[1] << 8 | bytes[0]);
}

static inline uint32_t little32(const uint8_t *bytes)
{
    return (uint32_t)little16(bytes + 2) << 16 | little16(bytes);
}

static inline uint64_t little64(const uint8_t *bytes)
{
    return (uint64_t)little32(bytes + 4) << 32 | little32(bytes);
}
