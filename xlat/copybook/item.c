#include "xlat/copybook/item.h"

#include "xlat/base/suggest.h"

#include <string.h>

struct item_search {
    const struct qualified_name *name;
    const struct item *found;
    size_t count;
    struct suggestion nearest;
};

bool item_is_within(const struct item *item, const struct item *group)
{
    while (item && item != group) {
        item = item->parent;
    }
    return item != NULL;
}

static bool is_named(const struct item *item, const char *name)
{
    return item->name && strcmp(item->name, name) == 0;
}

static bool matches(const struct item *item, const struct qualified_name *name)
{
    if (!is_named(item, name->name)) {
        return false;
    }
    for (name = name->of; name && (item = item->parent);) {
        name = is_named(item, name->name) ? name->of : name;
    }
    return !name;
}

static void search_under(const struct item *item, struct item_search *search)
{
    if (matches(item, search->name)) {
        search->found = item;
        search->count++;
    } else if (search->nearest.typed && item->name) {
        suggestion_offer(&search->nearest, item->name);
    }
    for (const struct item *under = item->conditions; under; under = under->next) {
        search_under(under, search);
    }
    for (const struct item *under = item->first; under; under = under->next) {
        search_under(under, search);
    }
}

int item_find(const struct item *near, const struct qualified_name *name, const struct item **found,
              const struct tokens *at)
{
    struct item_search search = {.name = name};
    for (search_under(near, &search); search.count == 0 && near->parent;) {
        near = near->parent;
        search_under(near, &search);
    }
    *found = search.found;
    if (search.count > 1) {
        return tokens_fail(at, "%zu items are named %s; say which, as in %s OF %s", search.count,
                           name->name, name->name, item_name(search.found->parent));
    }
    if (search.count == 1) {
        return 0;
    }
    search.nearest.typed = name->name;
    search_under(near, &search);
    const char *best = name->of ? NULL : search.nearest.best;
    return tokens_fail(at, "the copybook has no %s%s%s%s", name->name,
                       name->of ? " in that group" : "", best ? "; the nearest name is " : "",
                       best ? best : "");
}

struct tokens item_place(const struct item *item, struct pool *pool, struct problem *problem)
{
    return (struct tokens){
        .pool = pool, .file = item->file, .line = item->line, .problem = problem};
}
