#include "namemap/spec.h"
#include "tests/support/unit.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef int convert_fn(const struct name_scheme *scheme, const char *text, struct name_buffer *out,
                       struct name_error *error);

static void check(convert_fn *convert, const struct name_scheme *scheme, const char *from,
                  const char *expected)
{
    char text[1024];
    struct name_buffer out = name_buffer_over(text, sizeof text);
    assert_int_equal(convert(scheme, from, &out, NULL), 0);
    assert_string_equal(text, expected);
}

static void check_both(const struct name_scheme *scheme, const char *path, const char *spec)
{
    check(spec_from_path, scheme, path, spec);
    check(spec_to_path, scheme, spec, path);
}

static void check_refused(convert_fn *convert, const struct name_scheme *scheme, const char *from,
                          size_t column, const char *cause)
{
    char text[1024];
    struct name_buffer out = name_buffer_over(text, sizeof text);
    struct name_error error;
    assert_int_equal(convert(scheme, from, &out, &error), -EINVAL);
    assert_int_equal(error.column, column);
    assert_non_null(strstr(error.cause, cause));
}

static void both_ways(void **state)
{
    (void)state;
    check_both(&scheme_ods2, "/dev/a/b/c.d", "DEV:[A.B]C.D;1");
    check_both(&scheme_ods2, "/dev/c.d;3", "DEV:[000000]C.D;3");
    check_both(&scheme_ods2, "/dev/000000/", "DEV:[000000.000000]");
    check_both(&scheme_ods2, "a/B.c/d", "[.A.$B$5N$C]D.;1");
    check_both(&scheme_ods2, "../../a/", "[--.A]");
    check_both(&scheme_ods2, "a/../-/x", "[.A.-.$5M]X.;1");
    check_both(&scheme_ods2, "./x", "[]X.;1");
    check_both(&scheme_ods2, "x", "X.;1");
    check_both(&scheme_ods2, "/", "[000000]");
    check_both(&scheme_ods5, "/Dka0/v1.2/a[1]:/x y", "Dka0:[v1^.2.a^[1^]^:]x^_y.;1");
    check_both(&scheme_plain, "/sys$login/a$b/login.com", "SYS$LOGIN:[A$B]LOGIN.COM;1");
}

static void other_spellings(void **state)
{
    (void)state;
    check(spec_to_path, &scheme_ods2, "[-.SOME.WHERE]THE.RAINBOW", "../some/where/the.rainbow");
    check(spec_to_path, &scheme_ods2, "dev:<000000.a>b.dir;1", "/dev/a/b");
    check(spec_to_path, &scheme_ods2, "DISK$1:[A.][B]C;-1", "/disk$1/a/b/c;-1");
    check(spec_to_path, &scheme_ods2, "[-.-]", "../../");
    check(spec_to_path, &scheme_ods2, "[A.B]C", "/a/b/c");
    check(spec_to_path, &scheme_ods2, "DEV:C", "/dev/c");
    check(spec_from_path, &scheme_ods2, "./a//./b/.", "[.A.B]");
    check(spec_from_path, &scheme_ods2, "..", "[-]");
    check(spec_from_path, &scheme_ods2, "/dev", "DEV:[000000]");
}

static void malformed(void **state)
{
    (void)state;
    check_refused(spec_to_path, &scheme_ods2, "D:[A.B", 3, "needs its ]");
    check_refused(spec_to_path, &scheme_ods2, "<A]", 3, "needs its >");
    check_refused(spec_to_path, &scheme_ods2, "[A..B]", 4, "missing");
    check_refused(spec_to_path, &scheme_ods2, "[A...]", 4, "wildcard");
    check_refused(spec_to_path, &scheme_ods2, "[A]*.C", 4, "wildcard");
    check_refused(spec_to_path, &scheme_ods2, "NODE::D:X", 5, "node");
    check_refused(spec_to_path, &scheme_ods2, "[A]B[C]", 5, "order");
    check_refused(spec_to_path, &scheme_ods2, "[A.B$]", 5, "no escape");
    check_refused(spec_to_path, &scheme_ods2, "[A]B.C;32768", 8, "32767");
    check_refused(spec_to_path, &scheme_ods2, "[.$5N$5N]X", 3, "cannot be");
    check_refused(spec_to_path, &scheme_ods2, "$5N$5N$5OSECRET.;1", 1, "cannot be");
    check_refused(spec_from_path, &scheme_ods2, "/dev/../x", 6, "above");
    check_refused(spec_from_path, &scheme_ods2, "a/b;40000", 5, "32767");
    check_refused(spec_from_path, &scheme_plain, "a/v1.2/x", 5, "no escape");
}

static void random_paths_round_trip(void **state)
{
    (void)state;
    static const char *const starts[] = {"", "../", "/dev/", "/A.b/", "../../"};
    static const char *const names[] = {"a",   "Bb",    "-",  "--",    "000000", "x.y.z", "[",  "^",
                                        "a:b", "x.dir", "é ", "\xFF>", "$",      "f;2",   "..."};
    uint64_t seed = 2;
    for (int i = 0; i < 20000; i++) {
        const struct name_scheme *scheme = i % 2 ? &scheme_ods2 : &scheme_ods5;
        char path[256];
        int length = sprintf(path, "%s", starts[random_below(&seed, 5)]);
        for (size_t count = 1 + random_below(&seed, 4); count > 0; count--) {
            length += sprintf(path + length, "%s/", names[random_below(&seed, 15)]);
        }
        path[length - (int)random_below(&seed, 2)] = '\0';
        char spec[1024];
        struct name_buffer out = name_buffer_over(spec, sizeof spec);
        assert_int_equal(spec_from_path(scheme, path, &out, NULL), 0);
        check(spec_to_path, scheme, spec, path);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_ways),
        cmocka_unit_test(other_spellings),
        cmocka_unit_test(malformed),
        cmocka_unit_test(random_paths_round_trip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
