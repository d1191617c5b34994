#include "tests/xlat/policy/policies.h"

#include "xlat/policy/resolve.h"

static void a_decision_says_what_had_a_say(void **state)
{
    (void)state;
    struct policy *policy = policy_of("detect", "*.bin binary");
    struct decision got = decide(policy, "a", NULL, "ASCII\n");
    assert_true(got.detected && !got.open && !got.tagged);
    assert_ptr_equal(got.format, policy_untouched(policy));
    got = decide(policy, "a", NULL, "");
    assert_true(!got.detected && got.open && !got.tagged);
    got = decide(policy, "a", "stored=37", "");
    assert_true(!got.detected && !got.open && got.tagged);
    struct subject closed = subject_of("a", NULL);
    closed.contents.size = 10;
    assert_int_equal(policy_decide(policy, &closed, &got, NULL), -EAGAIN);
    closed.path = "a.bin";
    assert_int_equal(policy_decide(policy, &closed, &got, NULL), 0);
    policy_destroy(policy);
}

static void a_bad_tag_fails_its_file(void **state)
{
    (void)state;
    static char overlong[TAG_SIZE + 1];
    snprintf(overlong, sizeof overlong, "%-*s", TAG_SIZE, "binary");
    const char *const cases[][2] = {
        {"", "must say what is stored"},
        {"notrim", "must say what is stored"},
        {"table=some.tbl", "cannot name a file"},
        {"stored=ibmkanji,write_profile=p", "cannot name a file"},
        {"table=inherit", "neither the mount nor a rule"},
        {"stored=../x", "unknown code set"},
        {"stored=37,rules=x", "whole mount"},
        {"detect,stored=37", "cannot say 'detect'"},
        {"recfm=fb", "record length"},
        {overlong, "at most 511"},
    };
    struct policy *policy = policy_of("stored=37", "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct subject subject = subject_of("a", cases[i][0]);
        struct decision decision;
        struct problem problem = {0};
        if (policy_decide(policy, &subject, &decision, &problem) != -EIO ||
            !strstr(problem.text, cases[i][1])) {
            fail_msg("%s gave '%s'", cases[i][0], problem.text);
        }
    }
    policy_destroy(policy);
}

static void a_bad_tag_is_worked_out_once(void **state)
{
    (void)state;
    struct policy *policy = policy_of("stored=37", "");
    struct subject subject = subject_of("a", "stored=IMB-1047");
    struct decision decision;
    struct problem problem = {0};
    assert_int_equal(policy_decide(policy, &subject, &decision, NULL), -EIO);
    assert_int_equal(policy->refusals.count, 1);
    assert_int_equal(policy_decide(policy, &subject, &decision, &problem), -EIO);
    assert_non_null(strstr(problem.text, "did you mean 'IBM-1047'"));
    for (int i = 0; i < 1000; i++) {
        char tag[64];
        snprintf(tag, sizeof tag, "stored=37,rdw=%d", i);
        subject = subject_of("a", tag);
        assert_int_equal(policy_decide(policy, &subject, &decision, NULL), -EIO);
    }
    assert_in_range(policy->refusals.count, 1, 256);
    policy_destroy(policy);
}

static void tags_cannot_make_it_hold_formats_without_end(void **state)
{
    (void)state;
    struct policy *policy = policy_of("detect", "*.x stored=273,recfm=vb\n*.x trim");
    for (int i = 1; i <= CACHE_FORMATS_MAX + 10; i++) {
        char tag[64];
        snprintf(tag, sizeof tag, "stored=37,recfm=fb,lrecl=%d", i);
        struct subject subject = subject_of("a", tag);
        struct decision decision;
        assert_int_equal(policy_decide(policy, &subject, &decision, NULL),
                         i <= CACHE_FORMATS_MAX ? 0 : -EIO);
    }
    assert_string_equal(text_of(decide(policy, "a", "stored=37,recfm=f,lrecl=1", "").format),
                        "stored=IBM-037,recfm=fb,lrecl=1");
    assert_string_equal(text_of(decide(policy, "a.x", NULL, "").format),
                        "stored=IBM-273,recfm=vb,trim");
    policy_destroy(policy);
}

static void tags_cannot_make_it_hold_many_large_tables(void **state)
{
    (void)state;
    static const char *const pages[] = {"930", "933", "935", "937", "939", "1390"};
    static const char *const line_ends[] = {"any", "nl", "lf"};
    struct policy *policy = policy_of("", "");
    for (size_t i = 0; i <= CACHE_LARGE_CODECS_MAX; i++) {
        char tag[64];
        snprintf(tag, sizeof tag, "stored=%s,newline=%s", pages[i / 3], line_ends[i % 3]);
        struct subject subject = subject_of("a", tag);
        struct decision decision;
        assert_int_equal(policy_decide(policy, &subject, &decision, NULL),
                         i < CACHE_LARGE_CODECS_MAX ? 0 : -EIO);
    }
    assert_string_equal(text_of(decide(policy, "a", "stored=273", "").format), "stored=IBM-273");
    policy_destroy(policy);
}

static const char *pin(struct policy *policy, const char *from, const char *to, int status)
{
    static char tag[TAG_SIZE];
    struct subject subject = subject_of(to, NULL);
    const struct format *format = decide(policy, from, NULL, "").format;
    assert_int_equal(policy_pin(policy, &subject, format, tag, NULL), status);
    return tag;
}

static void a_pin_holds_only_the_view_that_would_change(void **state)
{
    (void)state;
    struct policy *policy = policy_of("stored=37,shown=819,eol=crlf",
                                      "*.f recfm=fb,lrecl=80\n*.n recfm=fb,lrecl=80,notrim\n"
                                      "*.u shown=UTF-8\n*.b binary");
    assert_string_equal(pin(policy, "a.f", "a", 0), "stored=IBM-037,recfm=fb,lrecl=80");
    assert_string_equal(pin(policy, "a.n", "a", 0), "stored=IBM-037,recfm=fb,lrecl=80,notrim");
    assert_string_equal(pin(policy, "a.f", "a.n", 0), "stored=IBM-037,recfm=fb,lrecl=80,trim");
    assert_string_equal(pin(policy, "a.u", "a", 0), "stored=IBM-037,shown=UTF-8");
    assert_string_equal(pin(policy, "a.b", "a.f", 0), "binary");
    policy_destroy(policy);
}

static void a_table_is_read_only_at_the_start(void **state)
{
    (void)state;
    static const char pairs[] = "0x40 0x20\n0x15 0x0a\n0xc1-0xc9 0x41-0x49\n";
    int fd = file_of(pairs, strlen(pairs));
    char rules[128];
    snprintf(rules, sizeof rules, "t/** table=%d\n*.v recfm=vb,unmappable=replace", fd);
    struct policy *policy = policy_of("", rules);
    close(fd);
    assert_int_equal(format_kind(decide(policy, "t/a.v", NULL, "").format), FORMAT_RESIZING);
    assert_string_equal(pin(policy, "t/a.v", "t/a", 0),
                        "table=inherit,recfm=vb,unmappable=replace");
    assert_string_equal(pin(policy, "t/a", "a", -EXDEV), "");
    policy_destroy(policy);
}

static void a_new_file_is_labelled_with_what_it_is_stored_in(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"stored=37,shown=819", "a", "stored=IBM-037"},
        {"stored=37,recfm=vb,trim", "a", "stored=IBM-037,recfm=vb"},
        {"shown=273", "a", "stored=IBM-273"},
        {"shown=819,recfm=var", "a", "stored=ISO-8859-1,recfm=var"},
        {"binary", "a", "stored=65535"},
        {"", "a", ""},
        {"stored=37", ".a.swp", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct policy *policy = policy_of(cases[i][0], "");
        struct subject subject = subject_of(cases[i][1], NULL);
        const struct format *format = decide(policy, cases[i][1], NULL, "").format;
        char tag[TAG_SIZE];
        assert_int_equal(policy_label(policy, &subject, format, tag, NULL), 0);
        assert_string_equal(tag, cases[i][2]);
        policy_destroy(policy);
    }
}

static void a_codec_is_shared_only_where_it_is_the_same(void **state)
{
    (void)state;
    struct policy *policy = policy_of("", "");
    const struct codec *fixed =
        format_codec(decide(policy, "a", "stored=ibmkanji,recfm=fb,lrecl=80", "").format);
    assert_ptr_not_equal(format_codec(decide(policy, "a", "stored=ibmkanji,recfm=vb", "").format),
                         fixed);
    assert_ptr_equal(
        format_codec(decide(policy, "a", "stored=ibmkanji,recfm=fb,lrecl=90", "").format), fixed);

    /* UTF-16 has no byte to pad with, whichever file is met first. */
    decide(policy, "a", "stored=UTF-16LE,recfm=vb", "");
    struct subject padded = subject_of("a", "stored=UTF-16LE,recfm=fb,lrecl=80");
    assert_int_equal(policy_decide(policy, &padded, &(struct decision){0}, NULL), -EIO);
    policy_destroy(policy);
}

static bool is_text(const char *options, const char *data, size_t size)
{
    struct policy *policy = policy_of(options, "");
    struct source written = source_of_memory(data, size);
    bool result = policy_is_text(decide(policy, "a", NULL, "").format, &written);
    policy_destroy(policy);
    return result;
}

static void written_text_is_told_from_binary_data(void **state)
{
    (void)state;
    assert_true(is_text("detect", "", 0));
    assert_true(is_text("detect", "\tGrüße\r\n", 10));
    assert_false(is_text("detect", "a\0b", 3));
    assert_false(is_text("detect", "caf\xE9", 4));
    assert_true(is_text("detect,shown=819", "caf\xE9", 4));
    assert_false(is_text("detect,shown=819", EBCDIC_LINES, 12));
    assert_true(is_text("detect,shown=37", EBCDIC_LINES, strlen(EBCDIC_LINES)));
    static char large[99999];
    for (size_t i = 0; i < sizeof large; i++) {
        large[i] = "€"[i % 3];
    }
    assert_true(is_text("detect", large, sizeof large));
    assert_false(is_text("detect", large, sizeof large - 1));
}

static void an_explanation_names_each_source(void **state)
{
    (void)state;
    struct policy *policy = policy_of("detect,unmappable=replace", "\n*.de stored=273");
    struct subject subject = {"a.de", "a.de",
                              .contents = source_of_memory(EBCDIC_LINES, strlen(EBCDIC_LINES))};
    char text[1024];
    policy_explain(policy, &subject, text, sizeof text);
    assert_non_null(strstr(text, "\nstored=IBM-273: the rule at /proc/self/fd/"));
    assert_non_null(strstr(text, ":2\nshown=UTF-8: the default\n"));
    assert_non_null(strstr(text, "\nrecfm=stream: detection\n"));
    assert_non_null(strstr(text, "\nunmappable=replace: the mount's options\n"));
    for (size_t size = 1; size < 100; size++) {
        policy_explain(policy, &subject, text, size);
        assert_true(strlen(text) < size);
    }
    subject = subject_of("a", "\033[2J");
    policy_explain(policy, &subject, text, sizeof text);
    assert_non_null(strstr(text, "bad tag: unknown setting '\\x1B[2J'"));
    policy_destroy(policy);
}

static void an_exempt_member_does_not_speak_for_the_others(void **state)
{
    (void)state;
    static const struct layout lines = {.recfm = RECFM_STREAM};
    static const char *const paths[] = {"x.zip/.a.swp", "x.zip/a.txt", "x.zip/.git/config"};
    for (size_t first = 0; first < COUNT_OF(paths); first++) {
        struct policy *policy = policy_of("from=vms", "");
        for (size_t i = 0; i < COUNT_OF(paths); i++) {
            struct subject member = subject_of(paths[(first + i) % COUNT_OF(paths)], NULL);
            member.contents = source_of_memory("caf\xE9\n", 5);
            member.layout = &lines;
            member.from = FROM_VMS;
            struct decision decision = {0};
            assert_int_equal(policy_decide(policy, &member, &decision, NULL), 0);
            assert_string_equal(text_of(decision.format),
                                member.path == paths[1] ? "stored=DEC-MCS" : "");
        }
        policy_destroy(policy);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_decision_says_what_had_a_say),
        cmocka_unit_test(a_bad_tag_fails_its_file),
        cmocka_unit_test(a_bad_tag_is_worked_out_once),
        cmocka_unit_test(tags_cannot_make_it_hold_formats_without_end),
        cmocka_unit_test(tags_cannot_make_it_hold_many_large_tables),
        cmocka_unit_test(a_pin_holds_only_the_view_that_would_change),
        cmocka_unit_test(a_table_is_read_only_at_the_start),
        cmocka_unit_test(a_new_file_is_labelled_with_what_it_is_stored_in),
        cmocka_unit_test(a_codec_is_shared_only_where_it_is_the_same),
        cmocka_unit_test(written_text_is_told_from_binary_data),
        cmocka_unit_test(an_explanation_names_each_source),
        cmocka_unit_test(an_exempt_member_does_not_speak_for_the_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
