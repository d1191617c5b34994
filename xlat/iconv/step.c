#include "xlat/iconv/step.h"

#include "xlat/kanji/lookup.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>

enum {
    HALF_WIDTH_KANA_A = 0xFF71
};

static const char replacement[] = {'\xEF', '\xBF', '\xBD'};

int iconv_step_init_kanji(struct iconv_step *step, const struct iconv_side *host,
                          const struct kanji_charset *charset, enum kanji_direction direction,
                          const struct iconv_choices *choices, struct problem *problem)
{
    *step = (struct iconv_step){.encodes = direction == KANJI_TO_HOST, .omit = choices->omit};
    struct kanji_profile profile;
    kanji_profile_init(&profile, &kanji_ibm, charset, direction, choices->listener);
    int result = kanji_lookup_environment(&profile, problem);
    if (result < 0) {
        return result;
    }
    for (size_t mode = 0; choices->omit && mode < KANJI_MODE_COUNT; mode++) {
        profile.action[mode] = KANJI_DISMISS;
    }
    return kanji_converter_create(&profile, host->swap, &step->converter, problem);
}

static bool has_half_width_kana(const struct codec *codec)
{
    uint8_t text[4];
    uint8_t out[CODEC_GROWTH_MAX * sizeof text];
    struct chunk kana = {text, utf8_write(HALF_WIDTH_KANA_A, text), true};
    struct codec_state state = {0};
    bool altered = false;
    return codec_encode(codec, &state, kana, out, sizeof out, &altered, NULL).error == 0;
}

int iconv_step_init(struct iconv_step *step, const struct iconv_side *side, bool encodes,
                    const struct iconv_choices *choices, struct problem *problem)
{
    if (codeset_kanji_system(side->name)) {
        return iconv_step_init_kanji(step, side, kanji_charset_find("UTF-8"),
                                     encodes ? KANJI_TO_HOST : KANJI_FROM_HOST, choices, problem);
    }
    *step = (struct iconv_step){.encodes = encodes, .omit = choices->omit};
    struct codeset_options options = {.newline = side->swap ? NEWLINE_NL : NEWLINE_LF};
    memcpy(options.stored, side->name, sizeof options.stored);
    int result = codeset_codec_create(&options, SCOPE_STREAM, &step->codec, problem);
    step->japanese = result == 0 && has_half_width_kana(step->codec);
    return result;
}

void iconv_step_finish(struct iconv_step *step)
{
    kanji_converter_destroy(step->converter);
    codec_destroy(step->codec);
    *step = (struct iconv_step){0};
}

/* Says why the first character of UTF-8 text cannot be converted. */
static int refuse_text(struct chunk in, const char *target, struct problem *problem)
{
    struct character character = utf8_read(in.data, in.size);
    if (character.point < 0) {
        struct kanji_character broken = {.size = (uint8_t)character.size,
                                         .cut = character.point == POINT_UNFINISHED};
        return kanji_charset_refuse(kanji_charset_find("UTF-8"), broken, in.data, problem);
    }
    char name[POINT_NAME_SIZE];
    return problem_set(problem, EILSEQ, "%s has no code in %s; -c leaves such characters out",
                       point_name(character.point, name), target);
}

static struct step copy_utf8(struct chunk in, uint8_t *out, size_t room)
{
    struct step part = {0};
    while (part.consumed < in.size) {
        struct character next = utf8_read(in.data + part.consumed, in.size - part.consumed);
        if (next.point < 0) {
            part.error = next.point == POINT_BROKEN || in.last ? -EILSEQ : 0;
            break;
        }
        if (next.size > room - part.consumed) {
            break;
        }
        part.consumed += next.size;
    }
    part.produced = part.consumed;
    memcpy(out, in.data, part.produced);
    return part;
}

static struct step encode_once(struct iconv_step *step, struct chunk in, uint8_t *out, size_t room)
{
    bool altered = false;
    return step->codec
               ? codec_encode(step->codec, &step->state.codec, in, out, room, &altered, NULL)
               : copy_utf8(in, out, room);
}

/* Japanese tables disagree on a few code points, so a character may be there under its other. */
static struct step encode_other(struct iconv_step *step, struct character bad, uint8_t *out,
                                size_t room)
{
    int32_t other = disputed_other(bad.point);
    if (!step->japanese || other == bad.point) {
        return (struct step){.error = -EILSEQ};
    }
    uint8_t text[4];
    struct step part =
        encode_once(step, (struct chunk){text, utf8_write(other, text), true}, out, room);
    part.consumed = part.consumed > 0 ? bad.size : 0;
    return part;
}

static struct step encode(struct iconv_step *step, struct chunk in, uint8_t *out, size_t room,
                          struct problem *problem)
{
    struct step total = {0};
    struct step part;
    do {
        part = encode_once(step, chunk_after(in, total.consumed), out + total.produced,
                           room - total.produced);
        total.consumed += part.consumed;
        total.produced += part.produced;
        if (part.error == 0) {
            break;
        }
        struct chunk rest = chunk_after(in, total.consumed);
        struct character bad = utf8_read(rest.data, rest.size);
        part = encode_other(step, bad, out + total.produced, room - total.produced);
        if (part.error < 0 && step->omit && bad.point != POINT_UNFINISHED) {
            part.consumed = bad.size;
        } else if (part.error < 0) {
            total.error = refuse_text(rest, step->codec ? step->codec->stored_name : "", problem);
        }
        total.consumed += part.consumed;
        total.produced += part.produced;
    } while (part.consumed > 0);
    return total;
}

/* The length of the UTF-8 text before the first character that has an equivalent. */
static size_t span_without_equivalents(const struct equivalents *equivalents, struct chunk in)
{
    bool ends[256] = {0};
    for (size_t i = 0; i < equivalents->count; i++) {
        uint8_t text[4];
        ends[text[utf8_write(equivalents->list[i].shown, text) - 1]] = true;
    }
    for (size_t at = 0; at < in.size; at++) {
        if (!ends[in.data[at]]) {
            continue;
        }
        size_t start = at;
        while (start > 0 && (in.data[start] & 0xC0) == 0x80) {
            start--;
        }
        int32_t point = utf8_read(in.data + start, in.size - start).point;
        if (equivalents_stored(equivalents, point) != point) {
            return start;
        }
    }
    return in.size;
}

/* Gives equivalents the codes that the mount gives them, which Unicode alone would not. */
static struct step encode_with_equivalents(struct iconv_step *step, struct chunk in, uint8_t *out,
                                           size_t room, struct problem *problem)
{
    struct step total = {0};
    while (total.consumed < in.size) {
        struct chunk next = chunk_after(in, total.consumed);
        size_t size = span_without_equivalents(&step->equivalents, next);
        uint8_t text[4];
        if (size == 0) {
            struct character first = utf8_read(next.data, next.size);
            int32_t point = equivalents_stored(&step->equivalents, first.point);
            next = (struct chunk){text, utf8_write(point < 0 ? first.point : point, text), true};
            size = first.size;
        } else {
            next = (struct chunk){next.data, size, in.last || size < next.size};
        }
        struct step part = encode(step, next, out + total.produced, room - total.produced, problem);
        total.produced += part.produced;
        if (part.error < 0 || part.consumed < next.size) {
            return (struct step){part.error, total.consumed + part.consumed, total.produced};
        }
        total.consumed += size;
    }
    return total;
}

/* Decodes up to `size` more bytes, and adds that to `total`. Returns whether all of them fitted. */
static bool decode_more(struct iconv_step *step, struct chunk in, uint8_t *out, size_t room,
                        size_t size, struct step *total)
{
    struct step part =
        codec_decode(step->codec, &step->state.codec, chunk_after(in, total->consumed),
                     out + total->produced, MIN(size, room - total->produced));
    total->consumed += part.consumed;
    total->produced += part.produced;
    return part.produced == size;
}

/*
 * The next character shows as U+FFFD. Takes it if the input really says so, omits it, or fails.
 * Returns whether to go on.
 */
static bool take_replaced(struct iconv_step *step, struct chunk in, uint8_t *out, size_t room,
                          struct step *total, struct problem *problem)
{
    const struct codec *codec = step->codec;
    struct chunk rest = chunk_after(in, total->consumed);
    uint8_t scratch[sizeof replacement];
    struct codec_state after = step->state.codec;
    size_t size = codec_decode(codec, &after, rest, scratch, sizeof scratch).consumed;

    struct codec_state state = step->state.codec;
    struct codec_loss loss = {0};
    codec_measure(codec, &state, (struct chunk){rest.data, size, true}, &loss);
    if (!loss.found) {
        return decode_more(step, in, out, room, sizeof replacement, total);
    }
    /* A character that the end cuts off is one that would wait for more. */
    state = step->state.codec;
    rest.last = false;
    bool cut = codec_decode(codec, &state, rest, scratch, sizeof scratch).produced == 0;
    if (step->omit && !cut) {
        step->state.codec = after;
        total->consumed += size;
        return true;
    }
    total->consumed += loss.at;
    total->error = problem_set(problem, EILSEQ, "0x%02X starts %s of %s; %s", rest.data[loss.at],
                               cut ? "half a character" : "no character", codec->stored_name,
                               cut ? "check that the text is complete"
                                   : "check the text's code set, or leave such bytes out with -c");
    return false;
}

/* A codec shows what has no meaning as U+FFFD; where one appears, go over the text again. */
static struct step decode(struct iconv_step *step, struct chunk in, uint8_t *out, size_t room,
                          struct problem *problem)
{
    struct codec_state after = step->state.codec;
    struct step whole = codec_decode(step->codec, &after, in, step->shown, sizeof step->shown);
    const uint8_t *done = step->shown;
    const uint8_t *end = done + whole.produced;
    const uint8_t *found = memmem(done, whole.produced, replacement, sizeof replacement);
    if (!found && whole.produced <= room) {
        memcpy(out, done, whole.produced);
        step->state.codec = after;
        return whole;
    }
    struct step total = {0};
    while (decode_more(step, in, out, room, (size_t)((found ? found : end) - done), &total) &&
           found && take_replaced(step, in, out, room, &total, problem)) {
        done = found + sizeof replacement;
        found = memmem(done, (size_t)(end - done), replacement, sizeof replacement);
    }
    return total;
}

struct step iconv_step_run(struct iconv_step *step, struct chunk in, uint8_t *out, size_t room,
                           struct problem *problem)
{
    if (step->converter) {
        return kanji_convert(step->converter, &step->state.kanji, in, out, room, problem);
    }
    if (step->equivalents.count > 0) {
        return encode_with_equivalents(step, in, out, room, problem);
    }
    return step->codec && !step->encodes ? decode(step, in, out, room, problem)
                                         : encode(step, in, out, room, problem);
}

size_t iconv_step_end(struct iconv_step *step, uint8_t *out)
{
    if (step->converter) {
        return kanji_convert_end(step->converter, &step->state.kanji, out);
    }
    return step->encodes ? codec_close(step->codec, &step->state.codec, out) : 0;
}
