/* Whole code sets against ICU's own converters. */
#include "tests/xlat/codeset/support.h"

#include <stdio.h>
#include <unicode/ucnv.h>

static struct outcome outcome;

static struct codec *make_strict(const char *stored, const char *shown)
{
    char list[200];
    snprintf(list, sizeof list, "stored=%s,shown=%s,newline=lf", stored, shown);
    return make_codec(list);
}

/* Returns whether the code is assigned. */
static bool check_code(const struct codec *codec, const char *name, struct text code)
{
    uint8_t text[16];
    uint8_t back[16];
    int size = icu_convert(name, "UTF-8", code, text, sizeof text);
    run_decode(codec, code, (struct pieces){SIZE_MAX, 16}, &outcome);
    if (size < 0) {
        assert_true(outcome.loss.found);
        assert_memory_equal(outcome.data, "\uFFFD", 3);
        return false;
    }
    struct text shown = {text, (size_t)size};
    assert_text(&outcome, shown);
    bool survives = icu_convert("UTF-8", name, shown, back, sizeof back) == (int)code.size &&
                    !memcmp(back, code.data, code.size);
    assert_int_equal(outcome.loss.found, !survives);
    if (survives) {
        run_encode(codec, LINE_END_UNKNOWN, shown, (struct pieces){SIZE_MAX, 16}, &outcome);
        assert_text(&outcome, code);
    }
    return true;
}

static UConverterType type_of(const char *name)
{
    UErrorCode status = U_ZERO_ERROR;
    UConverter *converter = ucnv_open(name, &status);
    UConverterType type = U_SUCCESS(status) && !strchr(name, ',') ? ucnv_getType(converter)
                                                                  : UCNV_UNSUPPORTED_CONVERTER;
    ucnv_close(converter);
    return type;
}

static void test_every_single_byte_page(void **state)
{
    (void)state;
    size_t pages = 0;
    for (int32_t i = 0; i < ucnv_countAvailable(); i++) {
        const char *name = ucnv_getAvailableName(i);
        if (type_of(name) != UCNV_SBCS) {
            continue;
        }
        struct codec *codec = make_strict(name, "UTF-8");
        for (size_t byte = 0; byte < 256; byte++) {
            check_code(codec, name, (struct text){&(uint8_t){byte}, 1});
        }
        codec_destroy(codec);
        pages++;
    }
    assert_true(pages > 100);
}

static void test_every_set_with_shifts(void **state)
{
    (void)state;
    size_t sets = 0;
    uint64_t seed = 1;
    for (int32_t i = 0; i < ucnv_countAvailable(); i++) {
        const char *name = ucnv_getAvailableName(i);
        if (type_of(name) != UCNV_EBCDIC_STATEFUL) {
            continue;
        }
        struct codec *codec = make_strict(name, "UTF-8");
        size_t assigned = 0;
        for (size_t byte = 0x10; byte < 256; byte++) {
            check_code(codec, name, (struct text){&(uint8_t){byte}, 1});
        }
        size_t stride = strstr(name, "1399") ? 1 : 16; /* all of the richest, some of the others */
        for (size_t at = 0x4040; at < 0xFF00; at += 1 + random_below(&seed, stride)) {
            uint8_t code[] = {0x0E, at >> 8, at & 0xFF, 0x0F};
            assigned += check_code(codec, name, (struct text){code, sizeof code});
        }
        assert_true(assigned > 500);
        codec_destroy(codec);
        sets++;
    }
    assert_true(sets >= 7);
}

/* The cell in row and column 1 to 94, by the arithmetic of Shift JIS. */
static void shift_jis(size_t row, size_t column, uint8_t out[2])
{
    out[0] = (row + 1) / 2 + (row < 63 ? 0x80 : 0xC0);
    out[1] = row % 2 ? column + 0x3F + (column > 63) : column + 0x9E;
}

static void check_both_ways(const struct codec *codec, struct text stored, struct text shown)
{
    struct pieces pieces = {SIZE_MAX, 16};
    run_decode(codec, stored, pieces, &outcome);
    assert_text(&outcome, shown);
    assert_false(outcome.loss.found);
    run_encode(codec, LINE_END_UNKNOWN, shown, pieces, &outcome);
    assert_text(&outcome, stored);
}

static void check_jis_x_0208(const char *name)
{
    struct codec *euc = make_strict(name, "EUC-JP");
    struct codec *sjis = make_strict(name, "Shift_JIS");
    size_t count = 0;
    for (size_t row = 1; row <= 84; row += row == 8 ? 8 : 1) {
        for (size_t column = 1; column <= 94; column++) {
            uint8_t code[] = {0xA0 + row, 0xA0 + column};
            uint8_t stored[8];
            if (icu_convert("ibm-954", "ibm-930", (struct text){code, 2}, stored, 8) != 4) {
                continue;
            }
            check_both_ways(euc, (struct text){stored, 4}, (struct text){code, 2});
            shift_jis(row, column, code);
            check_both_ways(sjis, (struct text){stored, 4}, (struct text){code, 2});
            count++;
        }
    }
    assert_int_equal(count, 6879);
    codec_destroy(euc);
    codec_destroy(sjis);
}

static void test_all_of_jis_x_0208(void **state)
{
    (void)state;
    check_jis_x_0208("IBM-930");
    check_jis_x_0208("IBM-939");
    check_jis_x_0208("IBM-1390");
    check_jis_x_0208("IBM-1399");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_every_single_byte_page),
        cmocka_unit_test(test_every_set_with_shifts),
        cmocka_unit_test(test_all_of_jis_x_0208),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
