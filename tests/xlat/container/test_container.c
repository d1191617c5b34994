/* What the commands cannot show quickly: the limit on members, and bytes that change under a
 * source. */
#include "tests/support/unit.h"
#include "xlat/container/container.h"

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

static void members_beyond_the_limit_are_refused(void **state)
{
    (void)state;
    struct workspace *workspace = workspace_create(sizeof TAPE);
    for (int i = 0; i < CONTAINER_MEMBERS_MAX - 2; i++) {
        assert_int_equal(workspace_count_member(workspace, NULL), 0);
    }
    struct container *container = open_tape(TAPE, workspace);
    const struct member *top = container_top(container);
    assert_string_equal(top->children->next->name, "0002");
    assert_null(top->children->next->next);
    assert_non_null(strstr(top->damage, "more than 1000000 members"));
    container_destroy(container);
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(members_beyond_the_limit_are_refused),
        cmocka_unit_test(a_block_that_has_changed_is_an_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
