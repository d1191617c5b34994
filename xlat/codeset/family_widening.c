/* Single stored bytes that show as UTF-8, or as another code set's longer codes. */
#include "xlat/codeset/recoder.h"

#include <string.h>

enum {
    KNOWN = 0x100,
    ASCII_RUN = 8, /* after this many ASCII characters in a row, the vector loop is tried again */
};

struct shortcuts {
    struct widening widening;
    struct narrowing narrowing[LINE_END_COUNT];
    uint16_t
        stored_of_point[0x10000]; /* KNOWN and the byte, for what the vector loop cannot pack */
};

static struct code show_byte(const struct recoder *recoder, size_t byte)
{
    return recoder_show(recoder, false, (struct chunk){&(uint8_t){(uint8_t)byte}, 1, true}).shown;
}

static bool fits(const struct recoder *recoder)
{
    bool fit = recoder->stored.kind == CODESET_SINGLE;
    for (size_t i = 0; i < 256 && fit; i++) {
        fit = show_byte(recoder, i).size <= 3;
    }
    return fit;
}

/* The byte that a packed character is stored as, or -1 if the rules must see it. */
static int store_packed(const struct recoder *recoder, const uint8_t leads[2], uint8_t packed,
                        uint8_t line_end)
{
    uint8_t text[2] = {packed};
    if (packed >= 0x80) {
        text[0] = leads[(packed & 0x40) != 0];
        text[1] = packed & 0xBF;
    }
    struct chunk in = {text, packed < 0x80 ? 1 : 2, true};
    struct code_stored storing =
        recoder_store(recoder, (struct codec_state){.line_end = line_end}, in);
    bool ordinary = storing.stored.size == 1 && storing.shown.size == in.size && !storing.altered &&
                    !recoder_joins_previous(recoder, storing.shown.point);
    return ordinary ? storing.stored.bytes[0] : -1;
}

static void enter_point(struct recoder *recoder, uint8_t byte)
{
    struct shortcuts *shortcuts = recoder->shortcuts;
    struct code_shown showing = recoder_show(recoder, false, (struct chunk){&byte, 1, true});
    int32_t point = utf8_read(showing.shown.bytes, showing.shown.size).point;
    if (showing.loss == LOSS_NONE && !recoder_is_line_end(recoder, point) &&
        !recoder_joins_previous(recoder, point)) {
        shortcuts->stored_of_point[point] = KNOWN | byte;
    }
}

static void prepare(struct recoder *recoder)
{
    struct shortcuts *shortcuts = recoder->shortcuts;
    for (size_t i = 0; i < 256; i++) {
        struct code code = show_byte(recoder, i);
        memcpy(shortcuts->widening.chars[i].bytes, code.bytes, 3);
        shortcuts->widening.chars[i].size = (uint8_t)code.size;
        if (recoder->codec.shown_utf8) {
            enter_point(recoder, (uint8_t)i);
        }
    }
    widening_prepare(&shortcuts->widening);
    for (size_t end = 0; end < LINE_END_COUNT; end++) {
        struct narrowing *narrowing = &shortcuts->narrowing[end];
        memcpy(narrowing->leads, shortcuts->widening.leads, sizeof narrowing->leads);
        int values[256];
        for (size_t i = 0; i < 256; i++) {
            values[i] = store_packed(recoder, narrowing->leads, (uint8_t)i, (uint8_t)end);
        }
        partial_map_init(&narrowing->map, values);
    }
}

static struct simd_run decode(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room)
{
    (void)state;
    const struct shortcuts *shortcuts = recoder->shortcuts;
    return simd()->widen(&shortcuts->widening, in.data, in.size, out, room);
}

static struct simd_run measure(const struct recoder *recoder, struct codec_state *state,
                               struct chunk in, bool strict)
{
    const struct shortcuts *shortcuts = recoder->shortcuts;
    return simd()->count(&shortcuts->widening, &recoder->stops[state->line_end][strict], in.data,
                         in.size);
}

/* Goes on where the vector loop stopped, as in Thai. Returns whether it got any further. */
static bool encode_unpacked(const struct shortcuts *shortcuts, struct chunk in, uint8_t *out,
                            size_t room, struct simd_run *run)
{
    size_t start = run->consumed;
    for (size_t ascii = 0; ascii < ASCII_RUN && run->consumed < in.size && run->produced < room;) {
        struct character next = utf8_read(in.data + run->consumed, in.size - run->consumed);
        if (next.point < 0 || next.point > 0xFFFF || !shortcuts->stored_of_point[next.point]) {
            break;
        }
        out[run->produced++] = (uint8_t)shortcuts->stored_of_point[next.point];
        run->consumed += next.size;
        ascii = next.size == 1 ? ascii + 1 : 0;
    }
    return run->consumed > start;
}

static struct simd_run encode(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room)
{
    const struct shortcuts *shortcuts = recoder->shortcuts;
    bool utf8 = recoder->codec.shown_utf8;
    struct simd_run run = {0};
    do {
        struct simd_run part =
            simd()->narrow(&shortcuts->narrowing[state->line_end], in.data + run.consumed,
                           in.size - run.consumed, out + run.produced, room - run.produced);
        run.consumed += part.consumed;
        run.produced += part.produced;
    } while (utf8 && encode_unpacked(shortcuts, in, out, room, &run));

    /* An accent may follow the last character, so that one is left to the rules. */
    if (utf8 && run.produced > 0 && (run.consumed < in.size || !in.last)) {
        run.produced--;
        do {
            run.consumed--;
        } while ((in.data[run.consumed] & 0xC0) == 0x80);
    }
    return run;
}

const struct family family_widening = {
    fits, sizeof(struct shortcuts), prepare, decode, measure, encode,
};
