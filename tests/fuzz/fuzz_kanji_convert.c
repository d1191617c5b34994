/* The Kanji converter and codec: splits change nothing, and what is said to survive does. */
#include "tests/xlat/kanji/pieces.h"
#include "xlat/settings/codecs.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    CHARSETS = 5,
    KINDS = 8 * CHARSETS,
};

static const struct kanji_converter *converter_of(size_t kind)
{
    static struct kanji_converter *made[KINDS];
    if (made[kind]) {
        return made[kind];
    }
    size_t bits = kind / CHARSETS;
    struct kanji_profile profile;
    kanji_profile_init(&profile, &kanji_ibm, kanji_charset_at(kind % CHARSETS),
                       bits & 1 ? KANJI_TO_HOST : KANJI_FROM_HOST, (struct kanji_listener){0});
    profile.action[KANJI_MODE_KANJI] = bits & 2 ? KANJI_PASS : KANJI_REPLACE;
    if (bits & 4) {
        profile.shifts.into[KANJI_MODE_KANJI] = kanji_bytes_of(0x0A42, 2);
        profile.shifts.into[KANJI_MODE_EBCDIC] = kanji_bytes_of(0x0A41, 2);
        profile.shifts.write_initial = false;
    }
    if (kanji_converter_create(&profile, false, &made[kind], NULL) < 0) {
        abort();
    }
    return made[kind];
}

static const struct codec *codec_of(size_t kind)
{
    static struct codec *made[KINDS];
    if (made[kind]) {
        return made[kind];
    }
    size_t bits = kind / CHARSETS;
    struct settings settings = {
        .codeset.stored = "ibmkanji",
        .record.recfm = bits & 1 ? RECFM_V : RECFM_STREAM,
        .codeset.newline = bits & 2 ? NEWLINE_NL : NEWLINE_ANY,
        .codeset.unmappable = bits & 4 ? UNMAPPABLE_REPLACE : UNMAPPABLE_ERROR,
    };
    snprintf(settings.codeset.shown, sizeof settings.codeset.shown, "%s",
             kanji_charset_at(kind % CHARSETS)->name);
    if (codec_create(&settings, &made[kind], NULL) < 0) {
        abort();
    }
    return made[kind];
}

static void check_splits(struct pieces_job how, const uint8_t *data, size_t size, uint8_t cuts)
{
    static struct converted whole;
    static struct converted cut;
    pieces_whole(how, data, size, &whole);
    pieces_convert(how, data, size, cuts, 1 + cuts % 8, PIECES_ROOM_MIN + cuts / 16, &cut);
    if (!pieces_same(&whole, &cut) || (whole.error == 0 && whole.consumed != size)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2 || size > PIECES_INPUT_MAX) {
        return 0;
    }
    size_t kind = data[0] % KINDS;
    const struct codec *codec = codec_of(kind);
    check_splits((struct pieces_job){.converter = converter_of(kind)}, data + 2, size - 2, data[1]);
    check_splits((struct pieces_job){.codec = codec}, data + 2, size - 2, data[1]);
    check_splits((struct pieces_job){.codec = codec, .encodes = true}, data + 2, size - 2, data[1]);
    if (!pieces_survival_holds(codec, data + 2, size - 2)) {
        abort();
    }
    return 0;
}
