/* Runs a codec over whole texts, in pieces of any size, and asks ICU for the expected values. */
#pragma once

#include "tests/support/unit.h"
#include "xlat/base/cleanup.h"
#include "xlat/codeset/codec.h"

#include <string.h>

enum {
    TEXT_MAX = 64 * 1024
};

struct text {
    const void *data;
    size_t size;
};

#define TEXT(literal) ((struct text){literal, sizeof(literal) - 1})

/* The first call sees `split` bytes and the next all; each is given `room`, or what it needs. */
struct pieces {
    size_t split;
    size_t room;
};

static const struct pieces at_once = {SIZE_MAX, TEXT_MAX};

struct outcome {
    uint8_t data[TEXT_MAX];
    size_t size;
    size_t consumed;
    int error;
    bool altered;
    struct codec_state state;
    struct codec_loss loss;
    struct problem problem;
};

/* From a list of settings, such as "stored=37,newline=lf". It must succeed. */
struct codec *make_codec(const char *list);

/* The message of a failure to do so. It lasts until the next call. */
const char *refusal_of(const char *list);

/* Measures and decodes, and checks that the two agree. */
void run_decode(const struct codec *codec, struct text in, struct pieces pieces,
                struct outcome *outcome);

/* Encodes and closes. */
void run_encode(const struct codec *codec, enum line_end line_end, struct text in,
                struct pieces pieces, struct outcome *outcome);

/* Converts with ICU alone. Returns the size, or -1 if there is no mapping. */
int icu_convert(const char *from, const char *to, struct text in, uint8_t *out, size_t room);

void assert_text(const struct outcome *outcome, struct text expected);
void assert_mentions(const char *message, const char *words);
