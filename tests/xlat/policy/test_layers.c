#include "tests/xlat/policy/policies.h"

#define FB80 "stored=IBM-037,recfm=fb,lrecl=80"

static const struct example {
    const char *options, *rules, *path, *tag, *contents, *settings;
} examples[] = {
    {"", "", "a", NULL, "", ""},
    {"shown=273", "", "a", NULL, "", ""},
    {"recfm=var", "", "a", NULL, "", "recfm=var"},
    {FB80, "*.x binary", "a.y", NULL, "", FB80},
    {FB80, "*.x binary", "a.x", NULL, "", ""},
    {FB80, "*.x stored=273", "a.x", NULL, "", "stored=IBM-273,recfm=fb,lrecl=80"},
    {FB80, "*.x lrecl=133", "a.x", NULL, "", "stored=IBM-037,recfm=fb,lrecl=133"},
    {FB80, "*.x recfm=vb", "a.x", NULL, "", "stored=IBM-037,recfm=vb"},
    {FB80, "*.x recfm=stream", "a.x", NULL, "", "stored=IBM-037"},
    {FB80, "* binary\n*.x stored=37", "a.x", NULL, "", FB80},
    {FB80, "*.x stored=37\n* binary", "a.x", NULL, "", ""},
    {"recfm=vba,rdw=le,bdw", "*.x recfm=vb", "a.x", NULL, "", "recfm=vb"},
    {"binary", "*.x stored=37", "a.x", NULL, "", "stored=IBM-037"},
    {"table=dec", "*.x stored=37", "a.x", NULL, "", "stored=IBM-037"},
    {"stored=37,shown=819,swaplfnl", "*.x table=dec", "a.x", NULL, "", "table=dec"},
    {"stored=37,swaplfnl", "*.x stored=819", "a.x", NULL, "", "stored=ISO-8859-1"},
    {"stored=37,lrecl=80", "*.x recfm=fb", "a.x", NULL, "", FB80},
    {"stored=37,lrecl=80", "*.x recfm=vb", "a.x", NULL, "", "stored=IBM-037,recfm=vb"},
    {"stored=37,lrecl=80", "* recfm=vb\n*.x recfm=fb", "a.x", NULL, "", FB80},
    {"stored=37,lrecl=80,trim", "*.x recfm=fb", "a.y", NULL, "", "stored=IBM-037"},
    {"stored=37", "* lrecl=80\n*.x recfm=fb", "a.x", NULL, "", FB80},
    {"", "\"a b\" STORED = 37 recfm=F, lrecl=80 # cards", "A B", NULL, "", FB80},
    {"", "a\\ b\xC2\xA0stored=37", "a b", NULL, "", "stored=IBM-037"},
    {"", "\"\\303\\274\\t\\\"\" stored=37", "Ü\t\"", NULL, "", "stored=IBM-037"},

    {FB80, "", "d/.a.c.swp", NULL, "", ""},
    {FB80, "", "d/a.swp", NULL, "", FB80},
    {FB80, "* stored=500", "d/.git/HEAD", NULL, "", ""},
    {FB80, "", ".gitignore", NULL, "", FB80},
    {FB80, ".git/** stored=37", ".git/HEAD", NULL, "", FB80},
    {FB80, ".*.sw? stored=37", ".a.swo", NULL, "", FB80},
    {"detect", "", ".a.swp", NULL, EBCDIC_LINES, ""},
    {"", "", ".git/x", "stored=37", "", "stored=IBM-037"},

    {FB80, "* recfm=vb", "a", "stored=273", "", "stored=IBM-273"},
    {FB80, "", "a", "stored=65535", "", ""},
    {FB80, "", "a", "recfm=var", "", "recfm=var"},
    {"binary", "", "a", FB80 "\n", "", FB80},
    {"stored=500,swaplfnl,shown=819,notrim", "", "a", FB80, "",
     "stored=IBM-037,shown=ISO-8859-1,recfm=fb,lrecl=80,notrim"},
    {"detect", "", "a", "binary", EBCDIC_LINES, ""},

    {"detect", "", "a", NULL, EBCDIC_LINES, "stored=IBM-1047"},
    {"detect", "", "a", NULL, "Hello, world\n", ""},
    {"detect," FB80, "", "a", NULL, EBCDIC_LINES, "stored=IBM-037"},
    {"detect," FB80, "", "a", NULL, "", FB80},
    {"detect,newline=lf", "", "a", NULL, EBCDIC_LINES, "stored=IBM-1047,newline=nl"},
    {"detect", "* binary", "a", NULL, EBCDIC_LINES, ""},
    {"detect", "* recfm=vb,stored=37", "a", NULL, "ASCII\n", "stored=IBM-037,recfm=vb"},
    {"detect", "* recfm=vb", "a", NULL, "ASCII\n", "stored=IBM-1047,recfm=vb"},
    {"detect", "* stored=273", "a", NULL, EBCDIC_LINES, "stored=IBM-273"},
    {"detect", "* stored=273", "a", NULL, "PK\3\4 zipped", ""},
    {"detect", "* stored=273", "a", NULL, "\xD1\xC1\x15", "stored=IBM-273"},
    {"detect", "* stored=273,detect", "a", NULL, "\xD1\xC1\x15", ""},
    {"detect", "* stored=273,nodetect", "a", NULL, "ASCII\n", "stored=IBM-273"},
    {"detect", "* stored=819", "a", NULL, "caf\xE9\n", "stored=ISO-8859-1"},
    {"detect", "* lrecl=4", "a", NULL, "\xC1\xC2\x40\x40\xC3\xC4\x40\x40",
     "stored=IBM-1047,recfm=fb,lrecl=4"},
    {FB80, "in/** detect", "in/a", NULL, EBCDIC_LINES, "stored=IBM-037"},
    {"binary", "in/** detect", "in/a", NULL, EBCDIC_LINES, "stored=IBM-1047"},
};

static void layers_combine(void **state)
{
    (void)state;
    for (const struct example *each = examples; each < examples + COUNT_OF(examples); each++) {
        struct policy *policy = policy_of(each->options, each->rules);
        const struct format *format = decide(policy, each->path, each->tag, each->contents).format;
        if (strcmp(text_of(format), each->settings) != 0) {
            fail_msg("'%s' and '%s' gave '%s'", each->options, each->rules, text_of(format));
        }
        assert_ptr_equal(decide(policy, each->path, each->tag, each->contents).format, format);
        policy_destroy(policy);
    }
}

static void every_format_can_be_pinned_under_every_name(void **state)
{
    (void)state;
    for (const struct example *each = examples; each < examples + COUNT_OF(examples); each++) {
        struct policy *policy = policy_of(each->options, each->rules);
        const struct format *format = decide(policy, each->path, each->tag, each->contents).format;
        static const char *const paths[] = {"b", "b.x", "in/b", ".git/b"};
        for (size_t i = 0; i < COUNT_OF(paths); i++) {
            struct subject subject = subject_of(paths[i], NULL);
            char tag[TAG_SIZE];
            assert_int_equal(policy_pin(policy, &subject, format, tag, NULL), 0);
            assert_ptr_equal(decide(policy, paths[i], tag, "anything\n").format, format);
        }
        policy_destroy(policy);
    }
}

static void bad_rules_are_refused_with_their_line(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"", "# note\n\n*.a stord=37", ":3: unknown setting 'stord'"},
        {"", "*.a binary\r\n*.b", ":2: a rule is a pattern"},
        {"", "*.a # nothing", ":1: a rule is a pattern"},
        {"", "\"a b binary", ":1: the pattern's closing"},
        {"", "*.a recfm=fb", ":1: 'recfm=fb' needs the record length"},
        {FB80, "*.a recfm=fba", ":1: 'recfm=fb' needs the record length"},
        {"", "*.a lrecl=80", ":1: 'lrecl=80' needs a record format"},
        {"", "*.a binary,stored=37", ":1: 'binary' contradicts"},
        {"", "*.a table=absent", ":1: /proc/self/fd/absent: No such file"},
        {"stored=37", "*.a profile=p", ":1: 'profile="},
        {"", "*.a tags=off", ":1: 'tags' holds for a whole mount"},
        {"lrecl=80", "", "needs a record format"},
        {"swaplfnl", "", "needs a code set"},
        {"detect,stored=819", "", "EBCDIC text only"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct policy *policy = NULL;
        struct problem problem = {0};
        if (try_policy(cases[i][0], cases[i][1], &policy, &problem) == 0 ||
            !strstr(problem.text, cases[i][2])) {
            fail_msg("%s gave '%s'", cases[i][1], problem.text);
        }
        assert_null(policy);
    }
}

static void a_file_may_match_very_many_rules(void **state)
{
    (void)state;
    static char rules[1000 * 32];
    for (int i = 1, used = 0; i <= 1000; i++) {
        used += sprintf(rules + used, "%s recfm=fb,lrecl=%d\n", i < 1000 ? "*" : "b", i % 7 + 1);
    }
    struct policy *policy = policy_of("", rules);
    assert_string_equal(text_of(decide(policy, "a", NULL, "").format), "recfm=fb,lrecl=6");
    assert_string_equal(text_of(decide(policy, "b", NULL, "").format), "recfm=fb,lrecl=7");
    policy_destroy(policy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_combine),
        cmocka_unit_test(every_format_can_be_pinned_under_every_name),
        cmocka_unit_test(bad_rules_are_refused_with_their_line),
        cmocka_unit_test(a_file_may_match_very_many_rules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
