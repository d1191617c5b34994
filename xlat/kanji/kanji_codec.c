/* Makes the mount's codec from the settings and their profiles. */
#include "xlat/kanji/kanji_codec.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/ebcdic.h"
#include "xlat/kanji/codec_ops.h"
#include "xlat/kanji/lookup.h"

#include <stdio.h>
#include <string.h>

static const struct {
    int32_t host;
    int32_t iso;
} line_ends[] = {{EBCDIC_CR, '\r'}, {EBCDIC_NL, POINT_NL}, {EBCDIC_LF, '\n'}};

struct profiles {
    const struct kanji_options *files;
    struct kanji_profile read;
    struct kanji_profile write;
};

/* Joins the warnings, as far as whole ones fit. */
static void keep_warning(const char *warning, void *context)
{
    char *kept = ((struct codec *)context)->warning;
    size_t used = strlen(kept);
    if (used == 0 || used + strlen(warning) + 2 < PROBLEM_TEXT_SIZE) {
        snprintf(kept + used, PROBLEM_TEXT_SIZE - used, "%s%s", used ? ". " : "", warning);
    }
}

static bool same_bytes(struct kanji_bytes a, struct kanji_bytes b)
{
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
}

static int check_shifts(const struct profiles *profiles, struct problem *problem)
{
    const struct kanji_shifts *read = &profiles->read.shifts;
    const struct kanji_shifts *write = &profiles->write.shifts;
    for (enum kanji_mode mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        uint8_t first = read->into[mode].data[0];
        enum kanji_item item = kanji_item_of(KANJI_ITEM_K_SHIFT, mode);
        if (first == EBCDIC_SPACE || first == EBCDIC_CR || first == EBCDIC_NL ||
            first == EBCDIC_LF) {
            return problem_set(problem, EINVAL,
                               "%s: a shift code cannot start with a space or a line end",
                               profiles->read.origin[item]);
        }
        if (!same_bytes(read->into[mode], write->into[mode]) || read->initial != write->initial) {
            return problem_set(problem, EINVAL,
                               "%s: what it writes could not be read back; give write_profile and "
                               "profile the same k_shift_code, a_shift_code and initial_state",
                               profiles->files->write_profile);
        }
    }
    return 0;
}

/* Says which of a profile's own choices would garble text, and so do not hold. */
static void warn_of_ignored(const struct kanji_profile *profile, bool writes)
{
    bool to_host = profile->direction == KANJI_TO_HOST;
    for (enum kanji_mode mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        const char *origin = profile->origin[kanji_item_of(KANJI_ITEM_KANJI_ACTION, mode)];
        enum kanji_action action = profile->action[mode];
        if (*origin && (action == KANJI_PASS || (action == KANJI_DISMISS && to_host))) {
            kanji_profile_warn(profile, "%s: this action holds only in xlat iconv; here, %s",
                               origin,
                               to_host ? "undefined characters are refused"
                                       : "undefined codes show as a replacement character");
        }
    }
    if (writes && !profile->shifts.write_initial) {
        kanji_profile_warn(profile, "%s: the initial shift code is left out only in xlat iconv",
                           profile->origin[KANJI_ITEM_INITIAL_SHIFT]);
    }
}

static int read_profiles(struct kanji_codec *codec, struct profiles *profiles,
                         struct problem *problem)
{
    struct kanji_listener listener = {keep_warning, &codec->base};
    kanji_profile_init(&profiles->read, &kanji_ibm, codec->charset, KANJI_FROM_HOST, listener);
    kanji_profile_init(&profiles->write, &kanji_ibm, codec->charset, KANJI_TO_HOST, listener);
    int result = kanji_lookup_file(&profiles->read, profiles->files->profile, problem);
    if (result == 0) {
        result = kanji_lookup_file(&profiles->write, profiles->files->write_profile, problem);
    }
    if (result < 0) {
        return result;
    }
    if (!*profiles->files->write_profile) {
        profiles->write.shifts = profiles->read.shifts;
    }
    warn_of_ignored(&profiles->read, !*profiles->files->write_profile);
    warn_of_ignored(&profiles->write, *profiles->files->write_profile);
    return check_shifts(profiles, problem);
}

static int read_maps(struct kanji_codec *codec, const struct profiles *profiles,
                     struct problem *problem)
{
    bool own = *profiles->files->write_profile;
    codec->writing = own ? &codec->own_writing : &codec->reading;
    int result = kanji_map_init(&codec->reading, &profiles->read, problem);
    return result < 0 ? result
           : own      ? kanji_map_init(codec->writing, &profiles->write, problem)
                      : kanji_map_invert(codec->writing, &profiles->read);
}

static int set_line_end(struct kanji_codec *codec, int32_t host, int32_t open)
{
    codec->reading.open_of[host] = open;
    return open == KANJI_NONE ? 0 : sparse_set(&codec->writing->host_of, open, host);
}

static int set_record_line_ends(struct kanji_codec *codec)
{
    int32_t *open_of = codec->reading.open_of;
    for (size_t host = 0; host <= UINT8_MAX; host++) {
        if (open_of[host] == '\n' || open_of[host] == '\r') {
            open_of[host] = KANJI_NONE;
        }
    }
    int result = 0;
    for (size_t i = 0; result == 0 && i < COUNT_OF(line_ends); i++) {
        int32_t iso = line_ends[i].iso;
        result =
            set_line_end(codec, line_ends[i].host, kanji_charset_from_iso(codec->charset, iso));
        if (result == 0) {
            result = set_line_end(codec, line_ends[i].host,
                                  codec->base.shown_utf8 ? picture_of(iso) : KANJI_NONE);
        }
    }
    return result;
}

static int set_stream_line_ends(struct kanji_codec *codec, enum newline newline)
{
    int32_t chosen = newline == NEWLINE_LF ? EBCDIC_LF : EBCDIC_NL;
    int32_t other = newline == NEWLINE_LF ? EBCDIC_NL : EBCDIC_LF;
    int32_t next_line = kanji_charset_from_iso(codec->charset, POINT_NL);
    int result = sparse_set(&codec->writing->host_of, POINT_NL, KANJI_NONE);
    if (result == 0) {
        result = set_line_end(codec, EBCDIC_CR, '\r');
    }
    if (result == 0) {
        result = set_line_end(codec, other, newline == NEWLINE_ANY ? '\n' : next_line);
    }
    return result < 0 ? result : set_line_end(codec, chosen, '\n');
}

/* Gives the inner loops the codes that survive a round trip, and no others. */
static int set_loops(struct kanji_codec *codec, const struct profiles *profiles)
{
    kanji_reader_init(&codec->reader, &profiles->read, &codec->reading);
    int result = 0;
    for (int32_t host = 0; result == 0 && host < KANJI_HOST_CODES; host++) {
        int32_t open = codec->reading.open_of[host];
        if (kanji_map_host_of(codec->writing, &codec->reader.shifts, open) == host &&
            !(codec->either_line_end && open == '\n')) {
            result = sparse_set(&codec->survivors, open, host);
        } else {
            kanji_reader_hold(&codec->reader, host);
        }
    }
    return result;
}

static struct kanji_bytes undefined_shown(const struct kanji_codec *codec,
                                          const struct kanji_profile *profile, enum kanji_mode mode)
{
    struct kanji_bytes padding = profile->padding[mode];
    bool ends_line =
        memchr(padding.data, '\n', padding.size) || memchr(padding.data, '\r', padding.size);
    if (profile->action[mode] == KANJI_REPLACE && !ends_line) {
        return padding;
    }
    if (profile->action[mode] == KANJI_DISMISS) {
        return (struct kanji_bytes){0};
    }
    return kanji_charset_bytes(codec->charset,
                               codec->base.shown_utf8 ? POINT_REPLACEMENT : POINT_SUB);
}

static void set_choices(struct kanji_codec *codec, const struct profiles *profiles)
{
    for (enum kanji_mode mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        codec->undefined_shown[mode] = undefined_shown(codec, &profiles->read, mode);
        codec->pads[mode] = profiles->write.action[mode] == KANJI_REPLACE;
        codec->padding[mode] = profiles->write.padding[mode];
    }
    /* Padding is single bytes, so it must stand in EBCDIC mode unless records start in Kanji. */
    struct kanji_shifts shifts = profiles->write.shifts;
    bool fixed = codec->scope == SCOPE_FIXED_RECORDS;
    if (fixed && shifts.initial == KANJI_MODE_EBCDIC) {
        shifts.last = KANJI_MODE_EBCDIC;
        shifts.write_trailer = true;
    }
    kanji_writer_init(&codec->writer, codec->charset, &shifts, &codec->survivors);
}

/* Padding and carriage control are the same in all EBCDIC, whatever a table says. */
static int set_ascii(struct codec *base, struct problem *problem)
{
    int32_t points[UINT8_MAX + 1];
    int result = codeset_single_byte("IBM-037", points, problem);
    for (size_t host = 0; result == 0 && host < COUNT_OF(points); host++) {
        if (points[host] >= 0 && (size_t)points[host] < sizeof base->stored_of_ascii) {
            base->stored_of_ascii[points[host]] = (uint8_t)host;
            base->shown_of_ascii[points[host]] = (uint8_t)points[host];
        }
    }
    return result;
}

static int build(struct kanji_codec *codec, const struct kanji_options *files, enum newline newline,
                 struct problem *problem)
{
    struct profiles profiles = {.files = files};
    int result = read_profiles(codec, &profiles, problem);
    result = result < 0 ? result : read_maps(codec, &profiles, problem);
    if (result == 0) {
        result = codec->scope == SCOPE_STREAM ? set_stream_line_ends(codec, newline)
                                              : set_record_line_ends(codec);
    }
    if (result == 0) {
        set_choices(codec, &profiles);
        result = set_loops(codec, &profiles);
    }
    return result < 0 ? result : set_ascii(&codec->base, problem);
}

int kanji_codec_create(const struct kanji_options *files, const struct codeset_options *options,
                       enum codec_scope scope, struct codec **codec, struct problem *problem)
{
    const char *stored = codeset_kanji_system(options->stored);
    const struct kanji_charset *charset =
        kanji_charset_find(*options->shown ? options->shown : "UTF-8");
    if (!stored || !charset) {
        return problem_set(problem, EINVAL,
                           "there is no conversion between %s and %s; choose shown=UTF-8, eucJP, "
                           "SJIS, deckanji or sdeckanji",
                           options->stored, options->shown);
    }
    struct kanji_codec *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "%s", stored);
    }
    made->charset = charset;
    made->scope = scope;
    made->either_line_end = scope == SCOPE_STREAM && options->newline == NEWLINE_ANY;
    made->accepts_loss = options->unmappable == UNMAPPABLE_REPLACE;
    struct codec *base = &made->base;
    base->ops = &kanji_codec_ops;
    snprintf(base->stored_name, sizeof base->stored_name, "%s", stored);
    snprintf(base->shown_name, sizeof base->shown_name, "%s", charset->name);
    base->stateful = base->can_lose = true;
    base->can_refuse = !made->accepts_loss;
    base->shown_utf8 = base->shown_self_syncing = charset->encoding == KANJI_ENCODING_UTF8;
    int result = build(made, files, options->newline, problem);
    if (result < 0) {
        codec_destroy(base);
        return result == -ENOMEM ? problem_system(problem, ENOMEM, "%s", stored) : result;
    }
    *codec = base;
    return 0;
}
