#include "xlat/codeset/unicode.h"

#include <stdio.h>
#include <unicode/uchar.h>

struct character utf8_read(const uint8_t *in, size_t size)
{
    uint8_t lead = in[0];
    if (lead < 0x80) {
        return (struct character){lead, 1};
    }
    if (lead < 0xC2 || lead > 0xF4) {
        return (struct character){POINT_BROKEN, 1};
    }
    uint32_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    int32_t point = lead & (0x7F >> length);
    /* The second byte's range rules out long forms, surrogates and what lies beyond Unicode. */
    uint8_t lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    uint8_t highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (uint32_t i = 1; i < length; i++) {
        if (i == size) {
            return (struct character){POINT_UNFINISHED, i};
        }
        if (in[i] < lowest || in[i] > highest) {
            return (struct character){POINT_BROKEN, i};
        }
        point = point << 6 | (in[i] & 0x3F);
        lowest = 0x80;
        highest = 0xBF;
    }
    return (struct character){point, length};
}

size_t utf8_span(const uint8_t *data, size_t size)
{
    size_t sound = 0;
    while (sound < size) {
        struct character next = {.size = 1};
        if (data[sound] >= 0x80 && (next = utf8_read(data + sound, size - sound)).point < 0) {
            break;
        }
        sound += next.size;
    }
    return sound;
}

size_t utf8_write(int32_t point, uint8_t *out)
{
    static const uint8_t leads[] = {0, 0x00, 0xC0, 0xE0, 0xF0};
    size_t length = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--) {
        out[i] = (uint8_t)(0x80 | (point & 0x3F));
        point >>= 6;
    }
    out[0] = (uint8_t)(leads[length] | point);
    return length;
}

char *point_name(int32_t point, char out[POINT_NAME_SIZE])
{
    uint8_t text[5] = {0};
    utf8_write(point, text);
    if (u_isgraph(point) && u_getCombiningClass(point) == 0) {
        snprintf(out, POINT_NAME_SIZE, "U+%04X '%s'", (unsigned)point, (const char *)text);
    } else {
        snprintf(out, POINT_NAME_SIZE, "U+%04X", (unsigned)point);
    }
    return out;
}

char *code_name(const uint8_t *bytes, size_t size, char out[CODE_NAME_SIZE])
{
    int used = snprintf(out, CODE_NAME_SIZE, "0x");
    for (size_t i = 0; i < size && used + 2 < CODE_NAME_SIZE; i++) {
        used += snprintf(out + used, 3, "%02X", bytes[i]);
    }
    return out;
}
