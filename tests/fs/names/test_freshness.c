/* The index follows changes behind the mount, without the directory being read each time. */
#include "tests/fs/names/rig.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static const struct naming_options KEEP_2 = {.versioning = true, .keep = 2};

static void changes_behind_are_seen_at_once(void **state)
{
    (void)state;
    for (int kind = 0; kind < 3; kind++) {
        fake = (struct system){.no_inotify = kind == 1, .is_remote = kind == 2};
        rig_start((struct naming_options){.direction = NAMES_UNIX}, "A.;1=1");
        for (int number = 2; number < 50; number++) {
            char entry[32];
            int start = snprintf(entry, sizeof entry, "A.;%d=", number);
            snprintf(entry + start, sizeof entry - (size_t)start, "%d", number);
            rig_store(entry);
            assert_string_equal(rig_read("a"), entry + start);
        }
        assert_int_equal(rename("A.;49", "B.;1"), 0);
        assert_string_equal(rig_read("a"), "48");
        assert_int_equal(rig_rename("b", "c"), 0);
        assert_string_equal(rig_read("c"), "49");
    }
}

static void own_changes_need_no_reading(void **state)
{
    (void)state;
    rig_start(KEEP_2, "");
    fake.directory_reads = 0;
    for (int i = 0; i < 1000; i++) {
        char name[32];
        snprintf(name, sizeof name, "F%d.TXT", i);
        assert_int_equal(rig_save(name, "1") | rig_save(name, "2"), 0);
        assert_string_equal(rig_read(name), "2");
    }
    assert_int_equal(fake.directory_reads, 1);
}

static void lost_events_lead_to_a_fresh_read(void **state)
{
    (void)state;
    rig_start(KEEP_2, "a;1=old .#t=t");
    assert_string_equal(rig_read("a"), "old");
    for (int i = 0; i < 5000; i++) {
        assert_int_equal(rename(".#t", ".#u"), 0);
        assert_int_equal(rename(".#u", ".#t"), 0);
    }
    rig_store("a;2=new");
    assert_string_equal(rig_read("a"), "new");
}

static void a_directory_made_again_starts_afresh(void **state)
{
    (void)state;
    rig_start(KEEP_2, "");
    for (int i = 0; i < 4; i++) {
        const char *stored = i % 2 ? "d/a;1" : "d/a;2";
        rig_store(i % 2 ? "d/ d/a;1=x" : "d/ d/a;2=x");
        struct directory dir = {.fd = open("d", O_PATH), .path = "d"};
        struct match match;
        assert_int_equal(naming_lookup(rig.naming, &dir, "a", &match), 0);
        assert_string_equal(match.stored, stored + 2);
        assert_int_equal(close(dir.fd), 0);
        assert_int_equal(unlink(stored), 0);
        assert_int_equal(rmdir("d"), 0);
    }
}

static void the_cache_lets_old_directories_go(void **state)
{
    (void)state;
    rig_start(KEEP_2, "a;1=old");
    assert_string_equal(rig_read("a"), "old");
    for (int i = 0; i < 2100; i++) {
        char name[32];
        snprintf(name, sizeof name, "%d", i);
        assert_int_equal(mkdir(name, 0755), 0);
        struct directory dir = {.fd = open(name, O_PATH), .path = name};
        struct match match;
        assert_int_equal(naming_lookup(rig.naming, &dir, "a", &match), -ENOENT);
        close(dir.fd);
    }
    fake.directory_reads = 0;
    assert_string_equal(rig_read("a"), "old");
    assert_int_equal(fake.directory_reads, 1);
}

static void direct_names_work_in_an_unreadable_directory(void **state)
{
    (void)state;
    fake.is_unreadable = true;
    rig_start((struct naming_options){.versioning = true}, "a=plain b;7=seven d/");
    assert_string_equal(rig_read("A.;1"), "plain");
    assert_string_equal(rig_read("B.;7"), "seven");
    assert_string_equal(rig_read("D.DIR;1"), "/");
    assert_int_equal(rig_save("a", "second"), 0);
    assert_int_equal(rig_save("a", "third"), 0);
    assert_int_equal(rig_save("a", "fourth"), 0);
    assert_string_equal(rig_stored(), "a;1=plain a;2=second a;3=third a=fourth b;7=seven d/");

    rig_start((struct naming_options){.direction = NAMES_UNIX}, "A.C;1=one B.C;7=seven D.DIR;1/");
    assert_string_equal(rig_read("a.c"), "one");
    assert_string_equal(rig_read("b.c;7"), "seven");
    assert_string_equal(rig_read("d"), "/");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG_TEST(changes_behind_are_seen_at_once),
        RIG_TEST(own_changes_need_no_reading),
        RIG_TEST(lost_events_lead_to_a_fresh_read),
        RIG_TEST(a_directory_made_again_starts_afresh),
        RIG_TEST(the_cache_lets_old_directories_go),
        RIG_TEST(direct_names_work_in_an_unreadable_directory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
