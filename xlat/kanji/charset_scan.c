/* Finds the characters in text of the open side. */
#include "xlat/kanji/charset.h"

#include "xlat/codeset/compose.h"

#include <unicode/uchar.h>

static bool is_between(uint8_t byte, uint8_t first, uint8_t last)
{
    return byte >= first && byte <= last;
}

static struct kanji_character whole(int32_t code, size_t size, enum kanji_mode mode)
{
    return (struct kanji_character){.code = code, .size = (uint8_t)size, .mode = mode};
}

static struct kanji_character malformed(size_t size)
{
    return whole(KANJI_NONE, size, KANJI_MODE_KANJI);
}

/* For a character that runs past the end of `in`. */
static struct kanji_character unfinished(struct chunk in)
{
    struct kanji_character character = malformed(in.last ? in.size : 0);
    character.cut = in.last;
    return character;
}

static struct kanji_character scan_euc(const struct kanji_charset *charset, struct chunk in)
{
    uint8_t lead = in.data[0];
    size_t size = lead == 0x8F ? 3 : lead == 0x8E || is_between(lead, 0xA1, 0xFE) ? 2 : 1;
    int32_t code = lead;
    for (size_t i = 1; i < size; i++) {
        if (i == in.size) {
            return unfinished(in);
        }
        bool low = charset->low_trails && lead >= 0xA1 && is_between(in.data[i], 0x21, 0x7E);
        if (!low && !is_between(in.data[i], 0xA1, 0xFE)) {
            return malformed(i);
        }
        code = code << 8 | in.data[i];
    }
    return whole(code, size, size == 1 || lead == 0x8E ? KANJI_MODE_EBCDIC : KANJI_MODE_KANJI);
}

static struct kanji_character scan_sjis(struct chunk in)
{
    uint8_t lead = in.data[0];
    if (!is_between(lead, 0x81, 0x9F) && !is_between(lead, 0xE0, 0xFC)) {
        return whole(lead, 1, KANJI_MODE_EBCDIC);
    }
    if (in.size == 1) {
        return unfinished(in);
    }
    if (!is_between(in.data[1], 0x40, 0xFC) || in.data[1] == 0x7F) {
        return malformed(1);
    }
    return whole(lead << 8 | in.data[1], 2, KANJI_MODE_KANJI);
}

static struct character read_point(const void *context, const uint8_t *in, size_t size)
{
    (void)context;
    return utf8_read(in, size);
}

static bool is_no_accent(const void *context, int32_t point)
{
    (void)context;
    return u_getCombiningClass(point) == 0;
}

/* No Kanji system has accents of their own, so each joins its letter: macOS spells kana so. */
static struct kanji_character scan_utf8(struct chunk in)
{
    static const struct composer composer = {.read = read_point, .can_store = is_no_accent};
    struct character first = utf8_read(in.data, in.size);
    struct character joined = compose_next(&composer, first, in);
    if (joined.point < 0) {
        return joined.point == POINT_UNFINISHED ? unfinished(in) : malformed(joined.size);
    }
    bool iso = kanji_iso_from_point(joined.point) != KANJI_NONE;
    struct kanji_character character =
        whole(joined.point, joined.size, iso ? KANJI_MODE_EBCDIC : KANJI_MODE_KANJI);
    character.composed = joined.size != first.size;
    return character;
}

struct kanji_character kanji_charset_scan(const struct kanji_charset *charset, struct chunk in)
{
    if (charset->encoding == KANJI_ENCODING_UTF8) {
        return scan_utf8(in);
    }
    return charset->encoding == KANJI_ENCODING_SJIS ? scan_sjis(in) : scan_euc(charset, in);
}
