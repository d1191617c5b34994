/* What names mean, and how they are listed, in each direction. */
#include "tests/fs/names/rig.h"

#include <stdio.h>
#include <string.h>

#define LONG "aaaaaaaaaabbbbbbbbbbccccccccccdddddddddd"
#define LONG_SHOWN "AAAAAAAAAABBBBBBBBBBCCCCCCCCCCDDDDDDDDDD"

static const struct naming_options VMS = {NAMES_VMS, NAMES_ODS2, false, false, 0};
static const struct naming_options UNIX = {NAMES_UNIX, NAMES_ODS2, false, false, 0};

static void names_work_as_typed(void **state)
{
    (void)state;
    rig_start(VMS, "notes.txt=n README=upper readme=lower Makefile=m y.tab.c=y src/ x=x .#t=t");
    assert_string_equal(rig_shown(), "$M$AKEFILE.;1=m $README.;1=upper NOTES.TXT;1=n "
                                     "README.;1=lower SRC.DIR;1/ X.;1=x Y.TAB$5NC;1=y");
    static const char *const rows[][2] = {
        {"notes.txt", "n"},  {"Notes.Txt;1", "n"}, {"NOTES.TXT;", "n"}, {"README", "lower"},
        {"Makefile", "m"},   {"y.tab.c", "y"},     {"y.tab.c;1", "y"},  {"src", "/"},
        {"src.dir", "/"},    {"SRC.", "/"},        {"SRC.DIR;2", ""},   {"X.DIR;1", ""},
        {"Makefile;1", "m"}, {".#t", ""},          {".$5CT", ""},       {"NOTES.TXT;2", ""},
    };
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        assert_string_equal(rig_read(rows[i][0]), rows[i][1]);
    }
}

static void new_names_are_decoded_if_they_parse(void **state)
{
    (void)state;
    rig_start(VMS, "x=x");
    assert_int_equal(rig_create("$NEW.TXT;1", "a"), 0);
    assert_int_equal(rig_create(".NOTES.TXT;1.swp", "b"), 0);
    assert_int_equal(rig_create("x.dir", "c"), 0);
    assert_int_equal(rig_create("A$7B1.;1", "d"), 0);
    assert_int_equal(rig_mkdir("SUB.DIR;1"), 0);
    assert_int_equal(rig_mkdir("V1.2"), 0);
    assert_int_equal(rig_mkdir("D.DIR;2"), -EINVAL);
    assert_int_equal(rig_create("X.;1", "e"), -EEXIST);
    assert_int_equal(rig_create(".#mine", "e"), -EPERM);
    assert_string_equal(rig_stored(),
                        ".NOTES.TXT;1.swp=b NEW.TXT=a a;1;1=d sub/ v1.2/ x.dir=c x=x");
    rig_check_hooks();
}

static void no_name_leaves_the_directory(void **state)
{
    (void)state;
    rig_start(VMS, "d/ d/secret=s");
    static const char *const names[] = {"D$5OSECRET.;1", "$5N$5N",  "$5N.;1",           ".;1",
                                        "D$6AX",         "D$5O.;1", "D$5OSECRET.;40000"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        assert_string_equal(rig_read(names[i]), "");
        assert_int_equal(rig_create(names[i], "x"), -EINVAL);
    }
    assert_string_equal(rig_read("$5N$5N.DIR;1"), "");
    assert_int_equal(rig_mkdir("$5N$5N.DIR;1"), -EINVAL);
    assert_string_equal(rig_stored(), "d/");
}

static void overlong_names_are_hidden_but_reachable(void **state)
{
    (void)state;
    rig_start(VMS, LONG "=lower " LONG_SHOWN "=upper v;32768=high ok=ok");
    assert_string_equal(rig_shown(), "OK.;1=ok");
    assert_string_equal(rig_shown(), "OK.;1=ok");
    assert_int_equal(rig.log_lines, 1);
    assert_non_null(strstr(rig.last_log, "3 names"));
    assert_string_equal(rig_read(LONG), "lower");
    assert_string_equal(rig_read(LONG_SHOWN), "upper");
    assert_string_equal(rig_read("v;32768"), "high");

    rig_start((struct naming_options){.show_overlong = true},
              LONG "=lower " LONG_SHOWN "=upper v;32767=a v;32768=b v=c");
    assert_string_equal(rig_shown(), "$" LONG_SHOWN ".;1=upper " LONG_SHOWN
                                     ".;1=lower V.;32767=a V.;32768=b v=c");
}

static void ods5_ignores_case_but_prefers_it(void **state)
{
    (void)state;
    rig_start((struct naming_options){.scheme = NAMES_ODS5}, "Read.Me=a read.me=b Ärger;2=c Src/");
    assert_string_equal(rig_shown(), "Read.Me;1=a Src.DIR;1/ read.me;1=b Ärger.;2=c");
    assert_string_equal(rig_read("read.me"), "b");
    assert_string_equal(rig_read("äRGER"), "c");
    assert_string_equal(rig_read("SRC.dir"), "/");
    assert_int_equal(rig_create("ÄRGER.;3", "d"), 0);
    assert_string_equal(rig_read("Ärger"), "d");
}

static void untidy_vms_trees_list_each_entry_once(void **state)
{
    (void)state;
    rig_start(UNIX, "LOGIN.COM;3=new LOGIN.COM;2=old SRC.DIR;1/ LIB/ X$8Q.C;1=x low.txt=l "
                    "a.txt;1=1 A.TXT;1=2 A.TXT=3 SRC.;1=s F.DIR;1=f B$7B2.;1=b");
    assert_string_equal(rig_shown(), "A.TXT;1=2 SRC.;1=s X$8Q.C;1=x a.txt;1=1 a.txt=3 b;2;1=b "
                                     "f.dir=f lib/ login.com;2=old login.com=new low.txt=l src/");
    assert_string_equal(rig_read("login.com;3"), "new");
    assert_string_equal(rig_read("LOGIN.COM"), "");
    assert_int_equal(rig_remove("a.txt;1"), 0);
    assert_int_equal(rig_remove("A.TXT;1"), 0);
}

static void unix_names_are_stored_as_vms_names(void **state)
{
    (void)state;
    rig_start(UNIX, "");
    assert_int_equal(rig_create("Makefile", "m") | rig_create("a.c;4", "a") | rig_mkdir("v1.2"), 0);
    assert_string_equal(rig_stored(), "$M$AKEFILE.;1=m A.C;4=a V1$5N2.DIR;1/");

    rig_start((struct naming_options){NAMES_UNIX, NAMES_PLAIN, false, false, 0}, "SYS$A.COM;1=s");
    assert_int_equal(rig_create("Makefile", "m"), 0);
    assert_string_equal(rig_read("Makefile"), "m");
    assert_string_equal(rig_shown(), "makefile=m sys$a.com=s");
}

static void random_directories_list_each_entry_once(void **state)
{
    (void)state;
    static const char *const pieces[] = {"a",  "A",    "$", "$A",   ".", ";1",
                                         ";2", ".DIR", "^", "$7B1", ";0"};
    uint64_t seed = 3;
    for (unsigned round = 0; round < 40; round++) {
        unsigned kind = round % 5;
        rig_start(
            (struct naming_options){kind < 3 ? NAMES_UNIX : NAMES_VMS, kind % 3, true, false, 0},
            "");
        size_t count = 0;
        for (int i = 0; i < 150; i++) {
            char entry[64];
            char *end = entry;
            for (size_t n = 1 + random_below(&seed, 4); n > 0; n--) {
                end = stpcpy(end, pieces[random_below(&seed, 11)]);
            }
            struct stat st;
            if (lstat(entry, &st) < 0) {
                stpcpy(end, random_below(&seed, 5) ? "=x" : "/");
                rig_store(entry);
                count++;
            }
        }
        for (const char *row = rig_shown(); row; row = strchr(row + 1, ' ')) {
            count--;
        }
        assert_int_equal(count, 0);
    }
}

static void check_target(const char *stored, const char *typed, const char *shown)
{
    char result[PATH_MAX];
    assert_int_equal(naming_show_target(rig.naming, &rig.dir, stored, result), 0);
    assert_string_equal(result, shown);
    assert_int_equal(naming_store_target(rig.naming, &rig.dir, typed, result), 0);
    assert_string_equal(result, stored);
}

static void link_targets_resolve_on_both_sides(void **state)
{
    (void)state;
    rig_start(VMS, "Src/ Src/a.c;1=1 Src/a.c=2 l->Src loop->loop");
    check_target("Src/a.c", "Src/A.C", "$S$RC.DIR;1/A.C;2");
    check_target("./l/../l/a.c;1", "./L/../l/A.C;-1", "./L.;1/../L.;1/A.C;1");
    check_target("gone/New", "GONE.DIR;1/$N$EW.;1", "gone/$N$EW.");
    check_target("../Src/X", "../Src/X", "../Src/X");
    check_target("/etc/X", "/etc/X", "/etc/X");
    check_target("loop/x", "LOOP/X", "LOOP.;1/x");

    rig_start(UNIX, "SRC.DIR;1/ SRC.DIR;1/A.C;1=1 SRC.DIR;1/A.C;2=2");
    check_target("SRC.DIR;1/A.C;2", "src/a.c", "src/a.c");
    check_target("SRC.DIR;1/A.C;1", "src/a.c;1", "src/a.c;1");
    check_target("NO.DIR;1/B.;1", "no/b", "no/b");
}

static void leftovers_do_not_keep_a_directory(void **state)
{
    (void)state;
    rig_start(VMS, "a/ a/.#leftover=x b/ b/.#busy=x c/ c/.#leftover=x d/");
    assert_int_equal(rig_remove("A.DIR;1"), 0);
    assert_int_equal(rig_remove("B.DIR;1"), -ENOTEMPTY);
    assert_int_equal(rig_rename("d", "c"), 0);
    assert_string_equal(rig_stored(), "b/ c/");
    rig_check_hooks();
}

static void asis_has_no_versions(void **state)
{
    (void)state;
    rig_start((struct naming_options){.direction = NAMES_ASIS}, "a;1=1 a==a;1 B=b d/");
    assert_string_equal(rig_shown(), "B=b a;1=1 a=1 d/");
    assert_int_equal(rig_rename("B", "d"), -EISDIR);
    assert_int_equal(
        naming_rename(rig.naming, &rig.dir, "B", &rig.dir, "a", NULL, RENAME_NOREPLACE), -EEXIST);
    assert_int_equal(naming_rename(rig.naming, &rig.dir, "B", &rig.dir, "d", NULL, RENAME_EXCHANGE),
                     0);
    assert_int_equal(rig_save("a", "2"), 0);
    assert_string_equal(rig_shown(), "B/ a;1=1 a=2 d=b");
    rig_check_hooks();
}

static void bare_names_for_rules(void **state)
{
    (void)state;
    char bare[NAME_SIZE];
    char unix_name[NAME_SIZE];
    rig_start(UNIX, "");
    naming_bare_names(rig.naming, "V1$5N2.DIR;1", true, bare, unix_name);
    assert_string_equal(bare, "V1$5N2");
    assert_string_equal(unix_name, "v1.2");
    rig_start(VMS, "");
    naming_bare_names(rig.naming, "Job.jcl;12", false, bare, unix_name);
    assert_string_equal(bare, "Job.jcl");
    assert_string_equal(unix_name, "Job.jcl");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(names_work_as_typed),
        RIG_TEST(new_names_are_decoded_if_they_parse),
        RIG_TEST(no_name_leaves_the_directory),
        RIG_TEST(overlong_names_are_hidden_but_reachable),
        RIG_TEST(ods5_ignores_case_but_prefers_it),
        RIG_TEST(untidy_vms_trees_list_each_entry_once),
        RIG_TEST(unix_names_are_stored_as_vms_names),
        RIG_TEST(random_directories_list_each_entry_once),
        RIG_TEST(link_targets_resolve_on_both_sides),
        RIG_TEST(leftovers_do_not_keep_a_directory),
        RIG_TEST(asis_has_no_versions),
        RIG_TEST(bare_names_for_rules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
