#include "tests/support/unit.h"

#include "xlat/base/cleanup.h"
#include "xlat/policy/pattern.h"

#include <stdio.h>
#include <string.h>

static bool matches(const char *text, const char *name)
{
    struct pattern pattern;
    struct pattern_path path;
    assert_int_equal(pattern_init(&pattern, text, NULL), 0);
    assert_int_equal(pattern_path_init(&path, name), 0);
    bool result = pattern_matches(&pattern, &path);
    pattern_path_finish(&path);
    pattern_finish(&pattern);
    return result;
}

static void patterns_match_as_in_git(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        /* A pattern, a path that it matches, and one that it does not. */
        {"*.jcl", "a/b/JOB.JCL", "x.jcl/a"},
        {"README", "doc/readme", "readme.txt"},
        {"/readme", "README", "doc/readme"},
        {"./readme", "README", "doc/readme"},
        {"src/*.c", "SRC/a.c", "src/lib/a.c"},
        {"src/*.c", "src/.c", "old/src/a.c"},
        {"payroll/**", "payroll/a/b", "payroll"},
        {"payroll/", "old/payroll/a", "old/payroll"},
        {"/payroll/", "payroll/a/b", "old/payroll/a"},
        {"**/jcl/*", "jcl/a", "jcl/a/b"},
        {"a/**/b", "a/b", "a/xb"},
        {"a/**/b/c", "a/b/x/b/c", "a/b/x/c"},
        {"a**b", "x/axxb", "a/b"},
        {"?.[A-C]", "x.b", "x.d"},
        {"*.[!o]", "a.c", "a.O"},
        {"v[[:digit:]]", "V7", "vx"},
        {"[[:upper:]]1", "A1", "11"},
        {"a[*]\\?\\[", "a*?[", "ab?["},
        {"ÜBER*", "überweisung", "uberweisung"},
        {"\xFF*", "\xFFx", "\xFEx"},
        {"a\\;1", "a;1", "a"},
        {"*", "a/.b", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (!matches(cases[i][0], cases[i][1]) ||
            (cases[i][2] && matches(cases[i][0], cases[i][2]))) {
            fail_msg("%s", cases[i][0]);
        }
    }
}

static void patterns_that_cannot_match_are_refused(void **state)
{
    (void)state;
    static const char *const cases[] = {"",       "/",        "!*.c",    "../x",    "a[bc",
                                        "dir\\x", "dir\\*.c", "*.COM;1", "*.COM;*", "x\\"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct pattern pattern;
        assert_int_equal(pattern_init(&pattern, cases[i], NULL), -EINVAL);
    }
}

/* One letter stands for each part; `*` is any one part, and `#` is a `**`. */
static bool reference(const char *pattern, const char *path)
{
    if (*pattern == '#') {
        return *path &&
               (!pattern[1] || reference(pattern + 1, path) || reference(pattern, path + 1));
    }
    if (!*pattern || !*path) {
        return !*pattern && !*path;
    }
    return (*pattern == '*' || *pattern == *path) && reference(pattern + 1, path + 1);
}

static void make_parts(uint64_t *seed, const char *choices, char brief[8], char full[32])
{
    size_t count = 1 + random_below(seed, 6);
    for (size_t i = 0; i < count; i++) {
        brief[i] = choices[random_below(seed, strlen(choices))];
        full += brief[i] == '#' ? sprintf(full, "/**") : sprintf(full, "/%c", brief[i]);
    }
    brief[count] = '\0';
}

static void globstars_agree_with_a_recursive_matcher(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int round = 0; round < 20000; round++) {
        char brief[2][8];
        char full[2][32];
        make_parts(&seed, "ab*##", brief[0], full[0]);
        make_parts(&seed, "ab", brief[1], full[1]);
        assert_int_equal(matches(full[0], full[1] + 1), reference(brief[0], brief[1]));
    }
}

static void a_path_may_be_of_any_length(void **state)
{
    (void)state;
    static char path[5 * PATH_MAX];
    snprintf(path, sizeof path, "a/%0*d/B.JCL", 4 * PATH_MAX, 0);
    assert_true(matches("a/*/*.jcl", path));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(patterns_match_as_in_git),
        cmocka_unit_test(patterns_that_cannot_match_are_refused),
        cmocka_unit_test(globstars_agree_with_a_recursive_matcher),
        cmocka_unit_test(a_path_may_be_of_any_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
