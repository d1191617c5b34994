/* How the end of the connection is told from its failure. This file stands in for libfuse. */
#include "fs/loop/device.h"

#include "tests/support/unit.h"

#include <errno.h>

static int received;

int fuse_session_receive_buf(struct fuse_session *se, struct fuse_buf *buf)
{
    (void)se;
    (void)buf;
    return received;
}

static int error_after(int result)
{
    struct receiver receiver = {0};
    received = result;
    assert_int_equal(receiver_take(&receiver), ARRIVAL_END);
    return receiver.error;
}

static void an_unmount_is_no_failure(void **state)
{
    (void)state;
    assert_int_equal(error_after(0), 0);
    assert_int_equal(error_after(-ECONNABORTED), 0);
    assert_int_equal(error_after(-EIO), EIO);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unmount_is_no_failure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
