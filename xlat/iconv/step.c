#include "xlat/iconv/step.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"
#include "xlat/codeset/unicode.h"
#include "xlat/kanji/lookup.h"
#include "xlat/kanji/map.h"

#include <string.h>
#include <sys/param.h>

enum {
    HALF_WIDTH_KANA_A = 0xFF71
};

static const char replacement[3] = "\xEF\xBF\xBD";

int iconv_stage_init_kanji(struct iconv_stage *stage, const struct iconv_side *host,
                           const struct kanji_charset *charset, enum kanji_direction direction,
                           const struct iconv_choices *choices, struct problem *problem)
{
    *stage = (struct iconv_stage){.encodes = direction == KANJI_TO_HOST, .omit = choices->omit};
    struct kanji_profile profile;
    kanji_profile_init(&profile, kanji_system_find(host->name), charset, direction,
                       choices->listener);
    int result = kanji_lookup_environment(&profile, problem);
    if (result < 0) {
        return result;
    }
    for (size_t mode = 0; choices->omit && mode < KANJI_MODE_COUNT; mode++) {
        profile.action[mode] = KANJI_DISMISS;
    }
    return kanji_converter_create(&profile, host->swap, &stage->converter, problem);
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

int iconv_stage_init(struct iconv_stage *stage, const struct iconv_side *side, bool encodes,
                     const struct iconv_choices *choices, struct problem *problem)
{
    if (kanji_system_find(side->name)) {
        return iconv_stage_init_kanji(stage, side, kanji_charset_find("UTF-8"),
                                      encodes ? KANJI_TO_HOST : KANJI_FROM_HOST, choices, problem);
    }
    *stage = (struct iconv_stage){.encodes = encodes, .omit = choices->omit};
    struct codeset_options options = {.newline = side->swap ? NEWLINE_NL : NEWLINE_LF};
    memcpy(options.stored, side->name, sizeof options.stored);
    int result = codeset_codec_create(&options, SCOPE_STREAM, &stage->codec, problem);
    stage->japanese = result == 0 && has_half_width_kana(stage->codec);
    return result;
}

void iconv_stage_finish(struct iconv_stage *stage)
{
    kanji_converter_destroy(stage->converter);
    codec_destroy(stage->codec);
    *stage = (struct iconv_stage){0};
}

static struct chunk rest_of(struct chunk in, size_t consumed)
{
    return (struct chunk){in.data + consumed, in.size - consumed, in.last};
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
    struct step step = {0};
    while (step.consumed < in.size) {
        struct character next = utf8_read(in.data + step.consumed, in.size - step.consumed);
        if (next.point < 0) {
            step.error = next.point == POINT_BROKEN || in.last ? -EILSEQ : 0;
            break;
        }
        if (next.size > room - step.consumed) {
            break;
        }
        step.consumed += next.size;
    }
    step.produced = step.consumed;
    memcpy(out, in.data, step.produced);
    return step;
}

static struct step encode_once(struct iconv_stage *stage, struct chunk in, uint8_t *out,
                               size_t room)
{
    bool altered = false;
    return stage->codec
               ? codec_encode(stage->codec, &stage->state.codec, in, out, room, &altered, NULL)
               : copy_utf8(in, out, room);
}

/* Japanese tables disagree on a few code points, so a character may be there under its other. */
static struct step encode_other(struct iconv_stage *stage, struct character bad, uint8_t *out,
                                size_t room)
{
    int32_t other = kanji_other_point(bad.point);
    if (!stage->japanese || other == bad.point) {
        return (struct step){.error = -EILSEQ};
    }
    uint8_t text[4];
    struct step step =
        encode_once(stage, (struct chunk){text, utf8_write(other, text), true}, out, room);
    step.consumed = step.consumed > 0 ? bad.size : 0;
    return step;
}

static struct step encode(struct iconv_stage *stage, struct chunk in, uint8_t *out, size_t room,
                          struct problem *problem)
{
    struct step total = {0};
    struct step step;
    do {
        step = encode_once(stage, rest_of(in, total.consumed), out + total.produced,
                           room - total.produced);
        total.consumed += step.consumed;
        total.produced += step.produced;
        if (step.error == 0) {
            break;
        }
        struct chunk rest = rest_of(in, total.consumed);
        struct character bad = utf8_read(rest.data, rest.size);
        step = encode_other(stage, bad, out + total.produced, room - total.produced);
        if (step.error < 0 && stage->omit && bad.point != POINT_UNFINISHED) {
            step.consumed = bad.size;
        } else if (step.error < 0) {
            total.error = refuse_text(rest, stage->codec ? stage->codec->stored_name : "", problem);
        }
        total.consumed += step.consumed;
        total.produced += step.produced;
    } while (step.consumed > 0);
    return total;
}

/* The length of the UTF-8 text before the first character that has a twin. */
static size_t span_without_twins(const struct twins *twins, struct chunk in)
{
    bool ends[256] = {0};
    for (size_t i = 0; i < twins->count; i++) {
        uint8_t text[4];
        ends[text[utf8_write(twins->list[i].shown, text) - 1]] = true;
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
        if (twins_stored(twins, point) != point) {
            return start;
        }
    }
    return in.size;
}

/* Gives twins the codes that the mount gives them, which going through Unicode alone would not. */
static struct step encode_with_twins(struct iconv_stage *stage, struct chunk in, uint8_t *out,
                                     size_t room, struct problem *problem)
{
    struct step total = {0};
    while (total.consumed < in.size) {
        struct chunk next = rest_of(in, total.consumed);
        size_t size = span_without_twins(&stage->twins, next);
        uint8_t text[4];
        if (size == 0) {
            struct character twin = utf8_read(next.data, next.size);
            int32_t point = twins_stored(&stage->twins, twin.point);
            next = (struct chunk){text, utf8_write(point < 0 ? twin.point : point, text), true};
            size = twin.size;
        } else {
            next = (struct chunk){next.data, size, in.last || size < next.size};
        }
        struct step step =
            encode(stage, next, out + total.produced, room - total.produced, problem);
        total.produced += step.produced;
        if (step.error < 0 || step.consumed < next.size) {
            return (struct step){step.error, total.consumed + step.consumed, total.produced};
        }
        total.consumed += size;
    }
    return total;
}

/* Decodes up to `size` more bytes, and adds that to `total`. Returns whether all of them fitted. */
static bool decode_more(struct iconv_stage *stage, struct chunk in, uint8_t *out, size_t room,
                        size_t size, struct step *total)
{
    struct step step = codec_decode(stage->codec, &stage->state.codec, rest_of(in, total->consumed),
                                    out + total->produced, MIN(size, room - total->produced));
    total->consumed += step.consumed;
    total->produced += step.produced;
    return step.produced == size;
}

/*
 * The next character shows as U+FFFD. Takes it if the input really says so, omits it, or fails.
 * Returns whether to go on.
 */
static bool take_replaced(struct iconv_stage *stage, struct chunk in, uint8_t *out, size_t room,
                          struct step *total, struct problem *problem)
{
    const struct codec *codec = stage->codec;
    struct chunk rest = rest_of(in, total->consumed);
    uint8_t scratch[sizeof replacement];
    struct codec_state after = stage->state.codec;
    size_t size = codec_decode(codec, &after, rest, scratch, sizeof scratch).consumed;

    struct codec_state state = stage->state.codec;
    struct codec_loss loss = {0};
    codec_measure(codec, &state, (struct chunk){rest.data, size, true}, &loss);
    if (!loss.found) {
        return decode_more(stage, in, out, room, sizeof replacement, total);
    }
    /* A character that the end cuts off is one that would wait for more. */
    state = stage->state.codec;
    rest.last = false;
    bool cut = codec_decode(codec, &state, rest, scratch, sizeof scratch).produced == 0;
    if (stage->omit && !cut) {
        stage->state.codec = after;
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
static struct step decode(struct iconv_stage *stage, struct chunk in, uint8_t *out, size_t room,
                          struct problem *problem)
{
    struct codec_state after = stage->state.codec;
    struct step whole = codec_decode(stage->codec, &after, in, stage->shown, sizeof stage->shown);
    const uint8_t *done = stage->shown;
    const uint8_t *end = done + whole.produced;
    const uint8_t *found = memmem(done, whole.produced, replacement, sizeof replacement);
    if (!found && whole.produced <= room) {
        memcpy(out, done, whole.produced);
        stage->state.codec = after;
        return whole;
    }
    struct step total = {0};
    while (decode_more(stage, in, out, room, (size_t)((found ? found : end) - done), &total) &&
           found && take_replaced(stage, in, out, room, &total, problem)) {
        done = found + sizeof replacement;
        found = memmem(done, (size_t)(end - done), replacement, sizeof replacement);
    }
    return total;
}

struct step iconv_stage_run(struct iconv_stage *stage, struct chunk in, uint8_t *out, size_t room,
                            struct problem *problem)
{
    if (stage->converter) {
        return kanji_convert(stage->converter, &stage->state.kanji, in, out, room, problem);
    }
    if (stage->twins.count > 0) {
        return encode_with_twins(stage, in, out, room, problem);
    }
    return stage->codec && !stage->encodes ? decode(stage, in, out, room, problem)
                                           : encode(stage, in, out, room, problem);
}

size_t iconv_stage_end(struct iconv_stage *stage, uint8_t *out)
{
    if (stage->converter) {
        return kanji_convert_end(stage->converter, &stage->state.kanji, out);
    }
    return stage->encodes ? codec_close(stage->codec, &stage->state.codec, out) : 0;
}
