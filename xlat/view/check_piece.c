/* Checks text whose surroundings are not known yet, by storing what is certain of it nowhere. */
#include "xlat/view/encode_state.h"
#include "xlat/view/encoder.h"

#include <string.h>
#include <unicode/unorm2.h>
#include <unicode/utf8.h>

/* Passes the end of a character, and the accents, whose start may lie before the piece. */
static size_t first_whole_character(const uint8_t *text, size_t size)
{
    UErrorCode status = U_ZERO_ERROR;
    const UNormalizer2 *composer = unorm2_getNFCInstance(&status);
    if (U_FAILURE(status)) {
        return size;
    }
    size_t at = 0;
    while (at < size && at < U8_MAX_LENGTH - 1 && U8_IS_TRAIL(text[at])) {
        at++;
    }
    while (at < size) {
        int32_t length = 0;
        int32_t limit = (int32_t)size_min(size - at, U8_MAX_LENGTH);
        UChar32 point;
        U8_NEXT(text + at, length, limit, point);
        if (point < 0 || unorm2_hasBoundaryBefore(composer, point)) {
            break;
        }
        at += (size_t)length;
    }
    return at;
}

/* Where the text starts to mean the same whatever comes before it. */
static size_t certain_start(const struct format *format, const uint8_t *text, size_t size)
{
    const struct codec *codec = format->codec;
    bool may_be_cut = format->records && format->settings.record.overflow == OVERFLOW_TRUNCATE;
    if (codec->shown_self_syncing && !may_be_cut) {
        return format->utf8 ? first_whole_character(text, size) : 0;
    }
    const uint8_t *line_feed = memchr(text, codec->shown_of_ascii['\n'], size);
    return line_feed ? (size_t)(line_feed - text) + 1 : size;
}

int encoder_check_piece(const struct format *format, const uint8_t *text, size_t size,
                        uint64_t offset, struct problem *problem)
{
    /* What a cell means depends on the header, and on any quote that is open before it. */
    if (format->kind == FORMAT_UNTOUCHED || format->rows ||
        (!format->records && !format->codec->can_refuse)) {
        return 0;
    }
    size_t start = offset == 0 ? 0 : certain_start(format, text, size);
    struct encoder_setup setup = {
        .format = format, .from.shown = offset + start, .sink = sink_discard};
    struct encoder *encoder;
    int result = encoder_create(&setup, &encoder);
    if (result < 0) {
        return encoder_trouble(result, problem);
    }
    result = encoder_write(encoder, text + start, size - start, problem);
    encoder_destroy(encoder);
    return result;
}
