/* Codecs: the first byte picks one, the second a place to split, and the rest is the text. */
#include "xlat/base/cleanup.h"
#include "xlat/codeset/codec.h"
#include "xlat/codeset/codeset.h"
#include "xlat/settings/codecs.h"

#include <stdio.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const char *const views[] = {
    "recfm=var",
    "stored=37",
    "stored=37,shown=819",
    "stored=37,recfm=vb",
    "stored=1140,unmappable=replace",
    "stored=1025,newline=nl",
    "stored=1130",
    "stored=290,shown=SJIS",
    "table=dec,recfm=vb",
    "stored=930,shown=EUC-JP",
    "stored=930,shown=1399",
    "stored=933",
    "stored=1399,recfm=vb",
    "stored=SJIS",
    "stored=UTF-8,shown=37",
    "stored=UTF-8,recfm=var",
    "stored=1200",
};

struct result {
    uint8_t *data;
    size_t size;
    int error;
    bool altered;
};

static void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

static const struct codec *codec_at(size_t index)
{
    static struct codec *codecs[COUNT_OF(views)];
    if (!codecs[index]) {
        struct settings settings = {0};
        require(settings_parse(&settings, views[index], &(struct problem){0}) == 0);
        require(codec_create(&settings, &codecs[index], &(struct problem){0}) == 0);
    }
    return codecs[index];
}

static void result_finish(struct result *result)
{
    free(result->data);
}

static bool holds(const struct result *result, const uint8_t *data, size_t size)
{
    return result->size == size && !memcmp(result->data, data, size);
}

/* Converts `split` bytes and then the rest. */
static struct result convert(const struct codec *codec, bool encoding, uint8_t line_end,
                             const uint8_t *data, size_t size, size_t split)
{
    size_t room = CODEC_GROWTH_MAX * size + CODEC_CLOSE_MAX;
    struct result result = {.data = malloc(room)};
    require(result.data);
    struct codec_state state = {.line_end = line_end};
    size_t at = 0;
    for (int last = 0; last < 2 && !result.error; last++) {
        struct chunk in = {data + at, (last ? size : split) - at, last};
        uint8_t *out = result.data + result.size;
        struct step step = encoding ? codec_encode(codec, &state, in, out, room - result.size,
                                                   &result.altered, &(struct problem){0})
                                    : codec_decode(codec, &state, in, out, room - result.size);
        require(step.error || in.size - step.consumed <= (last ? 0 : CODEC_CARRY_MAX));
        at += step.consumed;
        result.size += step.produced;
        result.error = step.error;
    }
    result.size += encoding ? codec_close(codec, &state, result.data + result.size) : 0;
    return result;
}

#define AUTO_RESULT CLEANUP(result_finish) struct result

static void try_as_stored(const struct codec *codec, const uint8_t *data, size_t size, size_t split)
{
    AUTO_RESULT shown = convert(codec, false, 0, data, size, 0);
    AUTO_RESULT in_two = convert(codec, false, 0, data, size, split);
    require(!shown.error && holds(&in_two, shown.data, shown.size));

    struct codec_state state = {0};
    struct codec_loss loss = {0};
    require(codec_measure(codec, &state, (struct chunk){data, size, true}, &loss).produced ==
            shown.size);
    require(codec->can_lose || !loss.found);
    if (!loss.found) {
        AUTO_RESULT stored = convert(codec, true, state.line_end, shown.data, shown.size, 0);
        require(!stored.error);
        require(!codec->canonical || holds(&stored, data, size));
    }
}

static void try_as_shown(const struct codec *codec, const uint8_t *data, size_t size, size_t split)
{
    AUTO_RESULT stored = convert(codec, true, 0, data, size, 0);
    AUTO_RESULT in_two = convert(codec, true, 0, data, size, split);
    require(in_two.error == stored.error && holds(&in_two, stored.data, stored.size));
    require(codec->can_refuse || !stored.error);
    if (!stored.error && !stored.altered) {
        AUTO_RESULT shown = convert(codec, false, 0, stored.data, stored.size, 0);
        require(holds(&shown, data, size));
    }
}

static void try_as_name(const uint8_t *data, size_t size)
{
    char typed[100];
    char name[CODESET_NAME_SIZE];
    char again[CODESET_NAME_SIZE];
    snprintf(typed, sizeof typed, "%.*s", (int)size, (const char *)data);
    if (codeset_canonical_name(typed, name, NULL) == 0) {
        require(codeset_canonical_name(name, again, NULL) == 0 && !strcmp(name, again));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3) {
        return 0;
    }
    size_t index = data[0] % (COUNT_OF(views) + 1);
    size_t split = data[1] % (size - 1);
    if (index == COUNT_OF(views)) {
        try_as_name(data + 2, size - 2);
    } else {
        try_as_stored(codec_at(index), data + 2, size - 2, split);
        try_as_shown(codec_at(index), data + 2, size - 2, split);
    }
    return 0;
}
