#include "xlat/kanji/converter.h"

#include "xlat/kanji/loops.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

struct kanji_converter {
    struct kanji_profile profile;
    struct kanji_map map;
    union {
        struct kanji_reader reader;
        struct kanji_writer writer;
    };
};

struct converter_run {
    struct kanji_run run;
    const struct kanji_converter *converter;
    struct problem *problem;
};

static int swap_line_ends(struct kanji_map *map)
{
    int32_t nl = map->open_of[EBCDIC_NL];
    int32_t lf = map->open_of[EBCDIC_LF];
    map->open_of[EBCDIC_NL] = map->open_of[EBCDIC_LF] = KANJI_NONE;
    int result = kanji_map_pair(map, EBCDIC_NL, lf);
    return result < 0 ? result : kanji_map_pair(map, EBCDIC_LF, nl);
}

int kanji_converter_create(const struct kanji_profile *profile, bool swap,
                           struct kanji_converter **converter, struct problem *problem)
{
    struct kanji_converter *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "%s", profile->system->name);
    }
    made->profile = *profile;
    int result = kanji_map_init(&made->map, profile, problem);
    result = result == 0 && swap ? swap_line_ends(&made->map) : result;
    if (result < 0) {
        kanji_converter_destroy(made);
        return result == -ENOMEM ? problem_system(problem, ENOMEM, "%s", profile->system->name)
                                 : result;
    }
    if (profile->direction == KANJI_FROM_HOST) {
        kanji_reader_init(&made->reader, profile, &made->map);
    } else {
        kanji_writer_init(&made->writer, profile->charset, &profile->shifts, &made->map.host_of);
    }
    *converter = made;
    return 0;
}

void kanji_converter_destroy(struct kanji_converter *converter)
{
    if (converter) {
        kanji_map_finish(&converter->map);
        free(converter);
    }
}

/* Whether the tables define the character; if so, that is the outcome. */
static bool look_up(const struct kanji_converter *converter, int32_t code,
                    struct kanji_outcome *outcome)
{
    const struct kanji_profile *profile = &converter->profile;
    if (profile->direction == KANJI_FROM_HOST) {
        int32_t open = kanji_map_open_of(&converter->map, code);
        if (open != KANJI_NONE) {
            outcome->bytes = kanji_charset_bytes(profile->charset, open);
        }
        return open != KANJI_NONE;
    }
    int32_t host = kanji_map_host_of(&converter->map, &profile->shifts, code);
    if (host != KANJI_NONE) {
        kanji_outcome_set_host(outcome, host);
    }
    return host != KANJI_NONE;
}

static int refuse(const struct kanji_profile *profile, struct kanji_character held,
                  const uint8_t *bytes, struct problem *problem)
{
    bool from_host = profile->direction == KANJI_FROM_HOST;
    bool kanji = held.mode == KANJI_MODE_KANJI;
    if (held.cut || (!from_host && held.code == KANJI_NONE)) {
        return kanji_charset_refuse(profile->charset, held, bytes, problem);
    }
    char text[CODE_NAME_SIZE];
    if (from_host && kanji && held.size == 1) {
        return problem_set(problem, EILSEQ,
                           "half a character (%s) stands before a shift code; check the shift "
                           "codes and the initial state",
                           code_name(bytes, held.size, text));
    }
    return problem_set(
        problem, EILSEQ, "%s of %s is undefined in %s; map it in %s table, or set %s to replace",
        from_host ? code_name(bytes, held.size, text)
                  : kanji_charset_describe(profile->charset, held, bytes, text),
        kanji_profile_from(profile), kanji_profile_to(profile), kanji ? "a UDC" : "an EBCDIC-ISO",
        kanji ? "kanji_except_proc" : "ebcdic_except_proc");
}

static int pass(const struct kanji_profile *profile, struct kanji_character held,
                const uint8_t *bytes, struct kanji_outcome *outcome, struct problem *problem)
{
    struct kanji_bytes start = {{bytes[0], bytes[held.size > 1]}, held.size > 1 ? 2 : 1};
    if (profile->direction == KANJI_TO_HOST && kanji_shifts_collide(&profile->shifts, start)) {
        char text[CODE_NAME_SIZE];
        return problem_set(problem, EILSEQ,
                           "%s cannot be passed, since it would be read as a shift code; set %s "
                           "to replace",
                           code_name(bytes, held.size, text),
                           held.mode == KANJI_MODE_KANJI ? "kanji_except_proc"
                                                         : "ebcdic_except_proc");
    }
    outcome->passes = true;
    outcome->counts = held.mode == KANJI_MODE_EBCDIC && !*profile->origin[KANJI_ITEM_EBCDIC_ACTION];
    return 0;
}

static int decide(struct kanji_run *run, struct kanji_character held, const uint8_t *bytes,
                  struct kanji_outcome *outcome)
{
    const struct converter_run *own = (struct converter_run *)run;
    const struct kanji_profile *profile = &own->converter->profile;
    if (look_up(own->converter, held.code, outcome)) {
        return 0;
    }
    enum kanji_action action = held.cut ? KANJI_ABORT : profile->action[held.mode];
    if (action == KANJI_REPLACE) {
        outcome->bytes = profile->padding[held.mode];
    }
    return action == KANJI_ABORT  ? refuse(profile, held, bytes, own->problem)
           : action == KANJI_PASS ? pass(profile, held, bytes, outcome, own->problem)
                                  : 0;
}

/* Takes the shift code, if there is one, off the start of the first output. */
static size_t drop_initial_shift(const struct kanji_shifts *shifts, uint8_t *out, size_t size)
{
    const struct kanji_bytes *shift = &shifts->into[kanji_mode_of(shifts, true)];
    if (size < shift->size || memcmp(out, shift->data, shift->size) != 0) {
        return size;
    }
    memmove(out, out + shift->size, size - shift->size);
    return size - shift->size;
}

struct step kanji_convert(const struct kanji_converter *converter, struct kanji_progress *progress,
                          struct chunk in, uint8_t *out, size_t room, struct problem *problem)
{
    const struct kanji_shifts *shifts = &converter->profile.shifts;
    bool writes = converter->profile.direction == KANJI_TO_HOST;
    struct converter_run own = {
        {decide, kanji_mode_of(shifts, progress->shifted), 0}, converter, problem};
    struct step step = writes ? kanji_write(&converter->writer, &own.run, in, out, room)
                              : kanji_read(&converter->reader, &own.run, in, out, room);
    if (writes && !progress->written && !shifts->write_initial) {
        step.produced = drop_initial_shift(shifts, out, step.produced);
    }
    progress->shifted = own.run.mode != shifts->initial;
    progress->passed += own.run.counted;
    progress->written |= step.produced > 0;
    return step;
}

size_t kanji_convert_end(const struct kanji_converter *converter, struct kanji_progress *progress,
                         uint8_t *out)
{
    bool writes = converter->profile.direction == KANJI_TO_HOST;
    return writes ? kanji_write_end(&converter->writer, &progress->shifted, out) : 0;
}
