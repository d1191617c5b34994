/* Makes the codec between two code sets or for a table's maps, or says why there is none. */
#include "xlat/base/cleanup.h"
#include "xlat/codeset/lookup.h"
#include "xlat/codeset/recoder.h"
#include "xlat/codeset/verbatim.h"

#include <stdio.h>
#include <string.h>

/* The first that fits is taken. */
static const struct family *const families[] = {
    &family_bytewise,
    &family_widening,
    &family_multibyte,
};

static void add_stops(struct recoder *recoder, uint8_t byte, const struct code_shown *showing)
{
    bool ends_line = recoder_is_line_end(recoder, showing->stored.point);
    size_t its_end = byte == EBCDIC_NL ? LINE_END_NL : LINE_END_LF;
    for (size_t end = 0; end < LINE_END_COUNT; end++) {
        if (showing->loss != LOSS_NONE || (ends_line && end != its_end)) {
            byte_set_add(&recoder->stops[end][true], byte);
        }
    }
    if (ends_line) {
        byte_set_add(&recoder->stops[LINE_END_UNKNOWN][false], byte);
    }
}

static void probe_stored(struct recoder *recoder)
{
    struct codec *codec = &recoder->codec;
    codec->can_lose = recoder->either_end || recoder->stored.kind != CODESET_SINGLE;
    for (size_t i = 0; i < 256; i++) {
        uint8_t byte = (uint8_t)i;
        struct code_shown showing = recoder_show(recoder, false, (struct chunk){&byte, 1, true});
        codec->can_lose |= showing.loss != LOSS_NONE;
        add_stops(recoder, byte, &showing);
    }
}

static void probe_shown(struct recoder *recoder)
{
    struct codec *codec = &recoder->codec;
    codec->can_refuse = !recoder->replace && recoder->shown.kind != CODESET_SINGLE;
    int plain[256];
    for (size_t i = 0; i < 256; i++) {
        uint8_t byte = (uint8_t)i;
        struct code_stored storing =
            recoder_store(recoder, (struct codec_state){0}, (struct chunk){&byte, 1, true});
        codec->can_refuse |= !storing.stored.size;
        bool is_plain = !codec->stateful && storing.stored.size == 1 && !storing.altered;
        plain[i] = is_plain ? storing.stored.bytes[0] : -1;
    }
    if (plain[codec->shown_of_ascii[' ']] >= 0) {
        plain[codec->shown_of_ascii['\r']] = codec->stored_of_ascii[' '];
        plain[codec->shown_of_ascii['\n']] = codec->stored_of_ascii[' '];
    }
    partial_map_init(&recoder->plain_stored, plain);
}

static void fill_ascii(const struct charmap *map, uint8_t out[128])
{
    for (int32_t point = 0; point < 128; point++) {
        struct code code = charmap_write(map, point);
        out[point] = (code.size == 1 ? code : charmap_substitute(map, false)).bytes[0];
    }
}

/* Derives all the rest from the charmaps and the flags. Returns 0 or -ENOMEM. */
static int recoder_prepare(struct recoder *recoder)
{
    struct codec *codec = &recoder->codec;
    codec->stateful = recoder->stored.kind == CODESET_SHIFT;
    codec->canonical = !codec->stateful;
    codec->shown_utf8 = recoder->shown.kind == CODESET_UTF8;
    codec->shown_self_syncing = codec->shown_utf8 || recoder->shown.kind == CODESET_SINGLE;
    codec->byte_for_byte = family_bytewise.fits(recoder);
    fill_ascii(&recoder->stored, codec->stored_of_ascii);
    fill_ascii(&recoder->shown, codec->shown_of_ascii);
    probe_stored(recoder);
    probe_shown(recoder);

    size_t row = 0;
    while (row + 1 < COUNT_OF(families) && !families[row]->fits(recoder)) {
        row++;
    }
    recoder->family = families[row];
    recoder->shortcuts = calloc(1, recoder->family->shortcuts_size);
    if (!recoder->shortcuts) {
        return -ENOMEM;
    }
    recoder->family->prepare(recoder);
    return 0;
}

/* `newline` speaks of the EBCDIC side. A stream from EBCDIC to EBCDIC keeps its line ends. */
static int settle_line_ends(struct recoder *recoder, enum newline newline,
                            const struct codeset *stored, const struct codeset *shown,
                            struct problem *problem)
{
    bool stored_nl = recoder->stored.has_nl;
    bool shown_nl = recoder->shown.has_nl;
    if (newline == NEWLINE_NL && !stored_nl && !shown_nl) {
        return codeset_check_swap(stored, problem);
    }
    if (newline == NEWLINE_LF && stored->swapped) {
        return problem_set(problem, EINVAL,
                           "'newline=lf' contradicts '%s,swaplfnl'; keep one of them",
                           stored->name);
    }
    bool stored_decides = stored_nl && !shown_nl && !recoder->records;
    bool shown_decides = shown_nl && (!stored_nl || recoder->records);
    if ((stored->swapped && !recoder->records) || (stored_decides && newline == NEWLINE_NL)) {
        charmap_swap_line_ends(&recoder->stored);
    }
    if (shown->swapped || (shown_decides && newline != NEWLINE_LF)) {
        charmap_swap_line_ends(&recoder->shown);
    }
    recoder->either_end = stored_decides && newline == NEWLINE_ANY && !stored->swapped;
    return 0;
}

static struct recoder *allocate(const struct codeset_options *options, enum codec_scope scope)
{
    struct recoder *recoder = calloc(1, sizeof *recoder);
    if (recoder) {
        recoder->codec.ops = &recoder_ops;
        recoder->records = scope != SCOPE_STREAM;
        recoder->replace = options->unmappable == UNMAPPABLE_REPLACE;
    }
    return recoder;
}

static int set_up(struct recoder *recoder, enum newline newline, const struct codeset *stored,
                  const struct codeset *shown, struct problem *problem)
{
    memcpy(recoder->codec.stored_name, stored->name, CODESET_NAME_SIZE);
    memcpy(recoder->codec.shown_name, shown->name, CODESET_NAME_SIZE);
    int error = charmap_load(&recoder->stored, stored);
    error = error ? error : charmap_load(&recoder->shown, shown);
    if (error) {
        return problem_system(problem, -error, "cannot load %s and %s", stored->name, shown->name);
    }
    error = settle_line_ends(recoder, newline, stored, shown, problem);
    if (error) {
        return error;
    }
    equivalents_find(&recoder->equivalents, &recoder->stored, &recoder->shown);
    if (recoder_prepare(recoder)) {
        return problem_system(problem, ENOMEM, "cannot load %s", stored->name);
    }
    /* Pictures go by the page's own table, but the byte that ends a record follows `newline`. */
    if (recoder->records && recoder->stored.has_nl && (stored->swapped || newline == NEWLINE_NL)) {
        recoder->codec.stored_of_ascii['\n'] = EBCDIC_NL;
    }
    return 0;
}

static int hand_over(struct recoder *recoder, int error, struct codec **codec)
{
    if (error) {
        codec_destroy(&recoder->codec);
    } else {
        *codec = &recoder->codec;
    }
    return error;
}

/* A table is a code page whose characters are the shown bytes, shown through the identity. */
static int set_up_maps(struct recoder *recoder, const int32_t read[256], const int32_t write[256])
{
    int32_t same[256];
    for (int32_t i = 0; i < 256; i++) {
        same[i] = i;
    }
    snprintf(recoder->codec.shown_name, CODESET_NAME_SIZE, "the table's text");
    recoder->table = true;
    int error = charmap_from_arrays(&recoder->stored, read, write);
    error = error ? error : charmap_from_arrays(&recoder->shown, same, same);
    return error ? error : recoder_prepare(recoder);
}

int codeset_codec_from_maps(const int32_t read[256], const int32_t write[256],
                            const struct codeset_options *options, enum codec_scope scope,
                            struct codec **codec)
{
    struct recoder *recoder = allocate(options, scope);
    return recoder ? hand_over(recoder, set_up_maps(recoder, read, write), codec) : -ENOMEM;
}

static bool has_wide_units(const struct codeset *set)
{
    return set->kind >= CODESET_UTF16BE && set->kind <= CODESET_UTF32LE;
}

/* Why the pair cannot be converted; NULL if it can. */
static const char *find_obstacle(enum codec_scope scope, const struct codeset *stored,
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
    if (has_wide_units(stored) && scope >= SCOPE_RECORDS) {
        return "the padding and the controls of these records are single bytes; use a stream, or "
               "variable records without cc and trim";
    }
    return NULL;
}

int codeset_codec_create(const struct codeset_options *options, enum codec_scope scope,
                         struct codec **codec, struct problem *problem)
{
    if (!options->stored[0] && !options->shown[0]) {
        return verbatim_create("bytes", scope != SCOPE_STREAM, codec, problem);
    }
    struct codeset stored;
    struct codeset shown;
    const char *shown_name = options->shown[0] ? options->shown : "UTF-8";
    int error = codeset_find(options->stored[0] ? options->stored : shown_name, &stored, problem);
    error = error ? error : codeset_find(shown_name, &shown, problem);
    if (error) {
        return error;
    }
    if (scope == SCOPE_STREAM && !strcmp(stored.name, shown.name) &&
        stored.swapped == shown.swapped) {
        error = options->newline == NEWLINE_NL ? codeset_check_swap(&stored, problem) : 0;
        return error ? error : verbatim_create(stored.name, false, codec, problem);
    }
    const char *obstacle = find_obstacle(scope, &stored, &shown);
    if (obstacle) {
        return problem_set(problem, EINVAL, "no conversion between stored %s and shown %s: %s",
                           stored.name, shown.name, obstacle);
    }
    struct recoder *recoder = allocate(options, scope);
    if (!recoder) {
        return problem_system(problem, ENOMEM, "cannot load %s", stored.name);
    }
    return hand_over(recoder, set_up(recoder, options->newline, &stored, &shown, problem), codec);
}

void codeset_equivalents(struct equivalents *equivalents, const struct codec *target,
                         const struct codec *source)
{
    equivalents->count = 0;
    if (target && source && target->ops == &recoder_ops && source->ops == &recoder_ops) {
        equivalents_find(equivalents, &((const struct recoder *)target)->stored,
                         &((const struct recoder *)source)->stored);
    }
}
