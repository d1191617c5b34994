#include "xlat/container/text.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unicode/ucnv.h>
#include <unicode/utf8.h>

enum {
    EBCDIC_BLANK = 0x40
};

static uint8_t latin1_of_ebcdic[256];

static void load_table(void)
{
    UErrorCode status = U_ZERO_ERROR;
    UConverter *converter = ucnv_open("ibm-37", &status);
    for (size_t i = 0; i < sizeof latin1_of_ebcdic; i++) {
        char byte = (char)i;
        UChar character[2] = {'?'};
        ucnv_toUChars(converter, character, 2, &byte, 1, &status);
        latin1_of_ebcdic[i] = (uint8_t)character[0];
    }
    ucnv_close(converter);
}

void text_from_ebcdic(uint8_t *out, const uint8_t *bytes, size_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_table);
    for (size_t i = 0; i < size; i++) {
        out[i] = latin1_of_ebcdic[bytes[i]];
    }
}

/* Takes the character at `*at`. */
static uint32_t take(const uint8_t *bytes, size_t size, size_t *at, bool is_ebcdic)
{
    uint8_t byte = bytes[*at];
    int32_t length = 0;
    UChar32 character = -1;
    if (is_ebcdic) {
        text_from_ebcdic(&byte, &byte, 1);
    } else {
        int32_t left = size - *at < U8_MAX_LENGTH ? (int32_t)(size - *at) : U8_MAX_LENGTH;
        U8_NEXT(bytes + *at, length, left, character);
    }
    *at += character < 0 ? 1 : (size_t)length;
    return character < 0 ? byte : (uint32_t)character;
}

static void clean(char *out, size_t room, const uint8_t *bytes, size_t size, bool is_ebcdic,
                  uint32_t banned)
{
    while (is_ebcdic && size > 0 && bytes[size - 1] == EBCDIC_BLANK) {
        size--;
    }
    size_t used = 0;
    for (size_t at = 0; at < size;) {
        uint32_t character = take(bytes, size, &at, is_ebcdic);
        uint8_t spelling[U8_MAX_LENGTH + 1];
        size_t length = 0;
        if (character < ' ' || (character >= 0x7F && character < 0xA0) || character == banned) {
            length =
                (size_t)snprintf((char *)spelling, sizeof spelling, "%%%02X", (uint8_t)character);
        } else {
            U8_APPEND_UNSAFE(spelling, length, character);
        }
        if (used + length >= room) {
            break;
        }
        memcpy(out + used, spelling, length);
        used += length;
    }
    out[used] = '\0';
}

void text_clean(char *out, size_t room, const uint8_t *bytes, size_t size, bool is_ebcdic)
{
    clean(out, room, bytes, size, is_ebcdic, 0);
}

void text_clean_name(char out[TEXT_NAME_SIZE], const uint8_t *bytes, size_t size, bool is_ebcdic)
{
    clean(out, TEXT_NAME_SIZE, bytes, size, is_ebcdic, '/');
    if (!strcmp(out, ".") || !strcmp(out, "..")) {
        clean(out, TEXT_NAME_SIZE, bytes, size, is_ebcdic, '.');
    } else if (!out[0]) {
        snprintf(out, TEXT_NAME_SIZE, "%%");
    }
}

int text_number(const uint8_t *digits, size_t count)
{
    int value = 0;
    for (size_t i = 0; i < count; i++) {
        if (digits[i] < '0' || digits[i] > '9') {
            return -1;
        }
        value = value * 10 + (digits[i] - '0');
    }
    return value;
}
