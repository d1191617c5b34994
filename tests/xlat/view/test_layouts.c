/* Each record format, against bytes that are spelt out. In IBM-037, C1 is A and 40 a blank. */
#include "tests/xlat/view/expect.h"

static void empty_lines_are_records(void **state)
{
    (void)state;
    struct bytes text = BYTES("A\n\nB\n");
    expect_pair("stored=37,recfm=fb,lrecl=2", BYTES("\xC1\x40\x40\x40\xC2\x40"), text);
    expect_pair("stored=37,recfm=vb", BYTES("\0\5\0\0\xC1\0\4\0\0\0\5\0\0\xC2"), text);
    expect_pair("stored=37,recfm=vb,bdw", BYTES("\0\22\0\0\0\5\0\0\xC1\0\4\0\0\0\5\0\0\xC2"), text);
    expect_pair("recfm=var", BYTES("\1\0A\0\0\0\1\0B\0"), text);
    expect_pair("recfm=vfc", BYTES("\3\0\1\215A\0\2\0\1\215\3\0\1\215B\0"), text);
    expect_pair("recfm=fix,lrecl=3", BYTES("A  \0   \0B  \0"), text);
    expect_pair("recfm=stm", BYTES("A\r\n\r\nB\r\n"), text);
    expect_pair("recfm=stmcr", BYTES("A\r\rB\r"), text);
}

static void no_text_is_an_empty_file(void **state)
{
    (void)state;
    for (size_t i = 0; i < harness_settings_count; i++) {
        expect_pair(harness_settings[i], BYTES(""), BYTES(""));
    }
    expect_edit("recfm=var", BYTES("\1\0A\0\xFF\xFF"), BYTES(""), BYTES(""));
}

static void descriptors_come_in_five_variants(void **state)
{
    (void)state;
    static const struct {
        const char *settings;
        uint8_t descriptor[4];
    } variants[] = {
        {"recfm=vb,rdw=ibm", {0, 0x44, 0, 0}},  {"recfm=vb,rdw=be-data", {0, 0x40, 0, 0}},
        {"recfm=vb,rdw=le", {0, 0, 0x44, 0}},   {"recfm=vb,rdw=le-data", {0, 0, 0x40, 0}},
        {"recfm=vb,rdw=len4", {0, 0, 0, 0x40}},
    };
    for (size_t i = 0; i < 5; i++) {
        struct buffer stored = {0};
        struct buffer text = {0};
        bytes_add(&stored, (struct bytes){variants[i].descriptor, 4});
        repeat(&stored, BYTES("x"), 64);
        repeat(&text, BYTES("x"), 64);
        bytes_add(&text, BYTES("\n"));
        expect_pair(variants[i].settings, bytes_of(&stored), bytes_of(&text));
        buffer_finish(&stored);
        buffer_finish(&text);
    }
}

static void blocks_hold_what_blksize_allows(void **state)
{
    (void)state;
    expect_pair("recfm=vb,bdw,blksize=14", BYTES("\0\16\0\0\0\5\0\0a\0\5\0\0b\0\11\0\0\0\5\0\0c"),
                BYTES("a\nb\nc\n"));
    expect_shown("recfm=vb,bdw", BYTES("\x80\0\0\11\0\5\0\0a"), BYTES("a\n"));
}

static void segments_are_joined_and_made(void **state)
{
    (void)state;
    expect_pair("recfm=vbs,blksize=11",
                BYTES("\0\13\0\0\0\7\1\0ghi\0\13\0\0\0\7\3\0jkl\0\11\0\0\0\5\2\0m"),
                BYTES("ghijklm\n"));
    expect_shown("recfm=vb", BYTES("\0\6\1\0gh\0\5\3\0i\0\5\2\0j\0\5\0\0k"), BYTES("ghij\nk\n"));
    expect_shown("recfm=vb,trim", BYTES("\0\6\1\0g \0\5\3\0 \0\6\3\0h \0\5\2\0 "), BYTES("g  h\n"));
    /* 45 41 is one Kanji character. */
    expect_shown("stored=930,recfm=vb", BYTES("\0\6\1\0\x0E\x45\0\6\2\0\x41\x0F"), BYTES("一\n"));
}

static void rms_files_have_their_oddities(void **state)
{
    (void)state;
    struct buffer stored = {0};
    bytes_add(&stored, BYTES("\1\0g?\xFF\xFF"));
    repeat(&stored, BYTES("z"), 512 - 6);
    bytes_add(&stored, BYTES("\2\0hi\xFF\xFF"));
    expect_shown("recfm=var", bytes_of(&stored), BYTES("g\nhi\n"));
    buffer_finish(&stored);
    expect_shown("recfm=var", BYTES("\1\0g"), BYTES("g\n"));
    expect_shown("recfm=stm", BYTES("g\rh\ni\r\r\nj"), BYTES("g␍h␊i␍\nj\n"));
    expect_loss("recfm=vfc,noprn", BYTES("\4\0\2\215gh"), BYTES("gh\n"), "print control");
}

static void padding_and_line_ends_follow_the_settings(void **state)
{
    (void)state;
    expect_pair("recfm=fb,lrecl=3,notrim", BYTES(" g    "), BYTES(" g \n   \n"));
    expect_pair("recfm=fb,lrecl=3,eol=crlf", BYTES(" g    "), BYTES(" g\r\n\r\n"));
    expect_pair("recfm=vb", BYTES("\0\6\0\0g "), BYTES("g \n"));
    expect_shown("recfm=vb,trim", BYTES("\0\6\0\0g "), BYTES("g\n"));
}

static void line_end_bytes_do_not_split_a_record(void **state)
{
    (void)state;
    expect_pair("stored=37,recfm=fb,lrecl=5", BYTES("\xC1\x15\x25\x0D\xC2"), BYTES("A␤␊␍B\n"));
}

static void each_record_starts_in_single_byte_mode(void **state)
{
    (void)state;
    expect_shown("stored=930,recfm=vb", BYTES("\0\7\0\0\x0E\x45\x41\0\6\0\0\xC1\xC2"),
                 BYTES("一\nAB\n"));
    expect_shown("stored=930,recfm=fb,lrecl=4", BYTES("\x0E\x45\x41\x40\xC1\xC2\x40\x40"),
                 BYTES("一\nAB\n"));
    expect_loss("stored=930,recfm=fb,lrecl=3", BYTES("\x0E\x45\x41\xC1\xC2\x40"), BYTES("一\nAB\n"),
                "closing shift");
}

static void carriage_control_acts_before_the_line(void **state)
{
    (void)state;
    const char *listing = "recfm=fba,lrecl=2";
    expect_shown(listing, BYTES("1a b0c-d+e1f"), BYTES("\fa\nb\n\nc\n\n\nd\re\n\ff\n"));
    expect_pair(listing, BYTES("1a+b+c   d"), BYTES("\fa\rb\rc\n\nd\n"));
    expect_pair("recfm=fba,lrecl=2,eol=crlf", BYTES(" a+  b"), BYTES("a\r\r\nb\r\n"));
    expect_shown("recfm=var,cc=asa", BYTES("\0\0\2\0000a"), BYTES("\n\na\n"));
}

static void what_text_cannot_show_is_a_loss(void **state)
{
    (void)state;
    const char *listing = "recfm=fba,lrecl=2";
    expect_loss(listing, BYTES(" a+bBc d"), BYTES("a\rb\nc\nd\n"),
                "offset 4: carriage control 0x42");
    expect_loss(listing, BYTES("+a"), BYTES("a\n"), "first record overprints");
    expect_loss(listing, BYTES(" a+ "), BYTES("a\r\n"), "eol=crlf");
    expect_loss(listing, BYTES(" a \f"), BYTES("a\n\f\n"), "form feed");
    expect_loss("recfm=vb,lrecl=5", BYTES("\0\5\0\0g\0\6\0\0hi"), BYTES("g\nhi\n"),
                "offset 5: the record needs 2 bytes");
    expect_loss("recfm=vb", BYTES("\0\7\0\0\xEF\xBB\xBF"), BYTES("\xEF\xBB\xBF\n"), "byte-order");
    expect_loss("stored=37", BYTES("\xC1\x15\xC2\x25"), BYTES("A\nB\n"), "offset 3");
}

/* Blanks and a double-byte character lie across the pieces in which a long record is read. */
static void long_records_are_read_in_pieces(void **state)
{
    (void)state;
    struct buffer stored = {0};
    struct buffer text = {0};
    bytes_add(&stored, BYTES("\x0E"));
    repeat(&stored, BYTES("\x45\x41"), 20000);
    bytes_add(&stored, BYTES("\x0F"));
    repeat(&stored, BYTES("\x40"), 40000);
    bytes_add(&stored, BYTES("\xC1"));
    repeat(&stored, BYTES("\x40"), 120000 - stored.size);
    repeat(&text, BYTES("一"), 20000);
    repeat(&text, BYTES(" "), 40000);
    bytes_add(&text, BYTES("A\n"));
    expect_pair("stored=930,recfm=fb,lrecl=120000", bytes_of(&stored), bytes_of(&text));
    buffer_finish(&stored);
    buffer_finish(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_lines_are_records),
        cmocka_unit_test(no_text_is_an_empty_file),
        cmocka_unit_test(descriptors_come_in_five_variants),
        cmocka_unit_test(blocks_hold_what_blksize_allows),
        cmocka_unit_test(segments_are_joined_and_made),
        cmocka_unit_test(rms_files_have_their_oddities),
        cmocka_unit_test(padding_and_line_ends_follow_the_settings),
        cmocka_unit_test(line_end_bytes_do_not_split_a_record),
        cmocka_unit_test(each_record_starts_in_single_byte_mode),
        cmocka_unit_test(carriage_control_acts_before_the_line),
        cmocka_unit_test(what_text_cannot_show_is_a_loss),
        cmocka_unit_test(long_records_are_read_in_pieces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
