/* Finds out which scripts a code set can show. */
#include "xlat/detect/detect.h"

#include "xlat/base/ebcdic.h"
#include "xlat/codeset/codeset.h"
#include "xlat/detect/plausibility.h"

#include <unicode/uchar.h>
#include <unicode/ucnv.h>

enum {
    ALPHABET_MIN = 20,
};

static bool has_shift_codes(const char *codeset)
{
    UErrorCode status = U_ZERO_ERROR;
    UConverter *converter = ucnv_open(codeset, &status);
    bool shifts = converter && ucnv_getType(converter) == UCNV_EBCDIC_STATEFUL;
    ucnv_close(converter);
    return shifts || codeset_kanji_system(codeset);
}

unsigned detect_scripts_of(const char *codeset)
{
    const unsigned both = 1U << SCRIPT_LATIN | 1U << SCRIPT_NATIONAL;
    int32_t points[256];
    if (codeset_single_byte(codeset, points, NULL) < 0) {
        return has_shift_codes(codeset) ? both | 1U << SCRIPT_SHIFTED : 0;
    }
    if (points[EBCDIC_SPACE] != ' ') {
        return 0;
    }
    size_t letters = 0;
    for (size_t i = 0; i < 256; i++) {
        letters += points[i] >= LATIN_END && u_isalpha(points[i]);
    }
    return letters >= ALPHABET_MIN ? both : 1U << SCRIPT_LATIN;
}
