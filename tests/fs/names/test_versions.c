#include "tests/fs/names/rig.h"

#include <string.h>

static const struct naming_options VMS = {.direction = NAMES_VMS};
static const struct naming_options KEEP_2 = {.versioning = true, .keep = 2};

static void removing_renumbers_nothing(void **state)
{
    (void)state;
    rig_start(VMS, "a.c;2=two a.c;9=nine a.c=ten");
    assert_string_equal(rig_shown(), "A.C;10=ten A.C;2=two A.C;9=nine");
    assert_string_equal(rig_read("A.C;0"), "ten");
    assert_string_equal(rig_read("A.C;-1"), "nine");
    assert_string_equal(rig_read("A.C;-2"), "two");
    assert_string_equal(rig_read("A.C;-3"), "");
    assert_string_equal(rig_read("A.C;-0"), "two");
    assert_int_equal(rig_remove("A.C;9"), 0);
    assert_string_equal(rig_shown(), "A.C;10=ten A.C;2=two");
    assert_int_equal(rig_remove("A.C;10"), 0);
    assert_string_equal(rig_stored(), "a.c;2=two a.c=two");
    assert_string_equal(rig_shown(), "A.C;2=two");
}

static void a_twin_is_one_entry(void **state)
{
    (void)state;
    rig_start(VMS, "a;3=old a==a;3 other==a;3");
    struct match match;
    assert_int_equal(naming_lookup(rig.naming, &rig.dir, "a", &match), 0);
    assert_int_equal(naming_link_count(rig.naming, &rig.dir, match.stored, &match.st), 2);
    assert_int_equal(rig_save("a", "new"), 0);
    assert_string_equal(rig_stored(), "a;3=new a=new other=old");
    assert_string_equal(rig_shown(), "A.;3=new OTHER.;1=old");
    rig_store("a;5=landed");
    assert_string_equal(rig_shown(), "A.;3=new A.;5=landed OTHER.;1=old");
    assert_string_equal(rig_read("a"), "landed");
}

static void the_highest_version_is_an_error(void **state)
{
    (void)state;
    rig_start(KEEP_2, "a;1=first a;32767=last new=new");
    assert_int_equal(naming_check_next_version(rig.naming, &rig.dir, "a;32767"), -EOVERFLOW);
    assert_int_equal(naming_check_next_version(rig.naming, &rig.dir, "new"), 0);
    assert_int_equal(rig_save("a", "x"), -EOVERFLOW);
    assert_int_equal(rig_rename("new", "a"), -EOVERFLOW);
    assert_int_equal(rig_create("B.;32768", "x"), -EOVERFLOW);

    assert_string_equal(rig_shown(), "A.;1=first A.;32767=last NEW.;1=new");
}

static void a_slot_keeps_spelling_and_version(void **state)
{
    (void)state;
    rig_start(VMS, "a;2=old a;9=newest Makefile=m");
    rig_vim("a", "saved", VIM_DONE);
    rig_vim("Makefile", "made", VIM_DONE);
    rig_vim("a", "", VIM_REFUSED);

    assert_string_equal(rig_shown(), "$M$AKEFILE.;1=made A.;2=old A.;9=saved");

    rig_start((struct naming_options){.direction = NAMES_UNIX}, "low.txt=l X$8Q.C;3=x");
    rig_vim("low.txt", "saved", VIM_DONE);
    rig_vim("X$8Q.C;3", "too", VIM_DONE);
    assert_string_equal(rig_stored(), "X$8Q.C;3=too low.txt=saved");
}

static void a_name_with_no_room_for_a_version_loses_nothing(void **state)
{
    (void)state;
    char name[NAME_SIZE] = {0};
    memset(name, 'n', NAME_MAX);
    rig_start(KEEP_2, "");
    assert_int_equal(rig_save(name, "first"), 0);
    assert_int_equal(rig_save(name, "second"), -ENAMETOOLONG);
    assert_string_equal(rig_read(name), "first");
}

static int change(int which)
{
    switch (which) {
    case 0:
        return rig_save("a", "x");
    case 1:
        return rig_save("b;5", "x");
    case 2:
        return rig_remove("b");
    case 3:
        return rig_remove("a;2");
    case 4:
        return rig_rename("b", "a;2");
    default:
        return rig_rename("a;2", "a;7");
    }
}

static void a_failed_step_changes_no_version(void **state)
{
    (void)state;
    static const char before[] = "A.;2=2 A.;3=3 B.;4=4 B.;5=5";
    static const char *const after[] = {
        "A.;2=2 A.;3=3 A.;4=x B.;4=4 B.;5=5",
        "A.;2=2 A.;3=3 B.;4=4 B.;5=x",
        "A.;2=2 A.;3=3 B.;4=4",
        "A.;3=3 B.;4=4 B.;5=5",
        "A.;2=5 A.;3=3 B.;4=4",
        "A.;3=3 A.;7=2 B.;4=4 B.;5=5",
    };
    for (int i = 0; i < 6 * 6 * 2; i++) {
        fake.no_links = i >= 6 * 6;
        rig_start((struct naming_options){.versioning = true}, "a;2=2 a=3 b;4=4 b;5=5 b==b;5");
        fake.fail_at = 1 + i / 6 % 6;
        int status = change(i % 6);
        fake.fail_at = 0;
        assert_true(status == 0 || status == -EACCES);
        assert_string_equal(rig_shown(), status == 0 ? after[i % 6] : before);
        rig_check_hooks();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(removing_renumbers_nothing),
        RIG_TEST(a_twin_is_one_entry),
        RIG_TEST(the_highest_version_is_an_error),

        RIG_TEST(a_slot_keeps_spelling_and_version),
        RIG_TEST(a_name_with_no_room_for_a_version_loses_nothing),
        RIG_TEST(a_failed_step_changes_no_version),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
