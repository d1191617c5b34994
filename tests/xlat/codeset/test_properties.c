/* What holds for every codec, on random texts that are long enough for the vector kernels. */
#include "tests/xlat/codeset/support.h"

static const char *const views[] = {
    "",
    "recfm=var",
    "stored=37",
    "stored=37,shown=819",
    "stored=37,shown=500",
    "stored=37,recfm=vb",
    "stored=37,shown=819,recfm=vb",
    "stored=1140,unmappable=replace",
    "stored=1025",
    "stored=870,newline=nl",
    "stored=838",
    "stored=1130",
    "stored=290,shown=SJIS",
    "stored=290,shown=EUC-JP,recfm=vb",
    "table=dec",
    "table=dec,recfm=vb",
    "stored=930",
    "stored=930,shown=SJIS",
    "stored=930,shown=1399",
    "stored=1399,shown=EUC-JP",
    "stored=939,shown=819",
    "stored=1390,recfm=vb",
    "stored=937,shown=EUC-TW",
    "stored=SJIS",
    "stored=EUC-JP,shown=SJIS,recfm=var",
    "stored=UTF-8,shown=37",
    "stored=UTF-8,recfm=var",
    "stored=1200",
};

enum {
    SAMPLE_SIZE = 300,
    SAMPLES = 4,
};

static struct outcome shown;
static struct outcome other;

/* Random bytes. With `clean`, each that would be lost is drawn again until none is. */
static void make_stored(const struct codec *codec, uint64_t *seed, bool clean, uint8_t *out)
{
    for (size_t i = 0; i < SAMPLE_SIZE; i++) {
        out[i] = codec->stateful && random_below(seed, 8) == 0 ? 0x0E + random_below(seed, 2)
                                                               : random_next(seed);
    }
    while (clean) {
        struct codec_loss loss = {0};
        codec_measure(codec, &(struct codec_state){0}, (struct chunk){out, SAMPLE_SIZE, true},
                      &loss);
        clean = loss.found;
        for (size_t i = loss.at; clean && i < loss.at + 2 && i < SAMPLE_SIZE; i++) {
            out[i] = random_next(seed);
        }
    }
}

static struct pieces pieces_for(size_t i, size_t size)
{
    return i <= size ? (struct pieces){i, 4 * SAMPLE_SIZE} : (struct pieces){SIZE_MAX, i - size};
}

static void check_sample(const struct codec *codec, struct text stored)
{
    run_decode(codec, stored, at_once, &shown);
    struct text text = {shown.data, shown.size};
    for (size_t i = 0; i < 2 * stored.size; i++) {
        run_decode(codec, stored, pieces_for(i, stored.size), &other);
        assert_text(&other, text);
        assert_int_equal(other.loss.found, shown.loss.found);
        assert_int_equal(other.loss.at, shown.loss.at);
    }
    if (shown.loss.found) {
        assert_true(codec->can_lose);
        return;
    }
    static struct outcome again;
    run_encode(codec, shown.state.line_end, text, at_once, &again);
    for (size_t i = 0; i < text.size + stored.size; i++) {
        run_encode(codec, shown.state.line_end, text, pieces_for(i, text.size), &other);
        assert_text(&other, (struct text){again.data, again.size});
    }
    if (codec->canonical) {
        assert_text(&again, stored);
    }
    if (!again.altered) {
        run_decode(codec, (struct text){again.data, again.size}, at_once, &other);
        assert_text(&other, text);
    }
}

/* A byte that the fast path passes must be one that the full path treats in the same way. */
static void check_plain(const struct codec *codec)
{
    for (size_t i = 0; i < 256; i++) {
        uint8_t byte = i;
        uint8_t out;
        bool ends = byte == codec->shown_of_ascii['\n'] || byte == codec->shown_of_ascii['\r'];
        if (codec_encode_plain(codec, &byte, 1, &out) && !ends) {
            run_encode(codec, LINE_END_UNKNOWN, (struct text){&byte, 1}, at_once, &other);
            assert_text(&other, (struct text){&out, 1});
            assert_false(other.altered);
        }
    }
}

static void test_any_split_and_any_room(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        struct codec *codec = make_codec(views[i]);
        for (size_t sample = 0; sample < SAMPLES; sample++) {
            uint8_t stored[SAMPLE_SIZE];
            make_stored(codec, &seed, sample > 0, stored);
            check_sample(codec, (struct text){stored, sizeof stored});
        }
        check_plain(codec);
        codec_destroy(codec);
    }
}

static void test_accent_after_a_long_run(void **state)
{
    (void)state;
    struct codec *codec = make_codec("stored=37");
    for (size_t length = 1; length < 200; length++) {
        uint8_t text[256];
        uint8_t stored[256];
        memset(text, 'e', sizeof text);
        memcpy(text + length, (uint8_t[]){0xCC, 0x81}, 2);
        memset(stored, 0x85, sizeof stored);
        stored[length - 1] = 0x51;
        run_encode(codec, LINE_END_UNKNOWN, (struct text){text, 256}, (struct pieces){999, length},
                   &other);
        assert_text(&other, (struct text){stored, 254});
    }
    codec_destroy(codec);
}

static void test_plain_runs(void **state)
{
    (void)state;
    struct codec *codec = make_codec("stored=37,recfm=vb");
    uint8_t out[8];
    assert_int_equal(codec_encode_plain(codec, (const uint8_t *)"A\r\nBä", 6, out), 4);
    codec_destroy(codec);
}

static void test_flags_are_exact(void **state)
{
    (void)state;
    static const struct {
        const char *settings;
        bool identity, byte_for_byte, can_lose, can_refuse;
    } rows[] = {
        {"", true, true, false, false},
        {"stored=1208", true, true, false, false},
        {"stored=37,shown=cp037", true, true, false, false},
        {"shown=819", true, true, false, false},
        {"stored=37,shown=500", false, true, false, false},
        {"stored=37,shown=819,newline=lf", false, true, false, false},
        {"stored=37,shown=819", false, true, true, true},
        {"stored=1140,shown=819,newline=nl", false, true, true, true},
        {"stored=1140,shown=819,newline=nl,unmappable=replace", false, true, true, false},
        {"stored=37,newline=lf", false, false, false, true},
        {"table=dec", false, true, true, false},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct codec *codec = make_codec(rows[i].settings);
        assert_int_equal(codec->identity, rows[i].identity);
        assert_int_equal(codec->byte_for_byte, rows[i].byte_for_byte);
        assert_int_equal(codec->can_lose, rows[i].can_lose);
        assert_int_equal(codec->can_refuse, rows[i].can_refuse);
        codec_destroy(codec);
    }
}

static void test_in_place(void **state)
{
    (void)state;
    struct codec *codec = make_codec("stored=1140,shown=819");
    uint8_t bytes[200];
    memset(bytes, 0xC1, sizeof bytes);
    struct chunk in = {bytes, sizeof bytes, false};
    assert_int_equal(codec_decode(codec, &(struct codec_state){0}, in, bytes, 200).produced, 200);
    assert_true(bytes[0] == 'A' && bytes[199] == 'A');
    bytes[100] = 0xA4;
    struct problem problem;
    struct step step =
        codec_encode(codec, &(struct codec_state){0}, in, bytes, 200, &other.altered, &problem);
    assert_true(step.error == -EILSEQ && step.consumed == 100 && bytes[99] == 0xC1);
    assert_mentions(problem.text, "U+00A4");
    codec_destroy(codec);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_any_split_and_any_room),
        cmocka_unit_test(test_accent_after_a_long_run),
        cmocka_unit_test(test_plain_runs),
        cmocka_unit_test(test_flags_are_exact),
        cmocka_unit_test(test_in_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
