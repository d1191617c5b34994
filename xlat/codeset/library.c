#include "xlat/codeset/library.h"

#include "xlat/base/cleanup.h"

#include <stdio.h>
#include <string.h>
#include <unicode/utf16.h>

static bool iconv_failed(iconv_t converter)
{
    return (intptr_t)converter == -1;
}

static int open_iconv(struct library *library, const char *canonical)
{
    /* glibc has IBM274, but not IBM-274. */
    char name[CODESET_NAME_SIZE];
    bool numbered = !strncmp(canonical, "IBM-", 4);
    snprintf(name, sizeof name, "%s%.59s", numbered ? "IBM" : "", canonical + (numbered ? 4 : 0));

    library->to_points = iconv_open("UTF-32BE", name);
    if (iconv_failed(library->to_points)) {
        return errno == ENOMEM ? -ENOMEM : -ENOENT;
    }
    library->from_points = iconv_open(name, "UTF-32BE");
    if (iconv_failed(library->from_points)) {
        int error = errno == ENOMEM ? -ENOMEM : -ENOENT;
        iconv_close(library->to_points);
        return error;
    }
    return 0;
}

int library_init(struct library *library, const struct codeset *set)
{
    *library = (struct library){.dec_mcs = !strcmp(set->name, "DEC-MCS")};
    if (!set->icu_name[0]) {
        return library->dec_mcs ? 0 : open_iconv(library, set->name);
    }
    UErrorCode status = U_ZERO_ERROR;
    library->icu = ucnv_open(set->icu_name, &status);
    if (U_FAILURE(status)) {
        return status == U_MEMORY_ALLOCATION_ERROR ? -ENOMEM : -ENOENT;
    }
    ucnv_setToUCallBack(library->icu, UCNV_TO_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    ucnv_setFromUCallBack(library->icu, UCNV_FROM_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    return 0;
}

void library_finish(struct library *library)
{
    if (library->icu) {
        ucnv_close(library->icu);
    } else if (!library->dec_mcs) {
        iconv_close(library->to_points);
        iconv_close(library->from_points);
    }
}

/* Splits UTF-16 into at most two code points. Returns whether that was all of it. */
static bool take_points(const UChar *text, int32_t length, int32_t points[2])
{
    int32_t at = 0;
    for (size_t i = 0; i < 2 && at < length; i++) {
        points[i] = text[at++];
        if (U16_IS_LEAD(text[at - 1]) && at < length) {
            points[i] = U16_GET_SUPPLEMENTARY(points[i], text[at]);
            at++;
        }
    }
    return length > 0 && at == length;
}

static struct meaning ask_icu(const struct library *library, const uint8_t *code, size_t size,
                              bool shifted)
{
    char bytes[LIBRARY_CODE_MAX + 2] = {SHIFT_OUT};
    memcpy(bytes + shifted, code, size);
    size += shifted;

    UChar text[8];
    UErrorCode status = U_ZERO_ERROR;
    int32_t length =
        ucnv_toUChars(library->icu, text, COUNT_OF(text), bytes, (int32_t)size, &status);
    struct meaning meaning = {.kind = MEANING_TEXT};
    if (U_FAILURE(status) || !take_points(text, length, meaning.points)) {
        return (struct meaning){.kind = status == U_TRUNCATED_CHAR_FOUND ? MEANING_PREFIX
                                                                         : MEANING_NONE};
    }
    if (library->one_way) {
        return meaning;
    }
    if (shifted) {
        bytes[size++] = SHIFT_IN;
    }
    char back[16];
    int32_t back_size = ucnv_fromUChars(library->icu, back, sizeof back, text, length, &status);
    meaning.round_trip =
        U_SUCCESS(status) && (size_t)back_size == size && !memcmp(back, bytes, size);
    return meaning;
}

/* Converts a whole text. Returns the size of the result, or a negative errno. */
static ssize_t run_iconv(iconv_t converter, uint8_t *in, size_t size, uint8_t *out, size_t room)
{
    char *from = (char *)in;
    char *to = (char *)out;
    iconv(converter, NULL, NULL, NULL, NULL);
    if (iconv(converter, &from, &size, &to, &room) == (size_t)-1 ||
        iconv(converter, NULL, NULL, &to, &room) == (size_t)-1) {
        return -errno;
    }
    return to - (char *)out;
}

static struct meaning ask_iconv(struct library *library, const uint8_t *code, size_t size)
{
    uint8_t bytes[LIBRARY_CODE_MAX];
    memcpy(bytes, code, size);
    uint8_t text[16] = {0};
    ssize_t length = run_iconv(library->to_points, bytes, size, text, sizeof text);
    if (length != 4) {
        /* A byte that gives no character, or several, is no part of a plain single-byte set. */
        return (struct meaning){.kind = length == -EILSEQ ? MEANING_NONE : MEANING_PREFIX};
    }
    uint8_t back[16];
    ssize_t back_size = run_iconv(library->from_points, text, 4, back, sizeof back);
    return (struct meaning){
        .kind = MEANING_TEXT,
        .points = {text[1] << 16 | text[2] << 8 | text[3]},
        .round_trip = back_size == (ssize_t)size && !memcmp(back, code, size),
    };
}

/* It is ISO 8859-1 but for fifteen gaps and five characters. */
static struct meaning ask_dec_mcs(uint8_t byte)
{
    static const uint8_t gaps[] = {0xA0, 0xA4, 0xA6, 0xAC, 0xAD, 0xAE, 0xAF, 0xB4,
                                   0xB8, 0xBE, 0xD0, 0xDE, 0xF0, 0xFE, 0xFF};
    static const uint16_t others[256] = {
        [0xA8] = 0xA4, [0xD7] = 0x152, [0xDD] = 0x178, [0xF7] = 0x153, [0xFD] = 0xFF};
    return (struct meaning){memchr(gaps, byte, sizeof gaps) ? MEANING_NONE : MEANING_TEXT,
                            {others[byte] ? others[byte] : byte},
                            true};
}

struct meaning library_ask(struct library *library, const uint8_t *code, size_t size, bool shifted)
{
    if (library->dec_mcs) {
        return ask_dec_mcs(code[0]);
    }
    return library->icu ? ask_icu(library, code, size, shifted) : ask_iconv(library, code, size);
}
