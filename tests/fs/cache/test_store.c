/* The store stays within its size, and keeps what was put last. */
#include "tests/support/unit.h"

#include "fs/cache/store.h"
#include "xlat/base/cleanup.h"

#include <stdio.h>
#include <string.h>

enum {
    SIZE_MAX_OF_STORE = 256 * 1024,
    VALUE_SIZE = 3000,
    VALUES = 500
};

static int put(struct store *store, int64_t id, size_t size)
{
    static uint8_t value[SIZE_MAX_OF_STORE];
    memset(value, (uint8_t)id, size);
    CLEANUP(buffer_finish) struct buffer batch = {0};
    assert_int_equal(store_batch_add(&batch, id, value, size), 0);
    return store_put(store, &batch);
}

static bool has(struct store *store, int64_t id)
{
    CLEANUP(buffer_finish) struct buffer value = {0};
    int result = store_get(store, id, 0, &value, &(bool){false});
    assert_in_range(result, 0, 1);
    assert_true(!result || (value.size == VALUE_SIZE && value.data[VALUE_SIZE - 1] == (uint8_t)id));
    return result;
}

static void it_is_bounded(void **state)
{
    (void)state;
    char folder[] = "/tmp/xlatfs-store-XXXXXX";
    struct store store = {mkdtemp(folder), .size_max = SIZE_MAX_OF_STORE};
    char path[sizeof folder + sizeof STORE_NAME];
    snprintf(path, sizeof path, "%s/" STORE_NAME, folder);
    for (int64_t id = 1; id <= VALUES; id++) {
        assert_int_equal(put(&store, id, VALUE_SIZE), 0);
        struct stat st;
        assert_int_equal(stat(path, &st), 0);
        assert_in_range(st.st_size, 1, SIZE_MAX_OF_STORE);
        assert_true(has(&store, id) && has(&store, id > 10 ? id - 10 : 1));
    }
    assert_false(has(&store, 1));

    assert_true(put(&store, 0, SIZE_MAX_OF_STORE) < 0);
    assert_true(has(&store, VALUES));
    assert_int_equal(put(&store, VALUES, 0), 0);
    assert_false(has(&store, VALUES));
    store_close(&store);
    assert_int_equal(unlink(path), 0);
    assert_int_equal(rmdir(folder), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
