#include "xlat/kanji/converter.h"

#include "xlat/kanji/reader.h"
#include "xlat/kanji/loops.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct kanji_converter {
    struct kanji_profile profile;
    struct kanji_map *map;
    union {
        struct kanji_reader reader;
        struct kanji_writer writer;
    };
};

/* What is to be written for a character that the inner loop has left. */
struct outcome {
    enum kanji_mode mode;
    uint8_t data[CODEC_CARRY_MAX];
    size_t size;
    bool passed;
};

static int swap_line_ends(struct kanji_map *map)
{
    int32_t nl = map->open_of[KANJI_EBCDIC_NL];
    int32_t lf = map->open_of[KANJI_EBCDIC_LF];
    map->open_of[KANJI_EBCDIC_NL] = map->open_of[KANJI_EBCDIC_LF] = KANJI_NONE;
    int result = kanji_map_pair(map, KANJI_EBCDIC_NL, lf);
    return result < 0 ? result : kanji_map_pair(map, KANJI_EBCDIC_LF, nl);
}

int kanji_converter_create(const struct kanji_profile *profile, bool swap,
                           struct kanji_converter **converter, struct problem *problem)
{
    struct kanji_converter *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "%s", profile->system->name);
    }
    made->profile = *profile;
    int result = kanji_map_create(profile, &made->map, problem);
    if (result == 0 && swap && swap_line_ends(made->map) < 0) {
        result = problem_system(problem, ENOMEM, "%s", profile->system->name);
    }
    if (result < 0) {
        kanji_converter_destroy(made);
        return result;
    }
    if (profile->direction == KANJI_FROM_HOST) {
        kanji_reader_init(&made->reader, profile, made->map);
    } else {
        kanji_writer_init(&made->writer, profile->charset, &profile->shifts, &made->map->host_of);
    }
    *converter = made;
    return 0;
}

void kanji_converter_destroy(struct kanji_converter *converter)
{
    if (converter) {
        kanji_map_destroy(converter->map);
        free(converter);
    }
}

static void set_outcome(struct outcome *outcome, const uint8_t *bytes, size_t size)
{
    memcpy(outcome->data, bytes, size);
    outcome->size = size;
}

/* Whether the tables define the character; if so, that is the outcome. */
static bool look_up(const struct kanji_converter *converter, int32_t code, struct outcome *outcome)
{
    const struct kanji_profile *profile = &converter->profile;
    struct kanji_bytes bytes;
    if (profile->direction == KANJI_FROM_HOST) {
        if (code == KANJI_NONE || converter->map->open_of[code] == KANJI_NONE) {
            return false;
        }
        bytes = kanji_charset_bytes(profile->charset, converter->map->open_of[code]);
    } else {
        int32_t host = kanji_sparse_get(&converter->map->host_of, code);
        bytes = kanji_host_bytes((uint32_t)host);
        if (host == KANJI_NONE || kanji_shifts_collide(&profile->shifts, bytes)) {
            return false;
        }
        outcome->mode = kanji_host_mode((uint32_t)host);
    }
    set_outcome(outcome, bytes.data, bytes.size);
    return true;
}

static int refuse(const struct kanji_profile *profile, struct kanji_character held,
                  const uint8_t *bytes, struct problem *problem)
{
    bool from_host = profile->direction == KANJI_FROM_HOST;
    bool kanji = held.mode == KANJI_MODE_KANJI;
    if (held.cut || (!from_host && held.code == KANJI_NONE)) {
        return kanji_charset_refuse(profile->charset, held, bytes, problem);
    }
    char text[KANJI_DESCRIPTION_SIZE];
    if (from_host && kanji && held.size == 1) {
        return problem_set(problem, EILSEQ,
                           "half a character (%s) stands before a shift code; check the shift "
                           "codes and the initial state",
                           kanji_bytes_describe(bytes, held.size, text));
    }
    return problem_set(
        problem, EILSEQ, "%s of %s is undefined in %s; map it in %s table, or set %s to replace",
        from_host ? kanji_bytes_describe(bytes, held.size, text)
                  : kanji_charset_describe(profile->charset, held, bytes, text),
        kanji_profile_from(profile), kanji_profile_to(profile), kanji ? "a UDC" : "an EBCDIC-ISO",
        kanji ? "kanji_except_proc" : "ebcdic_except_proc");
}

static int pass(const struct kanji_profile *profile, struct kanji_character held,
                const uint8_t *bytes, struct outcome *outcome, struct problem *problem)
{
    struct kanji_bytes start = {{bytes[0], bytes[held.size > 1]}, held.size > 1 ? 2 : 1};
    if (profile->direction == KANJI_TO_HOST && kanji_shifts_collide(&profile->shifts, start)) {
        char text[KANJI_DESCRIPTION_SIZE];
        return problem_set(problem, EILSEQ,
                           "%s cannot be passed, since it would be read as a shift code; set %s "
                           "to replace",
                           kanji_bytes_describe(bytes, held.size, text),
                           held.mode == KANJI_MODE_KANJI ? "kanji_except_proc"
                                                         : "ebcdic_except_proc");
    }
    set_outcome(outcome, bytes, held.size);
    outcome->passed = held.mode == KANJI_MODE_EBCDIC && !*profile->origin[KANJI_ITEM_EBCDIC_ACTION];
    return 0;
}

static int decide(const struct kanji_converter *converter, struct kanji_character held,
                  const uint8_t *bytes, struct outcome *outcome, struct problem *problem)
{
    const struct kanji_profile *profile = &converter->profile;
    outcome->mode = held.mode;
    outcome->size = 0;
    outcome->passed = false;
    if (look_up(converter, held.code, outcome)) {
        return 0;
    }
    switch (held.cut ? KANJI_ABORT : profile->action[held.mode]) {
    case KANJI_ABORT:
        return refuse(profile, held, bytes, problem);
    case KANJI_PASS:
        return pass(profile, held, bytes, outcome, problem);
    case KANJI_REPLACE:
        set_outcome(outcome, profile->padding[held.mode].data, profile->padding[held.mode].size);
        return 0;
    default:
        return 0;
    }
}

/* Returns the size, or 0 if it does not fit. */
static size_t put(const struct kanji_converter *converter, enum kanji_mode *mode,
                  const struct outcome *outcome, uint8_t *out, size_t room)
{
    if (converter->profile.direction == KANJI_TO_HOST) {
        return kanji_write_bytes(&converter->writer, mode, outcome->mode, outcome->data,
                                 outcome->size, out, room);
    }
    size_t size = outcome->size <= room ? outcome->size : 0;
    memcpy(out, outcome->data, size);
    return size;
}

static struct step convert_all(const struct kanji_converter *converter,
                               struct kanji_progress *progress, struct chunk in, uint8_t *out,
                               size_t room, struct problem *problem)
{
    struct step step = {0};
    while (true) {
        struct chunk rest = {in.data + step.consumed, in.size - step.consumed, in.last};
        struct kanji_character held;
        struct step run = converter->profile.direction == KANJI_FROM_HOST
                              ? kanji_read(&converter->reader, &progress->mode, rest,
                                           out + step.produced, room - step.produced, &held)
                              : kanji_write(&converter->writer, &progress->mode, rest,
                                            out + step.produced, room - step.produced, &held);
        step.consumed += run.consumed;
        step.produced += run.produced;
        if (held.size == 0) {
            return step;
        }
        struct outcome outcome;
        step.error = decide(converter, held, in.data + step.consumed, &outcome, problem);
        if (outcome.size > 0) {
            size_t size = put(converter, &progress->mode, &outcome, out + step.produced,
                              room - step.produced);
            if (size == 0) {
                return step;
            }
            step.produced += size;
        }
        if (step.error < 0) {
            return step;
        }
        progress->passed += outcome.passed;
        step.consumed += held.size;
    }
}

/* Takes the shift code, if there is one, off the start of the first output. */
static size_t drop_initial_shift(const struct kanji_shifts *shifts, uint8_t *out, size_t size)
{
    const struct kanji_bytes *shift =
        &shifts->into[shifts->initial == KANJI_MODE_KANJI ? KANJI_MODE_EBCDIC : KANJI_MODE_KANJI];
    if (size < shift->size || memcmp(out, shift->data, shift->size) != 0) {
        return size;
    }
    memmove(out, out + shift->size, size - shift->size);
    return size - shift->size;
}

static void start(const struct kanji_converter *converter, struct kanji_progress *progress)
{
    if (!progress->started) {
        progress->started = true;
        progress->mode = converter->profile.shifts.initial;
    }
}

struct step kanji_convert(const struct kanji_converter *converter, struct kanji_progress *progress,
                          struct chunk in, uint8_t *out, size_t room, struct problem *problem)
{
    const struct kanji_profile *profile = &converter->profile;
    start(converter, progress);
    struct step step = convert_all(converter, progress, in, out, room, problem);
    if (!progress->written && profile->direction == KANJI_TO_HOST &&
        !profile->shifts.write_initial) {
        step.produced = drop_initial_shift(&profile->shifts, out, step.produced);
    }
    progress->written |= step.produced > 0;
    return step;
}

size_t kanji_convert_end(const struct kanji_converter *converter, struct kanji_progress *progress,
                         uint8_t *out)
{
    if (converter->profile.direction == KANJI_FROM_HOST) {
        return 0;
    }
    start(converter, progress);
    return kanji_write_end(&converter->writer, &progress->mode, out);
}
