/* What the commands cannot show quickly: the limit on members, and bytes that change. */
#include "tests/support/memo.h"
#include "tests/support/unit.h"
#include "xlat/container/container_memo.h"
#include "xlat/container/reader.h"

#include <errno.h>
#include <string.h>

/* An unlabelled tape with three files of one block each. */
#define FILE_OF(letter) "\1\0\0\0\xA0\0" letter "\0\0\1\0\x40\0"
#define TAPE FILE_OF("x") FILE_OF("y") FILE_OF("z")

static struct container *open_tape(const char *bytes, struct workspace *workspace)
{
    struct source source = source_of_memory(bytes, sizeof TAPE - 1);
    const struct container_type *type = NULL;
    struct container *container = NULL;
    struct problem problem;
    assert_int_equal(container_recognize(&source, &type, &problem), 0);
    assert_string_equal(container_type_name(type), "tape");
    assert_int_equal(container_create(type, &source, workspace, &container, &problem), 0);
    return container;
}

static struct workspace *workspace_with_room(int members)
{
    struct workspace *workspace = workspace_create(sizeof TAPE);
    for (int i = 0; i < CONTAINER_MEMBERS_MAX - members; i++) {
        assert_int_equal(workspace_count_member(workspace, NULL), 0);
    }
    return workspace;
}

static void members_beyond_the_limit_are_refused(void **state)
{
    (void)state;
    struct workspace *workspace = workspace_with_room(2);
    struct container *container = open_tape(TAPE, workspace);
    const struct member *top = container_top(container);
    assert_string_equal(top->children->next->name, "0002");
    assert_null(top->children->next->next);
    assert_non_null(strstr(top->damage, "more than 1000000 members"));

    struct buffer kept = {0};
    struct memo memo = memo_of_buffer(&kept);
    container_keep(container, &memo);
    assert_int_equal(kept.size, 0);
    container_destroy(container);
    workspace_destroy(workspace);
}

static void the_members_of_an_outline_count_once(void **state)
{
    (void)state;
    /* A TERSE file of F 2, with the codes for "AB" and for the end. */
    static const char terse[] = "\2\0\0\2\x0C\0\0\2\0\0\0\0\x04\x20\x43\0\0";
    struct source source = source_of_memory(terse, sizeof terse - 1);
    struct buffer kept = {0};
    struct memo memo = memo_of_buffer(&kept);
    struct workspace *workspace = workspace_with_room(2);
    struct container *first = NULL;
    assert_int_equal(container_create(&container_terse, &source, workspace, &first, NULL), 0);
    container_keep(first, &memo);
    struct container *second = container_recall(&container_terse, &source, workspace, &memo);
    assert_true(container_is_outline(second));

    struct source data;
    char record[3];
    assert_int_equal(container_open_member(second, container_top(second)->children, &data, NULL),
                     0);
    assert_int_equal(source_read(&data, record, sizeof record, 0, NULL), 2);
    assert_memory_equal(record, "AB", 2);
    buffer_finish(&kept);
    container_destroy(second);
    container_destroy(first);
    workspace_destroy(workspace);
}

static void a_block_that_has_changed_is_an_error(void **state)
{
    (void)state;
    char bytes[] = TAPE;
    struct workspace *workspace = workspace_create(sizeof bytes);
    struct container *container = open_tape(bytes, workspace);
    struct source source;
    struct problem problem;
    char record[5];
    assert_int_equal(
        container_open_member(container, container_top(container)->children, &source, &problem), 0);
    assert_int_equal(source_read(&source, record, sizeof record, 0, &problem), sizeof record);
    assert_memory_equal(record, "\0\5\0\0x", sizeof record);
    bytes[0] = 9;
    assert_int_equal(source_read(&source, record, sizeof record, 0, &problem), -EIO);
    assert_non_null(strstr(problem.text, "has changed"));
    container_destroy(container);
    workspace_destroy(workspace);
}

/* The second one's spans are likely to get the addresses that the first one's had. */
static void a_container_never_gets_the_bytes_of_one_before_it(void **state)
{
    (void)state;
    char bytes[] = TAPE;
    struct workspace *workspace = workspace_create(sizeof bytes);
    for (int letter = 'a'; letter <= 'z'; letter++) {
        bytes[6] = (char)letter;
        struct container *container = open_tape(bytes, workspace);
        const struct member *first = container_top(container)->children;
        struct source source;
        char found = 0;
        assert_int_equal(container_open_member(container, first, &source, NULL), 0);
        assert_int_equal(source_read(&source, &found, 1, 4, NULL), 1);
        assert_int_equal(found, letter);
        container_destroy(container);
    }
    workspace_destroy(workspace);
}

/* One empty entry from VMS, named A. Its attributes would be in its own header's one field. */
static const char zip[] = "PK\3\4\x0A\0\0\0\0\0\0\0\x21\0\0\0\0\0\0\0\0\0\0\0\0\0\1\0\4\0Axx\0\0"
                          "PK\1\2\x0A\2\x0A\0\0\0\0\0\0\0\x21\0\0\0\0\0\0\0\0\0\0\0\0\0\1\0"
                          "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0A"
                          "PK\5\6\0\0\0\0\1\0\1\0\x2F\0\0\0\x23\0\0\0\0\0";

/* Fails the read that its context counts down to. */
static int read_flaky(const struct source *source, void *buffer, size_t size, uint64_t offset,
                      struct problem *problem)
{
    memcpy(buffer, zip + offset, size);
    return --*(int *)source->context == 0 ? problem_set(problem, EIO, "a bad sector") : 0;
}

static void no_failed_read_of_a_zip_file_is_passed_over(void **state)
{
    (void)state;
    for (int failing = 1, left = 0; left <= 0; failing++) {
        left = failing;
        struct source source = {read_flaky, .context = &left, .size = sizeof zip - 1};
        struct workspace *workspace = workspace_create(source.size);
        struct container *container = NULL;
        int result = container_create(&container_zip, &source, workspace, &container, NULL);
        assert_int_equal(result, left > 0 ? 0 : -EIO);
        assert_true(result < 0 || !container_top(container)->damage);
        container_destroy(container);
        workspace_destroy(workspace);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(members_beyond_the_limit_are_refused),
        cmocka_unit_test(the_members_of_an_outline_count_once),
        cmocka_unit_test(a_block_that_has_changed_is_an_error),
        cmocka_unit_test(a_container_never_gets_the_bytes_of_one_before_it),
        cmocka_unit_test(no_failed_read_of_a_zip_file_is_passed_over),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
