/* Chooses the codec for some settings, and passes each call on to it. */
#include "xlat/codeset/codec.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/bridge.h"
#include "xlat/codeset/verbatim.h"
#include "xlat/kanji/kanji_codec.h"

#include <string.h>

static bool has_wide_units(const struct codeset *set)
{
    return set->kind >= CODESET_UTF16BE && set->kind <= CODESET_UTF32LE;
}

/* Whether the records are padded, ended or controlled by single bytes. */
static bool needs_single_bytes(const struct settings *settings)
{
    enum recfm recfm = settings->recfm;
    bool counted = recfm == RECFM_V || recfm == RECFM_VBS || recfm == RECFM_VAR;
    return recfm != RECFM_STREAM && (!counted || settings->asa || settings->trim == TRIM_YES);
}

/* Why the pair cannot be converted; NULL if it can. */
static const char *find_obstacle(const struct settings *settings, const struct codeset *stored,
                                 const struct codeset *shown)
{
    if (!strcmp(stored->name, "UTF-16") || !strcmp(stored->name, "UTF-32")) {
        return "name the byte order, as in UTF-16BE or UTF-16LE";
    }
    if (stored->kind == CODESET_OTHER) {
        return "the stored code set is of a kind that cannot be read at any offset, or is too "
               "large; convert such files with iconv";
    }
    if (shown->kind == CODESET_OTHER || shown->kind == CODESET_KANJI || has_wide_units(shown)) {
        return "text cannot be shown in that code set; use UTF-8, a single-byte code set, or one "
               "such as EUC-JP";
    }
    if (shown->kind == CODESET_SHIFT && stored->kind != CODESET_SHIFT) {
        return "a code set with shifts can be shown only for another such; to write it, make it "
               "the stored side";
    }
    if (has_wide_units(stored) && needs_single_bytes(settings)) {
        return "the padding and the controls of these records are single bytes; use a stream, or "
               "variable records without cc and trim";
    }
    return NULL;
}

static int create_for_codesets(const struct settings *settings, struct codec **codec,
                               struct problem *problem)
{
    struct codeset stored;
    struct codeset shown;
    const char *shown_name = settings->shown[0] ? settings->shown : "UTF-8";
    int error = codeset_find(settings->stored[0] ? settings->stored : shown_name, &stored, problem);
    error = error ? error : codeset_find(shown_name, &shown, problem);
    if (error) {
        return error;
    }
    if (settings->recfm == RECFM_STREAM && !strcmp(stored.name, shown.name) &&
        stored.swapped == shown.swapped) {
        error = settings->newline == NEWLINE_NL ? codeset_check_swap(&stored, problem) : 0;
        return error ? error : verbatim_create(stored.name, false, codec, problem);
    }
    const char *obstacle = find_obstacle(settings, &stored, &shown);
    if (obstacle) {
        return problem_set(problem, EINVAL, "no conversion between stored %s and shown %s: %s",
                           stored.name, shown.name, obstacle);
    }
    return bridge_create(settings, &stored, &shown, codec, problem);
}

static int create_verbatim(const struct settings *settings, struct codec **codec,
                           struct problem *problem)
{
    return verbatim_create("bytes", settings->recfm != RECFM_STREAM, codec, problem);
}

static bool names_table(const struct settings *settings)
{
    return settings->table[0];
}

static bool names_kanji_system(const struct settings *settings)
{
    return kanji_system_name(settings->stored);
}

static bool names_codeset(const struct settings *settings)
{
    return settings->stored[0] || settings->shown[0];
}

/* The first that applies makes the codec. */
static const struct maker {
    bool (*applies)(const struct settings *settings);
    int (*create)(const struct settings *settings, struct codec **codec, struct problem *problem);
} makers[] = {
    {names_table, bridge_create_table},
    {names_kanji_system, kanji_codec_create},
    {names_codeset, create_for_codesets},
};

int codec_create(const struct settings *settings, struct codec **codec, struct problem *problem)
{
    *codec = NULL;
    int error = kernel_check(problem);
    if (error) {
        return error;
    }
    for (size_t i = 0; i < COUNT_OF(makers); i++) {
        if (makers[i].applies(settings)) {
            return makers[i].create(settings, codec, problem);
        }
    }
    return create_verbatim(settings, codec, problem);
}

void codec_destroy(struct codec *codec)
{
    if (codec) {
        codec->ops->destroy(codec);
    }
}

struct step codec_decode(const struct codec *codec, struct codec_state *state, struct chunk in,
                         uint8_t *out, size_t room)
{
    return codec->ops->decode(codec, state, in, out, room);
}

struct step codec_measure(const struct codec *codec, struct codec_state *state, struct chunk in,
                          struct codec_loss *loss)
{
    return codec->ops->measure(codec, state, in, loss);
}

struct step codec_encode(const struct codec *codec, struct codec_state *state, struct chunk in,
                         uint8_t *out, size_t room, bool *altered, struct problem *problem)
{
    return codec->ops->encode(codec, state, in, out, room, altered, problem);
}

size_t codec_close(const struct codec *codec, struct codec_state *state, uint8_t *out)
{
    return codec->ops->close ? codec->ops->close(codec, state, out) : 0;
}

size_t codec_encode_plain(const struct codec *codec, const uint8_t *in, size_t size, uint8_t *out)
{
    return codec->ops->encode_plain ? codec->ops->encode_plain(codec, in, size, out) : 0;
}
