#include "tests/xlat/codeset/support.h"

#include "xlat/settings/codecs.h"

#include <sys/param.h>
#include <unicode/ucnv.h>

static int create(const char *list, struct codec **codec, struct problem *problem)
{
    struct settings settings = {0};
    int error = *list ? settings_parse(&settings, list, problem) : 0;
    return error ? error : codec_create(&settings, codec, problem);
}

struct codec *make_codec(const char *list)
{
    struct codec *codec = NULL;
    struct problem problem;
    if (create(list, &codec, &problem) != 0) {
        fail_msg("%s: %s", list, problem.text);
    }
    return codec;
}

const char *refusal_of(const char *list)
{
    static struct problem problem;
    struct codec *codec = NULL;
    assert_int_equal(create(list, &codec, &problem), -EINVAL);
    return problem.text;
}

static void start(struct outcome *outcome, enum line_end line_end)
{
    memset(&outcome->size, 0, sizeof *outcome - offsetof(struct outcome, size));
    outcome->state.line_end = line_end;
}

/* One call, on buffers of the exact sizes, so that the sanitizers see any step outside. */
static struct step call(const struct codec *codec, bool encoding, struct chunk chunk, size_t room,
                        struct outcome *outcome)
{
    uint8_t *in = malloc(MAX(chunk.size, 1));
    uint8_t *out = malloc(MAX(room, 1));
    if (!in || !out) {
        abort();
    }
    chunk.data = memcpy(in, chunk.data, chunk.size);
    struct step step = encoding ? codec_encode(codec, &outcome->state, chunk, out, room,
                                               &outcome->altered, &outcome->problem)
                                : codec_decode(codec, &outcome->state, chunk, out, room);
    assert_true(step.consumed <= chunk.size && step.produced <= room);
    assert_true(step.produced <= CODEC_GROWTH_MAX * step.consumed);
    assert_true(!encoding || !step.produced || step.produced + outcome->state.shift <= room);
    assert_true(outcome->size + step.produced < TEXT_MAX);
    memcpy(outcome->data + outcome->size, out, step.produced);
    outcome->size += step.produced;
    outcome->consumed += step.consumed;
    outcome->error = step.error;
    free(in);
    free(out);
    return step;
}

static void convert(const struct codec *codec, bool encoding, struct text in, struct pieces pieces,
                    struct outcome *outcome)
{
    size_t end = MIN(pieces.split, in.size);
    bool last = pieces.split > in.size;
    size_t room = pieces.room;
    while (!outcome->error && (outcome->consumed < in.size || !last)) {
        struct chunk chunk = {(const uint8_t *)in.data + outcome->consumed, end - outcome->consumed,
                              last};
        if (call(codec, encoding, chunk, room, outcome).consumed > 0) {
            room = pieces.room;
        } else if (room < CODEC_GROWTH_MAX) {
            room++;
        } else if (!outcome->error) {
            assert_true(!last && chunk.size <= CODEC_CARRY_MAX);
            end = in.size;
            last = true;
        }
    }
}

void run_decode(const struct codec *codec, struct text in, struct pieces pieces,
                struct outcome *outcome)
{
    start(outcome, LINE_END_UNKNOWN);
    convert(codec, false, in, pieces, outcome);
    assert_int_equal(outcome->error, 0);

    struct codec_state state = {0};
    struct chunk head = {in.data, MIN(pieces.split, in.size), false};
    struct step first = codec_measure(codec, &state, head, &outcome->loss);
    bool found_first = outcome->loss.found;
    struct chunk tail = {head.data + first.consumed, in.size - first.consumed, true};
    struct step second = codec_measure(codec, &state, tail, &outcome->loss);
    outcome->loss.at += found_first || !outcome->loss.found ? 0 : first.consumed;
    assert_int_equal(first.consumed + second.consumed, in.size);
    assert_int_equal(first.produced + second.produced, outcome->size);
    assert_int_equal(state.shift, outcome->state.shift);
    outcome->state = state;

    struct codec_state lax = {0};
    struct chunk whole = {in.data, in.size, true};
    assert_int_equal(codec_measure(codec, &lax, whole, NULL).produced, outcome->size);
    assert_int_equal(lax.line_end, state.line_end);
}

void run_encode(const struct codec *codec, enum line_end line_end, struct text in,
                struct pieces pieces, struct outcome *outcome)
{
    start(outcome, line_end);
    convert(codec, true, in, pieces, outcome);
    outcome->size += codec_close(codec, &outcome->state, outcome->data + outcome->size);
}

int icu_convert(const char *from, const char *to, struct text in, uint8_t *out, size_t room)
{
    static UChar points[TEXT_MAX];
    UErrorCode status = U_ZERO_ERROR;
    UConverter *reader = ucnv_open(from, &status);
    UConverter *writer = ucnv_open(to, &status);
    assert_true(U_SUCCESS(status));
    ucnv_setToUCallBack(reader, UCNV_TO_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    ucnv_setFromUCallBack(writer, UCNV_FROM_U_CALLBACK_STOP, NULL, NULL, NULL, &status);
    int32_t length = ucnv_toUChars(reader, points, TEXT_MAX, in.data, (int32_t)in.size, &status);
    int32_t size = ucnv_fromUChars(writer, (char *)out, (int32_t)room, points, length, &status);
    ucnv_close(reader);
    ucnv_close(writer);
    return U_SUCCESS(status) ? size : -1;
}

void assert_text(const struct outcome *outcome, struct text expected)
{
    if (outcome->error) {
        fail_msg("refused: %s", outcome->problem.text);
    }
    assert_int_equal(outcome->size, expected.size);
    assert_memory_equal(outcome->data, expected.data, expected.size);
}

void assert_mentions(const char *message, const char *words)
{
    if (!strstr(message, words)) {
        fail_msg("'%s' does not mention '%s'", message, words);
    }
}
