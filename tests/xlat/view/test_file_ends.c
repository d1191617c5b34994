/* Formats in which a file starts or ends with more than records: FTP, Micro Focus and VMS. */
#include "tests/xlat/view/expect.h"

#include "xlat/base/cleanup.h"

#include <string.h>

static const char ftp[] = "recfm=vb,rdw=ftp";

static void ftp_blocks_have_flags_and_a_length(void **state)
{
    (void)state;
    expect_pair(ftp, BYTES("\x80\0\1g\x80\0\0\xC0\0\2hi"), BYTES("g\n\nhi\n"));
    expect_shown(ftp, BYTES("\x80\0\1g\x40\0\1h"), BYTES("g\nh\n"));
    expect_shown(ftp, BYTES("\0\0\1g\x80\0\1h\x10\0\2mk\x80\0\1i\x40\0\0"), BYTES("gh\ni\n"));
    expect_loss(ftp, BYTES("\xA0\0\1g"), BYTES("g\n"), "likely to have errors");
    expect_damage(ftp, BYTES("\x80\0\1g\x80\0\2h"), BYTES("g\nh\n"),
                  "offset 4: the file ends inside");
    expect_damage(ftp, BYTES("\x40\0\1g\x81"), BYTES("g\n\x81\n"), "offset 4");
}

static void a_long_ftp_record_has_several_blocks(void **state)
{
    (void)state;
    CLEANUP(buffer_finish) struct buffer stored = {0};
    CLEANUP(buffer_finish) struct buffer text = {0};
    bytes_add(&stored, BYTES("\0\xFF\xFF"));
    repeat(&stored, BYTES("x"), 65535);
    bytes_add(&stored, BYTES("\xC0\0\1x"));
    repeat(&text, BYTES("x"), 65536);
    bytes_add(&text, BYTES("\n"));
    expect_pair("recfm=vb,rdw=ftp,lrecl=70000", bytes_of(&stored), bytes_of(&text));
}

static void the_end_of_an_ftp_file_moves_with_it(void **state)
{
    (void)state;
    expect_append(ftp, BYTES("\x40\0\1g"), BYTES("h\n"), BYTES("\x80\0\1g\x40\0\1h"));
    expect_append(ftp, BYTES("\x40\0\1g"), BYTES("\n"), BYTES("\x80\0\1g\xC0\0\0"));
    expect_append(ftp, BYTES("\x80\0\1g\x40\0\0"), BYTES("h\n"),
                  BYTES("\x80\0\1g\x80\0\1h\x40\0\0"));
    expect_append(ftp, BYTES("\x80\0\1g"), BYTES("h\n"), BYTES("\x80\0\1g\x80\0\1h"));
    expect_edit(ftp, BYTES("\x80\0\1g\xC0\0\1h"), BYTES("g\n"), BYTES("\xC0\0\1g"));
}

/* The header as Micro Focus documents it, and then `records`. It lasts for the next call too. */
static struct bytes mf_file(unsigned longest, struct bytes records)
{
    static uint8_t files[2][256];
    static size_t turn;
    uint8_t *file = files[turn++ % 2];
    memset(file, 0, 128);
    file[0] = 0x30;
    file[longest < 4095 ? 1 : 3] = longest < 4095 ? 0x7E : 0x7C;
    file[37] = 0x3E;
    file[39] = file[48] = file[61] = 1;
    file[56] = (uint8_t)(longest >> 8);
    file[57] = (uint8_t)longest;
    memcpy(file + 128, records.data, records.size);
    return (struct bytes){file, 128 + records.size};
}

static void micro_focus_records_are_aligned(void **state)
{
    (void)state;
    struct bytes text = BYTES("g\n\nhijk\n");
    expect_pair("recfm=mf,lrecl=80", mf_file(80, BYTES("\x40\1g \x40\0  \x40\4hijk  ")), text);
    expect_pair("recfm=mf,lrecl=4095",
                mf_file(4095, BYTES("\x40\0\0\1g   \x40\0\0\0\x40\0\0\4hijk")), text);
    expect_pair("recfm=mf", mf_file(4094, BYTES("\x40\2gh")), BYTES("gh\n"));
    expect_shown("recfm=mf", mf_file(9, BYTES("\x40\1g     \x20\1x\0\x40\1h")), BYTES("g\nh\n"));
    expect_shown("recfm=mf", mf_file(9, BYTES("")), BYTES(""));
    expect_loss("recfm=mf", mf_file(1, BYTES("\x40\2gh")), BYTES("gh\n"), "header allows");
    expect_damage("recfm=mf", BYTES("\x40\1g "), BYTES("@\1g \n"), "Micro Focus header");
}

static void a_micro_focus_file_keeps_its_header(void **state)
{
    (void)state;
    expect_append("recfm=mf", mf_file(5000, BYTES("\x40\0\0\1g")), BYTES("h\n"),
                  mf_file(5000, BYTES("\x40\0\0\1g   \x40\0\0\1h   ")));
    expect_edit("recfm=mf", mf_file(7, BYTES("\x40\1g\0")), BYTES("h\ng\n"),
                mf_file(7, BYTES("\x40\1h \x40\1g\0")));
    expect_edit("recfm=mf", mf_file(7, BYTES("\x40\1g ")), BYTES(""), mf_file(7, BYTES("")));

    CLEANUP(sample_finish) struct view_sample old;
    sample_init(&old, harness_format("recfm=mf"), mf_file(2, BYTES("\x40\1g ")));
    CLEANUP(storing_finish) struct storing storing = {.format = old.format, .old = &old};
    assert_int_equal(storing_run(&storing, BYTES("ghi\n")), -EOVERFLOW);
    expect_words(storing.problem.text, "2 bytes of text, as the file's header says");
}

/* `start` and zeros up to `size`. It lasts for the next call too. */
static struct bytes padded(struct bytes start, size_t size)
{
    static uint8_t files[2][2048];
    static size_t turn;
    uint8_t *file = memset(files[turn++ % 2], 0, size);
    memcpy(file, start.data, start.size);
    return (struct bytes){file, size};
}

static const char var[] = "recfm=var,blockpad";

static void whole_blocks_end_in_padding(void **state)
{
    (void)state;
    expect_shown(var, padded(BYTES("\2\0AB"), 512), BYTES("AB\n"));
    expect_shown(var, padded(BYTES("\0\0\2\0AB"), 1536), BYTES("\nAB\n"));
    expect_shown(var, padded(BYTES("\2\0AB\0\0\xFF\xFFold"), 1024), BYTES("AB\n\n"));
    expect_shown(var, padded(BYTES("\2\0AB"), 8), BYTES("AB\n\n\n"));
    expect_shown("recfm=vfc,blockpad", padded(BYTES("\4\0\1\x8Dgh"), 512), BYTES("gh\n"));
    expect_shown("recfm=stm,blockpad", padded(BYTES("g\r\n"), 512), BYTES("g\n"));
    expect_shown("recfm=fix,lrecl=5,blockpad", padded(BYTES("g    "), 512), BYTES("g\n"));
}

static void writing_goes_before_the_padding(void **state)
{
    (void)state;
    expect_append(var, padded(BYTES("\2\0AB"), 512), BYTES("gh\n"),
                  padded(BYTES("\2\0AB\2\0gh"), 512));
    expect_append(var, padded(BYTES("\2\0AB\xFF\xFF"), 512), BYTES("\n"),
                  padded(BYTES("\2\0AB\0\0\xFF\xFF"), 512));
    expect_edit(var, padded(BYTES("\2\0AB"), 1024), BYTES("g\n"), padded(BYTES("\1\0g"), 512));
}

static void empty_lines_always_read_back(void **state)
{
    (void)state;
    const struct format *format = harness_format(var);
    CLEANUP(buffer_finish) struct buffer text = {0};
    for (size_t count = 1; count <= 520; count++) {
        bytes_add(&text, BYTES("\n"));
        CLEANUP(storing_finish) struct storing storing = {.format = format};
        assert_int_equal(storing_run(&storing, bytes_of(&text)), 0);
        assert_int_equal(storing.stored.size, 2 * count + (count % 256 ? 0 : 2));
        harness_check_stored(format, bytes_of(&storing.stored), count / 256 * 256);
        CLEANUP(sample_finish) struct view_sample sample;
        sample_init(&sample, format, bytes_of(&storing.stored));
        expect_bytes(bytes_of(&sample.text), bytes_of(&text));
    }
    CLEANUP(storing_finish)
    struct storing nuls = {.format = harness_format("recfm=fix,lrecl=512,blockpad")};
    assert_int_equal(storing_run(&nuls, padded(BYTES(""), 512)), -EILSEQ);
    expect_words(nuls.problem.text, "noblockpad");
}

static void records_may_bring_their_own_line_ends(void **state)
{
    (void)state;
    const char *own = "recfm=var,owneol";
    expect_shown(own, BYTES("\3\0g\r\n\0\2\0\r\n\2\0h\n"), BYTES("g\n\nh␊\n"));
    expect_pair(own, BYTES("\4\0\r\n\r\n"), BYTES("␍␊\n"));
    expect_append(own, BYTES("\3\0g\r\n\0"), BYTES("h\n"), BYTES("\3\0g\r\n\0\3\0h\r\n\0"));
    expect_edit(own, BYTES("\1\0g\0\3\0h\r\n\0"), BYTES("x\ny\n"), BYTES("\1\0x\0\3\0y\r\n\0"));
    expect_shown("recfm=vfc,owneol", BYTES("\5\0\1\x8Dg\r\n\0\3\0\1\x8Dh\0"), BYTES("g\nh\n"));

    const char *stream = "recfm=stm,owneol";
    expect_shown(stream, BYTES("g\nh\r\n\ni\rj"), BYTES("g\nh\n\ni␍j\n"));
    expect_edit(stream, BYTES("g\nh\n"), BYTES("g\nx\n"), BYTES("g\nx\r\n"));
    expect_refused(stream, BYTES("g␊h\n"), EILSEQ, "stored as LF");
}

/* The line end lies across the pieces in which a long record is read. */
static void a_long_record_brings_its_line_end(void **state)
{
    (void)state;
    CLEANUP(buffer_finish) struct buffer stored = {0};
    CLEANUP(buffer_finish) struct buffer text = {0};
    repeat(&text, BYTES("x"), 16383);
    bytes_add(&stored, BYTES("\x01\x40"));
    bytes_add(&stored, bytes_of(&text));
    bytes_add(&stored, BYTES("\r\n\0"));
    bytes_add(&text, BYTES("\n"));
    expect_shown("recfm=var,owneol", bytes_of(&stored), bytes_of(&text));
    expect_shown("recfm=stm,owneol", (struct bytes){stored.data + 2, stored.size - 3},
                 bytes_of(&text));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ftp_blocks_have_flags_and_a_length),
        cmocka_unit_test(a_long_ftp_record_has_several_blocks),
        cmocka_unit_test(the_end_of_an_ftp_file_moves_with_it),
        cmocka_unit_test(micro_focus_records_are_aligned),
        cmocka_unit_test(a_micro_focus_file_keeps_its_header),
        cmocka_unit_test(whole_blocks_end_in_padding),
        cmocka_unit_test(writing_goes_before_the_padding),
        cmocka_unit_test(empty_lines_always_read_back),
        cmocka_unit_test(records_may_bring_their_own_line_ends),
        cmocka_unit_test(a_long_record_brings_its_line_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
