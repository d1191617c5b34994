#include "xlat/copybook/measure.h"

#include <sys/param.h>

struct measuring {
    struct pool *pool;
    struct problem *problem;
    size_t counters;
};

static int inherit(struct item *item, const struct tokens *at)
{
    const struct storage *group = &item->parent->storage;
    struct storage *own = &item->storage;
    if (own->usage == USAGE_UNSTATED) {
        own->usage = group->usage;
        item->usage = item->parent->usage;
    } else if (group->usage > USAGE_DISPLAY && own->usage != group->usage) {
        return tokens_fail(at, "%s is %s in a group that is %s", item_name(item), item->usage,
                           item->parent->usage);
    }
    if (!own->sign_stated && group->sign_stated) {
        own->sign_stated = own->sign_inherited = true;
        own->sign_leading = group->sign_leading;
        own->sign_separate = group->sign_separate;
    }
    own->synchronized |= group->synchronized;
    return 0;
}

static int describe(struct measuring *measuring, struct item *item)
{
    struct tokens at = item_place(item, measuring->pool, measuring->problem);
    int result = inherit(item, &at);
    if (result == 0 && !item->first) {
        result = picture_describe(&item->field, &item->storage, &at);
    }
    for (struct item *under = item->first; result == 0 && under; under = under->next) {
        result = describe(measuring, under);
    }
    return result;
}

/* The multiple at which an item has to start. IBM puts binary items of 8 bytes on 4. */
static size_t alignment(const struct item *item)
{
    while (item->first) {
        item = item->first;
    }
    const struct field *field = &item->field;
    if (!item->storage.synchronized || field_can_be_empty(field)) {
        return 1;
    }
    return field->type == FIELD_FLOAT ? field->size : MIN(field->size, 4);
}

static size_t greatest_alignment(const struct item *item)
{
    size_t greatest = item->first ? 1 : alignment(item);
    for (const struct item *under = item->first; under; under = under->next) {
        size_t found = greatest_alignment(under);
        greatest = MAX(greatest, found);
    }
    return greatest;
}

static size_t slack_for(size_t offset, size_t multiple)
{
    return (multiple - offset % multiple) % multiple;
}

static int find_counter(struct measuring *measuring, struct item *table, const struct tokens *at)
{
    if (++measuring->counters > MEASURE_COUNTERS_MAX) {
        return tokens_fail(at, "%d tables at most may have DEPENDING ON", MEASURE_COUNTERS_MAX);
    }
    int result = item_find(table->parent, table->depending, &table->counter, at);
    if (result < 0) {
        return result;
    }
    const struct item *counter = table->counter;
    const struct field *field = &counter->field;
    if (!field_is_number(field) || field->type == FIELD_FLOAT || field->scale != 0) {
        return tokens_fail(at, "the counter %s is no whole number", counter->name);
    }
    return counter->number < table->number
               ? 0
               : tokens_fail(at, "the counter %s has to come before its table", counter->name);
}

static int place(struct measuring *measuring, struct item *item, size_t offset)
{
    struct tokens at = item_place(item, measuring->pool, measuring->problem);
    size_t end = offset + item->field.size;
    item->offset = offset;
    item->varies = item->depending != NULL;
    for (struct item *under = item->first; under; under = under->next) {
        bool redefines = under->object != under;
        size_t start = redefines ? under->object->offset : end;
        under->slack = slack_for(start, alignment(under));
        if (redefines && under->slack > 0) {
            at = item_place(under, NULL, measuring->problem);
            return tokens_fail(&at, "%s is SYNC, but what it redefines is not on a boundary of %zu",
                               item_name(under), alignment(under));
        }
        int result = place(measuring, under, start + under->slack);
        if (result < 0) {
            return result;
        }
        end = MAX(end, under->offset + item_extent(under));
        item->varies |= under->varies;
    }
    item->slack_after =
        item->occurs && item->first ? slack_for(end - offset, greatest_alignment(item)) : 0;
    item->size = end - offset + item->slack_after;
    if (offset > COPYBOOK_RECORD_MAX ||
        item->size > (COPYBOOK_RECORD_MAX - offset) / MAX(item->occurs, 1)) {
        return tokens_fail(&at, "%s ends beyond the %d bytes that a record may have",
                           item_name(item), COPYBOOK_RECORD_MAX);
    }
    return item->depending ? find_counter(measuring, item, &at) : 0;
}

int measure_records(struct item *root, struct pool *pool, struct problem *problem)
{
    struct measuring measuring = {.pool = pool, .problem = problem};
    int result = 0;
    for (struct item *record = root->first; result == 0 && record; record = record->next) {
        result = describe(&measuring, record);
    }
    return result < 0 ? result : place(&measuring, root, 0);
}
