/* Stored codes of more than one byte, with shifts or without, through tables for two bytes. */
#include "xlat/codeset/recoder.h"

#include <string.h>
#include <sys/param.h>

/* An entry of size 0 is left to the rules. */
struct shortcuts {
    struct wide_char shown_of_single[256];
    struct wide_char measured_single[LINE_END_COUNT][256]; /* without unexpected line ends */
    struct wide_char shown_of_double[0x10000];
    struct wide_char stored[0x10000]; /* by the key of a shown character; see read_key */
};

struct key {
    uint32_t value;
    uint32_t size; /* 0: the character has no key */
};

/* The code point in UTF-8; else the code, where a lead byte is one that has no entry alone. */
static inline struct key read_key(const struct shortcuts *shortcuts, bool utf8, const uint8_t *in,
                                  size_t size)
{
    uint32_t lead = in[0];
    if (lead < 0x80 || (!utf8 && shortcuts->stored[lead].size)) {
        return (struct key){lead, 1};
    }
    if (size < 2) {
        return (struct key){0};
    }
    if (!utf8) {
        return (struct key){lead << 8 | in[1], 2};
    }
    if ((lead & 0xF0) == 0xE0 && size >= 3 && (in[1] & 0xC0) == 0x80 && (in[2] & 0xC0) == 0x80) {
        uint32_t point = (lead & 0x0F) << 12 | (in[1] & 0x3FU) << 6 | (in[2] & 0x3FU);
        return (struct key){point, point >= 0x800 ? 3 : 0};
    }
    bool two = lead >= 0xC2 && lead < 0xE0 && (in[1] & 0xC0) == 0x80;
    return (struct key){(lead & 0x1F) << 6 | (in[1] & 0x3FU), two ? 2 : 0};
}

static struct wide_char wide_of(const uint8_t *bytes, size_t size)
{
    struct wide_char wide = {.size = (uint8_t)size};
    memcpy(wide.bytes, bytes, size);
    return wide;
}

/* Enters a stored code if it is an ordinary character. Returns whether it needs another byte. */
static bool enter(struct recoder *recoder, bool shifted, struct chunk code, struct wide_char *entry)
{
    struct shortcuts *shortcuts = recoder->shortcuts;
    int32_t point = charmap_read(&recoder->stored, shifted, code.data, code.size).point;
    if (point < 0) {
        return point == POINT_UNFINISHED;
    }
    struct code_shown showing = recoder_show(recoder, shifted, code);
    const struct code *shown = &showing.shown;
    if (showing.stored.point < 0 || showing.loss != LOSS_NONE || shown->size > 3) {
        return false;
    }
    *entry = wide_of(shown->bytes, shown->size);
    if (recoder_mirrors_shifts(recoder) || recoder_joins_previous(recoder, point) ||
        recoder_is_line_end(recoder, point)) {
        return false;
    }
    if (recoder->codec.shown_utf8) {
        point = utf8_read(shown->bytes, shown->size).point;
        shortcuts->stored[point] = wide_of(code.data, code.size);
    } else if (shown->size <= 2) {
        size_t key = shown->size == 1 ? shown->bytes[0] : shown->bytes[0] * 256U + shown->bytes[1];
        shortcuts->stored[key] = wide_of(code.data, code.size);
    }
    return false;
}

static void prepare(struct recoder *recoder)
{
    struct shortcuts *shortcuts = recoder->shortcuts;
    bool shifts = recoder->codec.stateful;
    for (size_t lead = 0; lead < 256; lead++) {
        uint8_t code[2] = {(uint8_t)lead};
        struct chunk single = {code, 1, false};
        bool leads = enter(recoder, false, single, &shortcuts->shown_of_single[lead]);
        for (size_t end = 0; end < LINE_END_COUNT; end++) {
            if (!byte_set_has(&recoder->stops[end][true], code[0])) {
                shortcuts->measured_single[end][lead] = shortcuts->shown_of_single[lead];
            }
        }
        if (shifts) {
            leads = charmap_read(&recoder->stored, true, code, 1).point == POINT_UNFINISHED;
        }
        for (size_t trail = 0; leads && trail < 256; trail++) {
            code[1] = (uint8_t)trail;
            enter(recoder, shifts, (struct chunk){code, 2, false},
                  &shortcuts->shown_of_double[lead << 8 | trail]);
        }
    }
}

#define INLINE static inline __attribute__((always_inline))

/* Converts the leading codes of `width` bytes, or only counts if `out` is NULL. */
INLINE void take_codes(const struct wide_char *table, size_t width, struct chunk in, uint8_t *out,
                       struct simd_run *run)
{
    for (; run->consumed + width <= in.size; run->consumed += width) {
        const uint8_t *next = in.data + run->consumed;
        const struct wide_char *wide = &table[width == 1 ? next[0] : next[0] << 8 | next[1]];
        size_t size = wide->size;
        if (!size) {
            break;
        }
        if (out) {
            memcpy(out + run->produced, wide, sizeof *wide);
        }
        run->produced += size;
    }
}

/* `out` has room for a whole entry for each byte of `in`. */
INLINE struct simd_run convert(const struct recoder *recoder, const struct wide_char singles[256],
                               struct codec_state *state, struct chunk in, uint8_t *out)
{
    const struct shortcuts *shortcuts = recoder->shortcuts;
    bool stateful = recoder->codec.stateful;
    bool drops_shifts = stateful && !recoder_mirrors_shifts(recoder);
    struct simd_run run = {0};
    size_t before;
    do {
        before = run.consumed;
        if (!state->shift) {
            take_codes(singles, 1, in, out, &run);
        }
        if (state->shift || !stateful) {
            take_codes(shortcuts->shown_of_double, 2, in, out, &run);
        }
        if (drops_shifts && run.consumed < in.size &&
            (in.data[run.consumed] == SHIFT_OUT || in.data[run.consumed] == SHIFT_IN)) {
            state->shift = in.data[run.consumed++] == SHIFT_OUT;
        }
    } while (run.consumed > before);
    return run;
}

static struct simd_run decode(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room)
{
    const struct shortcuts *shortcuts = recoder->shortcuts;
    in.size = MIN(in.size, room / sizeof(struct wide_char));
    return out ? convert(recoder, shortcuts->shown_of_single, state, in, out)
               : (struct simd_run){0};
}

static struct simd_run measure(const struct recoder *recoder, struct codec_state *state,
                               struct chunk in, bool strict)
{
    (void)strict;
    const struct shortcuts *shortcuts = recoder->shortcuts;
    return convert(recoder, shortcuts->measured_single[state->line_end], state, in, NULL);
}

static struct simd_run encode(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room)
{
    const struct shortcuts *shortcuts = recoder->shortcuts;
    bool utf8 = recoder->codec.shown_utf8;
    bool stateful = recoder->codec.stateful;
    struct simd_run run = {0};
    bool shifted = state->shift;
    /* An accent may follow the last character, so the run ends one character before it stops. */
    struct simd_run safe = run;
    bool safe_shifted = shifted;
    while (run.consumed < in.size && room - run.produced > sizeof(struct wide_char)) {
        struct key key = read_key(shortcuts, utf8, in.data + run.consumed, in.size - run.consumed);
        const struct wide_char *wide = &shortcuts->stored[key.value];
        if (!key.size || !wide->size) {
            break;
        }
        safe = run;
        safe_shifted = shifted;
        if (stateful && (wide->size == 2) != shifted) {
            shifted = !shifted;
            out[run.produced++] = shifted ? SHIFT_OUT : SHIFT_IN;
        }
        memcpy(out + run.produced, wide, sizeof *wide);
        run.produced += wide->size;
        run.consumed += key.size;
    }
    state->shift = safe_shifted;
    return safe;
}

const struct family family_multibyte = {
    NULL, sizeof(struct shortcuts), prepare, decode, measure, encode,
};
