/* Machine codes and VFC print controls, against IBM's and DEC's tables. */
#include "tests/xlat/view/expect.h"

static const char fbm[] = "recfm=fbm,lrecl=2";

static void machine_codes_act_after_the_line(void **state)
{
    (void)state;
    expect_pair("recfm=fbm,lrecl=6", BYTES("\x09ONE  \x11TWO  \x09THREE"),
                BYTES("ONE\nTWO\n\nTHREE\n"));
    expect_pair(fbm, BYTES("\x8B \x19g\x01h\x09i\x89j\x09k"), BYTES("\fg\n\n\nh\ri\nj\n\fk\n"));
    expect_pair("recfm=vbm", BYTES("\0\6\0\0\x89g"), BYTES("g\n\f"));
    expect_pair("stored=37,recfm=vbm,eol=crlf", BYTES("\0\6\0\0\x11\xC1"), BYTES("A\r\n\r\n"));
}

static void immediate_commands_only_move_the_paper(void **state)
{
    (void)state;
    expect_shown(fbm, BYTES("\x03 \x01g\x0B \x13 \x09h\x1B\0\x03 "), BYTES("g\n\n\nh\n\n\n\n"));
    expect_shown(fbm, BYTES("\x01g\x8B \x8B \x01 \x01h\x09 \x89 \x01i"),
                 BYTES("g\n\f\fh\n\n\fi\n"));
}

static void machine_codes_that_text_cannot_show_are_losses(void **state)
{
    (void)state;
    expect_loss(fbm, BYTES("\x09g\x91h"), BYTES("g\nh\n"), "offset 2: carriage control 0x91");
    expect_loss(fbm, BYTES("\x5Ag"), BYTES("g\n"), "without cc=machine");
    expect_loss(fbm, BYTES("\x0Bg"), BYTES("\n"), "offset 1: the record has text");
    expect_loss(fbm, BYTES("\x09\f"), BYTES("\f\n"), "form feed");
}

static void an_edit_keeps_machine_codes(void **state)
{
    (void)state;
    struct bytes old = BYTES("\x09g\x09 \x11h\x89i\x01j\x0B \x09k");
    expect_edit(fbm, old, BYTES("w\n\nx\n\ny\n\fj\nz\n"),
                BYTES("\x09w\x09 \x11x\x89y\x01j\x0B \x09z"));
    expect_edit(fbm, old, BYTES("g\n\nh\ni\nj\nk\n"), BYTES("\x09g\x09 \x09h\x09i\x01j\x0B \x09k"));
    expect_edit(fbm, BYTES("\x01g"), BYTES("g\nh\n"), BYTES("\x09g\x09h"));
    expect_edit("recfm=fbm,lrecl=2,unmappable=replace", BYTES("\x09g\x91h"), BYTES("x\nh\n"),
                BYTES("\x09x\x91h"));
}

static void print_controls_are_applied(void **state)
{
    (void)state;
    expect_pair("recfm=vfc",
                BYTES("\3\0\x8C\x8D"
                      "B\0"),
                BYTES("\fB\n"));
    expect_pair("recfm=vfc", BYTES("\3\0\1\x8Dg\0\3\0\0\x8Dh\0"), BYTES("g\rh\n"));
    expect_shown("recfm=vfc", BYTES("\3\0\2\x8Dg\0\3\0\4\x8Dh\0\3\0\x8A\x8Di\0"),
                 BYTES("\ng\n\n\n\nh\ni\n"));
    /* A prompt and its answer, as in a batch log. */
    expect_shown("recfm=vfc", BYTES("\4\0\1\0$ \3\0\0\0g\0\2\0\0\x8D\3\0\1\0h\0"),
                 BYTES("$ g\nh\n"));
    expect_shown("recfm=vfc", BYTES("\3\0\1\x8D\f\0\4\0\1\x8D\fg"), BYTES("\f\n\fg\n"));
}

static void other_print_controls_are_losses(void **state)
{
    (void)state;
    expect_loss("recfm=vfc", BYTES("\3\0\1\1g\0\3\0\1\x8Dh\0"), BYTES("g\n\nh\n"), "(01 01)");
    expect_loss("recfm=vfc", BYTES("\3\0\0\1g\0\3\0\0\x8Ch\0\3\0\0\1i\0"), BYTES("g\nh\n\fi\n"),
                "(00 01)");
    expect_loss("recfm=vfc", BYTES("\3\0\xC2\x8Dg\0"), BYTES("g\n"), "(C2 8D)");
    expect_loss("recfm=vfc,owneol", BYTES("\5\0\0\0g\r\n\0\5\0\0\0h\r\n\0"), BYTES("g\nh\n"),
                "starts a line without");
    expect_loss("recfm=vfc,lrecl=1", BYTES("\3\0\1\0g\0\3\0\0\x8Dh\0"), BYTES("gh\n"),
                "needs 2 bytes");
    expect_loss("recfm=vfc,noprn", BYTES("\3\0\x64\0g\0"), BYTES("g\n"), "print control");
}

static void an_edit_keeps_print_controls(void **state)
{
    (void)state;
    struct bytes old = BYTES("\3\0\1\0g\0\3\0\0\x8Dh\0\3\0\5\x8Di\0\4\0\1\x8D\fj");
    expect_edit("recfm=vfc", old, BYTES("gh\n\n\n\n\nx\n\fj\n"),
                BYTES("\3\0\1\0g\0\3\0\0\x8Dh\0\3\0\5\x8Dx\0\4\0\1\x8D\fj"));
    /* Without a carriage return, the second text would not overprint. */
    expect_edit("recfm=vfc", BYTES("\3\0\1\0g\0"), BYTES("g\rh\n"),
                BYTES("\3\0\1\x8Dg\0\3\0\0\x8Dh\0"));
}

static void lines_may_end_in_cr(void **state)
{
    (void)state;
    const char *cards = "recfm=fb,lrecl=2,eol=cr";
    expect_pair(cards, BYTES("g   hi"), BYTES("g\r\rhi\r"));
    expect_stored(cards, BYTES("g\r\n\nh\ri"), BYTES("g   h i "));
    expect_refused("recfm=fb,lrecl=3", BYTES("g\rhi"), EOVERFLOW, "use eol=cr");
    expect_refused("recfm=fb,lrecl=3", BYTES("g\r\nhijk"), EOVERFLOW, "shorten it");
    expect_refused("recfm=stmcr", BYTES("g\rh\n"), EILSEQ, "use eol=cr");
    expect_refused(cards, BYTES("g\rh\rijk"), EOVERFLOW, "line 3");
    expect_loss("recfm=fba,lrecl=2,eol=cr", BYTES(" g+h"), BYTES("g\rh\r"), "under eol=cr");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(machine_codes_act_after_the_line),
        cmocka_unit_test(immediate_commands_only_move_the_paper),
        cmocka_unit_test(machine_codes_that_text_cannot_show_are_losses),
        cmocka_unit_test(an_edit_keeps_machine_codes),
        cmocka_unit_test(print_controls_are_applied),
        cmocka_unit_test(other_print_controls_are_losses),
        cmocka_unit_test(an_edit_keeps_print_controls),
        cmocka_unit_test(lines_may_end_in_cr),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
