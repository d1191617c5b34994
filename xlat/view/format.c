#include "xlat/view/format.h"

#include "xlat/base/ebcdic.h"
#include "xlat/copybook/compile.h"
#include "xlat/record/delimited.h"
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

/* Finds out whether the stored bytes are characters one by one, and all show at one size. */
static void prepare_sizing(struct format *format)
{
    size_t width = 0;
    format->single_byte = !format->codec->stateful;
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        struct chunk in = {&(uint8_t){(uint8_t)i}, 1, false};
        struct step step =
            codec_measure(format->codec, &(struct codec_state){0}, in, &(struct codec_loss){0});
        format->single_byte &= step.consumed == 1;
        width = i == 0 || step.produced == width ? step.produced : 0;
    }
    const struct framing *framing = &format->framing;
    if (format->records && format->single_byte && width > 0 && framing->stride > 0 &&
        !format->trim && !format->carriage.kind && !framing->block_padded) {
        format->even_line_size =
            (framing->capacity - format_overhead(format)) * width + format->eol_size;
    }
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

static enum carriage_kind carriage_of(const struct record_options *options)
{
    if (options->recfm == RECFM_VFC) {
        return options->noprn || seq_hides(options->seq) ? CARRIAGE_NONE : CARRIAGE_VFC;
    }
    return options->cc == CC_ASA       ? CARRIAGE_ASA
           : options->cc == CC_MACHINE ? CARRIAGE_MACHINE
                                       : CARRIAGE_NONE;
}

static void prepare_columns(struct format *format)
{
    const struct record_options *options = &format->settings.record;
    carriage_init(&format->carriage, carriage_of(options), format->codec->stored_of_ascii);
    format->ends_in_cr = options->eol == EOL_CR;
    format->control_size = format->carriage.kind != CARRIAGE_NONE;
    bool at_end = options->seq == SEQ_HIDE && recfm_is_fixed(options->recfm);
    *(at_end ? &format->hidden_tail : &format->hidden_head) = seq_width(options->seq);
}

static void prepare_resizing(struct format *format)
{
    const struct settings *settings = &format->settings;
    const struct codec *codec = format->codec;
    uint8_t stored[PROBE_ROOM];
    if (format->records) {
        prepare_columns(format);
    }
    format->trim = format->records &&
                   (settings->record.trim == TRIM_DEFAULT ? format->framing.type->padded
                                                          : settings->record.trim == TRIM_YES);
    format->ambiguous = !codec->canonical ||
                        (codec->can_lose && settings->codeset.unmappable == UNMAPPABLE_REPLACE);
    format->holds_bom = format->utf8 && probe(codec, (const uint8_t *)BYTE_ORDER_MARK,
                                              BYTE_ORDER_MARK_SIZE, stored) > 0;
    format->drops_bom = format->utf8 && (format->records || !format->holds_bom);
    size_t size = probe(codec, &codec->shown_of_ascii['\f'], 1, stored);
    format->stored_form_feed = size > 0 ? stored[size - 1] : -1;
    format->batch_growth = batch_growth(format);
}

static int prepare_rows(struct format *format, const struct copybook *copybook,
                        struct problem *problem)
{
    const struct settings *settings = &format->settings;
    struct record_options record = settings->record;
    struct field_coding coding;
    const struct row_layout_setup setup = {
        .copybook = copybook,
        .coding = &coding,
        .fixed = recfm_is_fixed(record.recfm),
        .lrecl = record.lrecl,
        .control = record.cc != CC_NONE,
    };
    int result =
        field_coding_init(&coding, format->codec, format->utf8, &settings->copybook, problem);
    if (result < 0 || (result = row_layout_create(&setup, &format->rows, problem)) < 0) {
        return result;
    }
    format->kind = FORMAT_RESIZING;
    record.lrecl = setup.fixed ? format->rows->lrecl : record.lrecl;
    record.owneol &= !format->rows->has_binary;
    if (record.recfm == RECFM_STREAM) {
        delimited_init_lines(&format->framing, &format->framing_bytes, format->rows->has_binary);
    } else {
        framing_init(&format->framing, &record, &format->framing_bytes);
    }
    return 0;
}

static int prepare(struct format *format, const struct codec *codec,
                   const struct copybook *copybook, struct problem *problem)
{
    format->records = format->settings.record.recfm != RECFM_STREAM || copybook;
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
    format->utf8 = codec->shown_utf8 || !(settings->codeset.stored[0] ||
                                          settings->codeset.shown[0] || settings->table.path[0]);
    if (settings->record.eol != EOL_LF) {
        format->eol[format->eol_size++] = codec->shown_of_ascii['\r'];
    }
    if (settings->record.eol != EOL_CR) {
        format->eol[format->eol_size++] = codec->shown_of_ascii['\n'];
    }
    if (copybook) {
        return prepare_rows(format, copybook, problem);
    }
    framing_init(&format->framing, &settings->record, &format->framing_bytes);
    if (format->framing.capacity <= (format->records ? seq_width(settings->record.seq) : 0)) {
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
    prepare_sizing(format);
    return 0;
}

int format_create_sharing(const struct settings *settings, const struct codec *codec,
                          const struct copybook *copybook, struct format **format,
                          struct problem *problem)
{
    struct format *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "cannot prepare the conversion");
    }
    made->settings = *settings;
    int result = prepare(made, codec, copybook, problem);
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
    struct copybook *copybook = NULL;
    int result = settings->binary ? 0 : codec_create(settings, &codec, problem);
    if (result == 0 && settings->copybook.path[0] && !settings->binary) {
        result = select_load(&settings->copybook, &copybook, problem);
    }
    if (result == 0) {
        result = format_create_sharing(settings, codec, copybook, format, problem);
    }
    if (result == 0) {
        (*format)->own_codec = codec;
        (*format)->own_copybook = copybook;
    } else {
        copybook_destroy(copybook);
        codec_destroy(codec);
    }
    return result;
}

void format_destroy(struct format *format)
{
    if (format) {
        row_layout_destroy(format->rows);
        copybook_destroy(format->own_copybook);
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
    return !format->rows && format->framing.canonical && !format->ambiguous &&
           !format->carriage.kind && !format_keeps_numbers(format) && !hides_blanks;
}

bool format_foresees_size(const struct format *format, uint64_t stored, uint64_t *shown)
{
    if (format->kind != FORMAT_RESIZING || stored == 0) {
        *shown = stored;
        return true;
    }
    if (format->even_line_size == 0 || stored % format->framing.stride != 0) {
        return false;
    }
    *shown = stored / format->framing.stride * format->even_line_size;
    return true;
}

bool format_has_meaningless_bytes(const struct format *format)
{
    const uint8_t *stored = format->codec->stored_of_ascii;
    uint8_t alphabet[UINT8_MAX + 1];
    for (size_t i = 0; i < sizeof alphabet; i++) {
        bool ends_line = i == stored['\r'] || i == stored['\n'] || i == EBCDIC_NL || i == EBCDIC_LF;
        alphabet[i] = format->records && ends_line ? stored[' ']
                      : i == EBCDIC_LF             ? EBCDIC_NL
                                                   : (uint8_t)i;
    }
    struct codec_loss loss = {0};
    codec_measure(format->codec, &(struct codec_state){0},
                  (struct chunk){alphabet, sizeof alphabet, true}, &loss);
    return loss.found;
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
