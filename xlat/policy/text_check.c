/* Tells the text that a program has written from binary data. */
#include "xlat/policy/policy.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/ebcdic.h"
#include "xlat/codeset/unicode.h"
#include "xlat/detect/detect.h"

#include <string.h>
#include <sys/param.h>

enum {
    PIECE_SIZE = 32 * 1024,
};

/* Bell, backspace, tab, line ends, form feed, SUB and escape; in EBCDIC also the two shifts. */
static const char ascii_controls[] = "\a\b\t\n\v\f\r\x1A\x1B";
static const char ebcdic_controls[] = "\x2F\x16\x05\x25\x15\x0B\x0C\x0D\x3F\x27\x0E\x0F";

static bool has_binary_byte(const uint8_t *data, size_t size, bool ebcdic)
{
    uint8_t space = ebcdic ? EBCDIC_SPACE : ' ';
    for (size_t i = 0; i < size; i++) {
        if (data[i] < space &&
            (!data[i] || !strchr(ebcdic ? ebcdic_controls : ascii_controls, data[i]))) {
            return true;
        }
    }
    return false;
}

bool policy_is_text(const struct format *format, const struct source *written)
{
    const struct codec *codec = format_codec(format);
    bool utf8 = !codec || codec->shown_utf8;
    bool ebcdic = codec && codec->shown_of_ascii[' '] == EBCDIC_SPACE;
    uint8_t piece[PIECE_SIZE];
    for (uint64_t done = 0; done < written->size;) {
        size_t step = (size_t)MIN(written->size - done, sizeof piece);
        if (source_read(written, piece, step, done, NULL) < 0 ||
            has_binary_byte(piece, step, ebcdic)) {
            return false;
        }
        /* A character that the piece cuts in two starts the next one. */
        size_t sound = utf8 ? utf8_span(piece, step) : step;
        if (sound == 0) {
            return false;
        }
        done += sound;
    }
    /* Most EBCDIC would pass for text in a legacy code page. */
    struct verdict verdict;
    return utf8 || ebcdic ||
           (detect_source(written, NULL, &verdict, NULL) == 0 &&
            (verdict.kind != VERDICT_TEXT || !script_is_ebcdic(verdict.script)));
}
