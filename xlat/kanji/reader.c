#include "xlat/kanji/loops.h"

#include <endian.h>
#include <string.h>
#include <sys/param.h>

enum {
    COUNT_SHIFT = 24,
    PACKED_MAX = 3,
};

void kanji_reader_hold(struct kanji_reader *reader, int32_t host)
{
    *(host > UINT8_MAX ? &reader->pair[host] : &reader->single[host]) = 0;
}

void kanji_reader_init(struct kanji_reader *reader, const struct kanji_profile *profile,
                       const struct kanji_map *map)
{
    memset(reader, 0, sizeof *reader);
    reader->shifts = profile->shifts;
    for (uint32_t host = 0; host < KANJI_HOST_CODES; host++) {
        if (map->open_of[host] == KANJI_NONE ||
            kanji_shifts_collide(&profile->shifts, kanji_host_bytes(host))) {
            continue;
        }
        struct kanji_bytes bytes = kanji_charset_bytes(profile->charset, map->open_of[host]);
        if (bytes.size <= PACKED_MAX) {
            *(host > UINT8_MAX ? &reader->pair[host] : &reader->single[host]) =
                (uint32_t)(bytes.data[0] | bytes.data[1] << 8 | bytes.data[2] << 16 |
                           bytes.size << COUNT_SHIFT);
        }
    }
}

static inline size_t put_packed(uint8_t *out, uint32_t packed)
{
    uint32_t bytes = htole32(packed);
    memcpy(out, &bytes, sizeof bytes);
    return packed >> COUNT_SHIFT;
}

/* Converts a run in one mode, as far as there is room to store whole words without a check. */
static inline void read_run(const struct kanji_reader *reader, enum kanji_mode mode,
                            struct chunk in, uint8_t *out, size_t room, struct step *step)
{
    const uint8_t *from = in.data + step->consumed;
    uint8_t *to = out + step->produced;
    size_t left = in.size - step->consumed;
    size_t words = (room - step->produced) / sizeof(uint32_t);
    uint32_t packed = 0;
    if (mode == KANJI_MODE_KANJI) {
        const uint8_t *end = from + 2 * MIN(left / 2, words);
        for (; from < end && (packed = reader->pair[from[0] << 8 | from[1]]); from += 2) {
            to += put_packed(to, packed);
        }
    } else {
        const uint8_t *end = from + MIN(left, words);
        for (; from < end && (packed = reader->single[*from]); from++) {
            to += put_packed(to, packed);
        }
    }
    step->consumed = (size_t)(from - in.data);
    step->produced = (size_t)(to - out);
}

enum {
    NO_SHIFT = KANJI_MODE_COUNT,
    MAYBE_SHIFT,
};

/* The mode that a shift code at `at` leads into, or one of the two above. */
static inline int find_shift(const struct kanji_shifts *shifts, struct chunk in, size_t at)
{
    for (int mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        const struct kanji_bytes *shift = &shifts->into[mode];
        if (in.data[at] != shift->data[0]) {
            continue;
        }
        if (shift->size == 1 || (at + 1 < in.size && in.data[at + 1] == shift->data[1])) {
            return mode;
        }
        if (at + 1 == in.size) {
            return MAYBE_SHIFT;
        }
    }
    return NO_SHIFT;
}

/* Reads the character at `at`, where no whole shift code starts. */
static struct kanji_character scan(const struct kanji_reader *reader, enum kanji_mode mode,
                                   struct chunk in, size_t at)
{
    const uint8_t *data = in.data + at;
    struct kanji_character found = {.code = KANJI_NONE, .size = 1, .mode = mode};
    bool runs_out = mode == KANJI_MODE_KANJI ? at + 1 == in.size
                                             : find_shift(&reader->shifts, in, at) == MAYBE_SHIFT;
    if (runs_out) {
        found.size = in.last;
        found.cut = in.last;
    } else if (mode == KANJI_MODE_EBCDIC) {
        found.code = data[0];
    } else {
        /* After an odd number of bytes, the next shift code brings the text back into step. */
        int32_t code = data[0] << 8 | data[1];
        int shift = reader->pair[code] ? NO_SHIFT : find_shift(&reader->shifts, in, at + 1);
        if (shift == MAYBE_SHIFT && !in.last) {
            found.size = 0;
        } else if (shift >= NO_SHIFT) {
            found.code = code > UINT8_MAX ? code : KANJI_NONE;
            found.size = 2;
        }
    }
    return found;
}

/* Converts runs and follows shift codes, up to the end or to a character that needs more. */
__attribute__((noinline)) static enum kanji_mode read_runs(const struct kanji_reader *reader,
                                                           enum kanji_mode mode, struct chunk in,
                                                           uint8_t *out, size_t room,
                                                           struct step *total)
{
    struct step step = *total;
    for (;;) {
        read_run(reader, mode, in, out, room, &step);
        int shift =
            step.consumed < in.size ? find_shift(&reader->shifts, in, step.consumed) : NO_SHIFT;
        if (shift >= NO_SHIFT) {
            *total = step;
            return mode;
        }
        mode = (enum kanji_mode)shift;
        step.consumed += reader->shifts.into[shift].size;
    }
}

struct step kanji_read(const struct kanji_reader *reader, struct kanji_run *run, struct chunk in,
                       uint8_t *out, size_t room)
{
    struct step step = {0};
    while (step.consumed < in.size) {
        run->mode = read_runs(reader, run->mode, in, out, room, &step);
        if (step.consumed == in.size) {
            break;
        }
        /* Ordinary characters come this way too, when the room is nearly full. */
        const uint8_t *bytes = in.data + step.consumed;
        struct kanji_character held = scan(reader, run->mode, in, step.consumed);
        struct kanji_outcome outcome = {.mode = held.mode};
        step.error = held.size ? run->decide(run, held, bytes, &outcome) : 0;
        size_t size = outcome.passes ? held.size : outcome.bytes.size;
        if (held.size == 0 || step.error < 0 || size > room - step.produced) {
            break;
        }
        memcpy(out + step.produced, outcome.passes ? bytes : outcome.bytes.data, size);
        step.produced += size;
        step.consumed += held.size;
        run->counted += outcome.counts;
    }
    return step;
}
