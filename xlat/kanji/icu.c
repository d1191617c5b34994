#include "xlat/kanji/icu.h"

#include <errno.h>

int kanji_icu_open(const char *name, UConverter **converter, struct problem *problem)
{
    UErrorCode status = U_ZERO_ERROR;
    *converter = ucnv_open(name, &status);
    ucnv_setToUCallBack(*converter, UCNV_TO_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    ucnv_setFromUCallBack(*converter, UCNV_FROM_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    if (U_FAILURE(status)) {
        return problem_set(problem, status == U_MEMORY_ALLOCATION_ERROR ? ENOMEM : ENOTSUP,
                           "ICU cannot open its table %s (%s); install ICU's full data", name,
                           u_errorName(status));
    }
    return 0;
}

int32_t kanji_icu_point(UConverter *converter, struct kanji_bytes bytes)
{
    UErrorCode status = U_ZERO_ERROR;
    UChar text[2];
    int32_t length =
        ucnv_toUChars(converter, text, 2, (const char *)bytes.data, bytes.size, &status);
    return U_SUCCESS(status) && length == 1 ? text[0] : KANJI_NONE;
}

int32_t kanji_icu_code(UConverter *converter, int32_t point)
{
    UErrorCode status = U_ZERO_ERROR;
    UChar text = (UChar)point;
    uint8_t bytes[3];
    int32_t size = ucnv_fromUChars(converter, (char *)bytes, sizeof bytes, &text, 1, &status);
    if (U_FAILURE(status) || size == 0) {
        return KANJI_NONE;
    }
    int32_t code = 0;
    for (int32_t i = 0; i < size; i++) {
        code = code << 8 | bytes[i];
    }
    return code;
}
