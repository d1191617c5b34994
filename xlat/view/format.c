#include "xlat/view/format.h"

#include "xlat/settings/codecs.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    PROBE_ROOM = 64
};

/* Stores one character. Returns its stored size, or 0 if it would not read back. */
static size_t probe(const struct codec *codec, const uint8_t *shown, size_t size,
                    uint8_t stored[PROBE_ROOM])
{
    struct codec_state state = {0};
    struct problem ignored;
    bool altered = false;
    struct step step = codec_encode(codec, &state, (struct chunk){shown, size, true}, stored,
                                    PROBE_ROOM, &altered, &ignored);
    return step.error || altered ? 0 : step.produced;
}

static bool nul_survives(const struct codec *codec)
{
    struct codec_loss loss = {0};
    codec_measure(codec, &(struct codec_state){0}, (struct chunk){&(uint8_t){0}, 1, true}, &loss);
    return !loss.found;
}

/* The most text that one stored byte shows as, if this format can go in batches; else 0. */
static size_t batch_growth(const struct format *format)
{
    uint8_t pad = format->framing.pad;
    if (!format->records || format->codec->stateful || pad == 0 || !nul_survives(format->codec)) {
        return 0;
    }
    size_t growth = 0;
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        uint8_t byte = (uint8_t)i;
        uint8_t shown[CODEC_GROWTH_MAX];
        /* A verbatim codec looks ahead only for a loss, and a NUL ends that search. */
        struct chunk in = {&byte, 1, format->codec->verbatim};
        struct step step =
            codec_decode(format->codec, &(struct codec_state){0}, in, shown, sizeof shown);
        bool has_nul = memchr(shown, 0, step.produced) != NULL;
        bool must_be_short = byte == 0 || byte == pad;
        if (step.consumed != 1 || has_nul != (byte == 0) || (must_be_short && step.produced != 1)) {
            return 0;
        }
        growth = step.produced > growth ? step.produced : growth;
    }
    return growth;
}

static void prepare_bytes(struct format *format)
{
    for (size_t i = 0; i < sizeof format->shown_of_stored.bytes; i++) {
        struct codec_state state = {0};
        uint8_t byte = (uint8_t)i;
        uint8_t shown[PROBE_ROOM] = {0};
        codec_decode(format->codec, &state, (struct chunk){&byte, 1, true}, shown, sizeof shown);
        format->shown_of_stored.bytes[i] = shown[0];
    }
    byte_table_prepare(&format->shown_of_stored);
}

static void prepare_resizing(struct format *format)
{
    const struct settings *settings = &format->settings;
    const struct codec *codec = format->codec;
    uint8_t stored[PROBE_ROOM];
    format->asa = format->records && settings->record.cc == CC_ASA;
    format->trim = format->records &&
                   (settings->record.trim == TRIM_DEFAULT ? format->framing.type->padded
                                                          : settings->record.trim == TRIM_YES);
    format->ambiguous = !codec->canonical ||
                        (codec->can_lose && settings->codeset.unmappable == UNMAPPABLE_REPLACE);
    format->utf8 = codec->shown_utf8 || !(settings->codeset.stored[0] ||
                                          settings->codeset.shown[0] || settings->table.path[0]);
    format->holds_bom = format->utf8 && probe(codec, (const uint8_t *)BYTE_ORDER_MARK,
                                              BYTE_ORDER_MARK_SIZE, stored) > 0;
    format->drops_bom = format->utf8 && (format->records || !format->holds_bom);
    size_t size = probe(codec, &codec->shown_of_ascii['\f'], 1, stored);
    format->stored_form_feed = size > 0 ? stored[size - 1] : -1;
    if (settings->record.eol == EOL_CRLF) {
        format->eol[format->eol_size++] = codec->shown_of_ascii['\r'];
    }
    format->eol[format->eol_size++] = codec->shown_of_ascii['\n'];
    format->batch_growth = batch_growth(format);
}

static int prepare(struct format *format, const struct codec *codec, struct problem *problem)
{
    format->records = format->settings.record.recfm != RECFM_STREAM;
    if (!codec || format->settings.binary || (!format->records && codec->identity)) {
        return 0;
    }
    format->codec = codec;
    const struct settings *settings = &format->settings;
    format->framing_bytes = (struct framing_bytes){
        .space = codec->stored_of_ascii[' '],
        .cr = codec->stored_of_ascii['\r'],
        .lf = codec->stored_of_ascii['\n'],
        .either_line_end = settings->codeset.newline == NEWLINE_ANY && !settings->table.path[0],
    };
    framing_init(&format->framing, &settings->record, &format->framing_bytes);
    if (format->framing.capacity == 0) {
        return problem_set(problem, EINVAL, "lrecl=%zu leaves no room for data",
                           format->settings.record.lrecl);
    }
    if (!format->records && codec->byte_for_byte) {
        format->kind = FORMAT_BYTES;
        prepare_bytes(format);
    } else {
        format->kind = FORMAT_RESIZING;
        prepare_resizing(format);
    }
    return 0;
}

int format_create_sharing(const struct settings *settings, const struct codec *codec,
                          struct format **format, struct problem *problem)
{
    struct format *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "cannot prepare the conversion");
    }
    made->settings = *settings;
    int result = prepare(made, codec, problem);
    if (result < 0) {
        free(made);
        return result;
    }
    *format = made;
    return 0;
}

int format_create(const struct settings *settings, struct format **format, struct problem *problem)
{
    struct codec *codec = NULL;
    int result = settings->binary ? 0 : codec_create(settings, &codec, problem);
    if (result == 0) {
        result = format_create_sharing(settings, codec, format, problem);
    }
    if (result == 0) {
        (*format)->own_codec = codec;
    } else {
        codec_destroy(codec);
    }
    return result;
}

void format_destroy(struct format *format)
{
    if (format) {
        codec_destroy(format->own_codec);
        free(format);
    }
}

enum format_kind format_kind(const struct format *format)
{
    return format->kind;
}

const struct settings *format_settings(const struct format *format)
{
    return &format->settings;
}

const struct codec *format_codec(const struct format *format)
{
    return format->codec;
}

bool format_is_canonical(const struct format *format)
{
    if (format->kind != FORMAT_RESIZING) {
        return true;
    }
    bool hides_blanks = format->trim && !format->framing.type->padded;
    return format->framing.canonical && !format->ambiguous && !format->asa && !hides_blanks;
}

void format_show_bytes(const struct format *format, uint8_t *bytes, size_t size)
{
    simd()->map(&format->shown_of_stored, bytes, bytes, size);
}

int format_store_bytes(const struct format *format, enum line_end line_end, const uint8_t *shown,
                       size_t size, uint64_t offset, uint8_t *out, struct problem *problem)
{
    struct codec_state state = {.line_end = (uint8_t)line_end};
    bool altered = false;
    struct step step = codec_encode(format->codec, &state, (struct chunk){shown, size, true}, out,
                                    size, &altered, problem);
    if (step.error) {
        problem_prefix(problem, "offset %" PRIu64, offset + step.consumed);
    }
    return step.error;
}
