/* Single bytes on both sides: code pages and tables. It works with `out` equal to `in`. */
#include "xlat/codeset/recoder.h"

#include <sys/param.h>

enum {
    PASS_SIZE = 16 * 1024 /* searched and then mapped while it is in the first cache */
};

struct shortcuts {
    struct byte_table shown;
    struct byte_table stored[LINE_END_COUNT];
    struct byte_set unusual; /* shown bytes that are refused or altered */
};

static bool fits(const struct recoder *recoder)
{
    return recoder->stored.kind == CODESET_SINGLE && recoder->shown.kind == CODESET_SINGLE;
}

static void prepare(struct recoder *recoder)
{
    struct shortcuts *shortcuts = recoder->shortcuts;
    for (size_t i = 0; i < 256; i++) {
        uint8_t byte = (uint8_t)i;
        struct chunk in = {&byte, 1, true};
        shortcuts->shown.bytes[i] = recoder_show(recoder, false, in).shown.bytes[0];
        for (size_t end = 0; end < LINE_END_COUNT; end++) {
            struct code_stored storing =
                recoder_store(recoder, (struct codec_state){.line_end = (uint8_t)end}, in);
            shortcuts->stored[end].bytes[i] = storing.stored.bytes[0];
            if (!storing.stored.size || storing.altered) {
                byte_set_add(&shortcuts->unusual, byte);
            }
        }
    }
    byte_table_prepare(&shortcuts->shown);
    for (size_t end = 0; end < LINE_END_COUNT; end++) {
        byte_table_prepare(&shortcuts->stored[end]);
    }
}

static struct simd_run decode(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room)
{
    (void)state;
    const struct shortcuts *shortcuts = recoder->shortcuts;
    size_t size = MIN(in.size, room);
    simd()->map(&shortcuts->shown, in.data, out, size);
    return (struct simd_run){size, size};
}

static struct simd_run measure(const struct recoder *recoder, struct codec_state *state,
                               struct chunk in, bool strict)
{
    size_t size = simd()->find(&recoder->stops[state->line_end][strict], in.data, in.size);
    return (struct simd_run){size, size};
}

static struct simd_run encode(const struct recoder *recoder, struct codec_state *state,
                              struct chunk in, uint8_t *out, size_t room)
{
    const struct shortcuts *shortcuts = recoder->shortcuts;
    size_t size = simd()->find(&shortcuts->unusual, in.data, MIN(MIN(in.size, room), PASS_SIZE));
    simd()->map(&shortcuts->stored[state->line_end], in.data, out, size);
    return (struct simd_run){size, size};
}

const struct family family_bytewise = {
    fits, sizeof(struct shortcuts), prepare, decode, measure, encode,
};
