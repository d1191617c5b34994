#include "fs/node/chains.h"

#include "tests/support/unit.h"

#include <stdbool.h>

enum {
    MEMBERS = 3000
};

static struct member {
    struct chain_link link;
    bool is_in;
} members[MEMBERS];

/* Three members share each hash. */
static uint64_t hash_of(const struct chain_link *link)
{
    return (uint64_t)((const struct member *)link - members) / 3;
}

static bool is_found(const struct chains *chains, const struct member *member)
{
    const struct chain_link *link = chains_first(chains, hash_of(&member->link));
    while (link && link != &member->link) {
        link = link->next;
    }
    return link != NULL;
}

static void release(struct chain_link *link)
{
    assert_true(((struct member *)link)->is_in);
    ((struct member *)link)->is_in = false;
}

static void it_agrees_with_flags(void **state)
{
    (void)state;
    uint64_t seed = 3;
    struct chains chains;
    assert_int_equal(chains_init(&chains, hash_of), 0);
    for (int step = 0; step < 10 * MEMBERS; step++) {
        struct member *member = &members[random_below(&seed, MEMBERS)];
        assert_int_equal(is_found(&chains, member), member->is_in);
        (member->is_in ? chains_remove : chains_add)(&chains, &member->link);
        member->is_in = !member->is_in;
    }
    assert_in_range(chains.count, MEMBERS / 3, (size_t)1 << chains.bits);
    chains_finish(&chains, release);
    for (size_t i = 0; i < MEMBERS; i++) {
        assert_false(members[i].is_in);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_flags),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
