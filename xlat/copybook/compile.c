#include "xlat/copybook/compile.h"

#include "xlat/copybook/bcd.h"
#include "xlat/copybook/naming.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

enum {
    VALUES_SIZE_MAX = 64 * 1024 * 1024
};

/* What the compiler knows of an item. An anchor is 0 while the walk cannot have passed it. */
struct item_notes {
    size_t anchor_inside; /* at the start of a table's occurrence */
    size_t anchor_after;  /* after an item of varying size */
    size_t alternative;   /* the number of its operation */
    bool selected;        /* a selector names it */
    bool choice;          /* a selector names it or one that redefines it */
};

struct compiler {
    struct row_layout *layout;
    const struct row_layout_setup *setup;
    struct item_notes *notes;
    size_t budget;
    size_t lead; /* the bytes before the copybook's first */
    bool slides;
    struct problem *problem;
};

static struct tokens place_of(const struct compiler *compiler, const struct item *item)
{
    return item_place(item, &compiler->layout->pool, compiler->problem);
}

/* There is room for all that the items can need. */
static struct operation *add(struct compiler *compiler, enum operation_kind kind,
                             const struct item *item)
{
    struct row_layout *layout = compiler->layout;
    struct operation *operation = &layout->operations[layout->count++];
    *operation = (struct operation){.kind = kind,
                                    .item = item,
                                    .end = layout->count,
                                    .cell = layout->cells,
                                    .cells = kind < OPERATION_GROUP};
    layout->cells += operation->cells;
    return operation;
}

static void close_operation(struct compiler *compiler, struct operation *operation)
{
    operation->end = compiler->layout->count;
    operation->cells = compiler->layout->cells - operation->cell;
}

static int add_spare(struct compiler *compiler, enum operation_kind kind, const struct item *item,
                     const char *suffix, size_t size)
{
    if (size == 0) {
        return 0;
    }
    struct operation *operation = add(compiler, kind, item);
    operation->field.size = size;
    operation->optional = operation->spare = true;
    operation->key = operation->column =
        pool_print(&compiler->layout->pool, "%s#%s", item->parent ? item_name(item) : "", suffix);
    struct tokens at = place_of(compiler, item);
    return operation->key ? 0 : tokens_no_memory(&at);
}

static size_t add_anchor(struct compiler *compiler, const struct item *item)
{
    return add(compiler, OPERATION_ANCHOR, item)->anchor = compiler->layout->anchors++;
}

/* The alternative that an item lies in, or else the root. */
static const struct item *branch_of(const struct item *item)
{
    while (item->parent && !item_is_alternative(item)) {
        item = item->parent;
    }
    return item;
}

/*
 * Finds `item` from the last place before it that the walk is sure to have passed when it comes to
 * `user`: the end of something whose size varies, the start of an occurrence, or of the record.
 */
static int locate(const struct compiler *compiler, const struct item *item, const struct item *user,
                  struct item_locator *locator, const struct tokens *at)
{
    *locator = (struct item_locator){0, compiler->lead + item->offset};
    bool found = false;
    for (const struct item *inner = item; inner->parent; inner = inner->parent) {
        if (inner->occurs && (inner == user || !item_is_within(user, inner))) {
            return tokens_fail(at, "%s is in a table that %s is not in", item_name(item),
                               item_name(user));
        }
        if (inner->occurs && !found) {
            found = true;
            *locator = (struct item_locator){compiler->notes[inner->number].anchor_inside,
                                             item->offset - inner->offset};
        }
        const struct item *varying = NULL;
        for (const struct item *before = inner->parent->first; before != inner->object;
             before = before->next) {
            varying = before->varies && compiler->slides ? before : varying;
        }
        if (varying && !found) {
            found = true;
            *locator = (struct item_locator){compiler->notes[varying->number].anchor_after,
                                             item->offset - varying->offset - item_extent(varying)};
            if (!locator->anchor || !item_is_within(user, branch_of(varying))) {
                return tokens_fail(at,
                                   "%s cannot be found in time, since %s before it varies in size",
                                   item_name(item), item_name(varying));
            }
        }
    }
    return 0;
}

static int add_items(struct compiler *compiler, const struct item *group, bool last);

/* One occurrence. It is `last` if nothing can follow it in the record. */
static int add_occurrence(struct compiler *compiler, const struct item *item, const char *key,
                          bool last)
{
    struct operation *operation =
        add(compiler, item->first ? OPERATION_GROUP : OPERATION_FIELD, item);
    operation->key = key;
    if (!item->first) {
        operation->field = item->field;
        operation->quick = bcd_suits(&item->field);
        operation->optional = !item->name;
        operation->column = item_name(item);
        return 0;
    }
    int result = add_items(compiler, item, last);
    if (result == 0) {
        result = add_spare(compiler, OPERATION_FIELD, item, "SLACK", item->slack_after);
    }
    close_operation(compiler, operation);
    return result;
}

static int add_table(struct compiler *compiler, const struct item *item)
{
    struct row_layout *layout = compiler->layout;
    struct tokens at = place_of(compiler, item);
    struct operation *table = add(compiler, OPERATION_TABLE, item);
    table->key = item_name(item);
    int result = item->counter ? locate(compiler, item->counter, item, &table->counter, &at) : 0;
    compiler->notes[item->number].anchor_inside = add_anchor(compiler, item);
    result = result < 0 ? result : add_occurrence(compiler, item, NULL, false);
    if (result < 0) {
        return result;
    }
    close_operation(compiler, table);
    for (const struct operation *inner = table; inner < layout->operations + table->end; inner++) {
        table->holds_number |= field_is_number(&inner->field);
        table->holds_name |= inner->kind == OPERATION_FIELD && !inner->optional;
    }
    if (table->cell > LAYOUT_CELLS_MAX ||
        table->cells > (LAYOUT_CELLS_MAX - table->cell) / item->occurs) {
        return tokens_fail(&at, "with %s, a record has more than %d fields", item_name(item),
                           LAYOUT_CELLS_MAX);
    }
    layout->cells = table->cell + table->cells * item->occurs;
    layout->constant &= !item->counter;
    return item->counter && !compiler->slides
               ? add_spare(compiler, OPERATION_UNUSED, item, "UNUSED", item_extent(item))
               : 0;
}

/* An item, and what it leaves of an `area` that it shares with others. */
static int add_item(struct compiler *compiler, const struct item *item, size_t area, bool last)
{
    bool is_record = !item->parent->parent;
    int result = 0;
    if (item->occurs) {
        result = add_table(compiler, item);
    } else if (is_record && item->first && (!item_is_alternative(item) || item->level == 0)) {
        result = add_items(compiler, item, last);
    } else {
        result = add_occurrence(compiler, item, item_name(item), last);
    }
    return result < 0 || last
               ? result
               : add_spare(compiler, OPERATION_FIELD, item, "REST", area - item_extent(item));
}

static int prepare_rule(struct compiler *compiler, struct choice_rule *rule)
{
    const struct selector *selector = rule->selector;
    struct tokens at = {.pool = &compiler->layout->pool,
                        .file = selector->file,
                        .line = selector->line,
                        .problem = compiler->problem};
    struct condition **link = &rule->conditions;
    int result = 0;
    for (const struct selector_test *test = selector->tests; result == 0 && test;
         test = test->next) {
        struct condition *condition = *link = pool_take(at.pool, sizeof *condition);
        if (!condition) {
            return tokens_no_memory(&at);
        }
        link = &condition->next;
        condition->test = test;
        compiler->layout->uses_last |= test->kind == TEST_LAST;
        if (test->kind == TEST_VALUES &&
            (result = locate(compiler, test->item, selector->alternative, &condition->where,
                             &at)) == 0) {
            result =
                condition_prepare(condition, &compiler->layout->coding, &compiler->budget, &at);
        }
    }
    return result;
}

static int add_rules(struct compiler *compiler, struct operation *choice)
{
    struct choice_rule **link = &choice->rules;
    int result = 0;
    for (const struct selector *selector = compiler->setup->copybook->selectors;
         result == 0 && selector; selector = selector->next) {
        if (selector->alternative->object != choice->item) {
            continue;
        }
        struct choice_rule *rule = *link = pool_take(&compiler->layout->pool, sizeof *rule);
        if (!rule) {
            return problem_system(compiler->problem, ENOMEM, "%s", selector->file);
        }
        link = &rule->next;
        rule->selector = selector;
        result = prepare_rule(compiler, rule);
    }
    return result;
}

static int add_choice(struct compiler *compiler, const struct item *object, size_t area, bool last)
{
    struct row_layout *layout = compiler->layout;
    struct operation *choice = add(compiler, OPERATION_CHOICE, object);
    layout->constant = false;
    layout->has_choices = true;
    int result = add_rules(compiler, choice);
    for (const struct item *item = object; result == 0 && item && item->object == object;
         item = item->next) {
        if (item == object || compiler->notes[item->number].selected) {
            compiler->notes[item->number].alternative = layout->count;
            struct operation *alternative = add(compiler, OPERATION_ALTERNATIVE, item);
            result = add_item(compiler, item, area, last);
            close_operation(compiler, alternative);
        }
    }
    for (struct choice_rule *rule = choice->rules; rule; rule = rule->next) {
        rule->alternative = compiler->notes[rule->selector->alternative->number].alternative;
    }
    close_operation(compiler, choice);
    return result;
}

static int add_items(struct compiler *compiler, const struct item *group, bool last)
{
    int result = 0;
    for (const struct item *object = group->first, *next; result == 0 && object; object = next) {
        size_t area = 0;
        bool varies = false;
        for (next = object; next && next->object == object; next = next->next) {
            area = MAX(area, item_extent(next));
            varies |= next->varies && compiler->slides;
        }
        bool ends = last && !next;
        if (varies && item_is_alternative(object) && !ends) {
            struct tokens at = place_of(compiler, object);
            return tokens_fail(&at,
                               "%s shares its storage with a table of varying size, so what "
                               "follows has no certain offset; odo=fixed gives it one",
                               item_name(object));
        }
        result = add_spare(compiler, OPERATION_FIELD, object, "SLACK", object->slack);
        if (result == 0) {
            result = compiler->notes[object->number].choice
                         ? add_choice(compiler, object, area, ends)
                         : add_item(compiler, object, area, ends);
        }
        if (varies && !item_is_alternative(object)) {
            compiler->notes[object->number].anchor_after = add_anchor(compiler, object);
        }
    }
    return result;
}

static size_t shortest_of(const struct compiler *compiler, size_t from, size_t to)
{
    const struct operation *operations = compiler->layout->operations;
    size_t size = 0;
    for (size_t i = from; i < to; i = operations[i].end) {
        const struct operation *operation = &operations[i];
        size_t least = SIZE_MAX;
        if (operation->kind == OPERATION_CHOICE) {
            for (size_t at = i + 1; at < operation->end; at = operations[at].end) {
                size_t one = shortest_of(compiler, at + 1, operations[at].end);
                least = MIN(least, one);
            }
        } else {
            least = operation->field.size + shortest_of(compiler, i + 1, operation->end);
        }
        bool is_table = operation->kind == OPERATION_TABLE;
        size += least * (!is_table ? 1 : operation->item->counter ? 0 : operation->item->occurs);
    }
    return size;
}

/* Text that lies over something by which the walk decides must be copied byte for byte. */
static void mark_exact(struct row_layout *layout, const struct item *decisive)
{
    for (size_t i = 0; i < layout->count; i++) {
        struct operation *operation = &layout->operations[i];
        const struct item *item = operation->item;
        operation->exact |= operation->kind == OPERATION_FIELD && !operation->spare &&
                            item->offset < decisive->offset + decisive->size &&
                            decisive->offset < item->offset + item_extent(item);
    }
}

static void mark_decisive(struct row_layout *layout)
{
    for (size_t i = 0; i < layout->count; i++) {
        const struct operation *operation = &layout->operations[i];
        const struct item *counter =
            operation->kind == OPERATION_TABLE ? operation->item->counter : NULL;
        if (counter && !field_can_be_empty(&counter->field)) {
            mark_exact(layout, counter);
        }
        for (const struct choice_rule *rule = operation->rules; rule; rule = rule->next) {
            for (const struct condition *test = rule->conditions; test; test = test->next) {
                const struct item *item = test->test->item;
                if (item && (test->exact || !field_can_be_empty(&item->field))) {
                    mark_exact(layout, item);
                }
            }
        }
    }
}

static int compile(struct compiler *compiler)
{
    struct row_layout *layout = compiler->layout;
    const struct row_layout_setup *setup = compiler->setup;
    const struct item *root = &setup->copybook->root;
    for (const struct selector *selector = setup->copybook->selectors; selector;
         selector = selector->next) {
        compiler->notes[selector->alternative->number].selected = true;
        compiler->notes[selector->alternative->object->number].choice = true;
    }
    compiler->lead = setup->control && !(setup->fixed && setup->lrecl == root->size);
    layout->longest = compiler->lead + root->size;
    layout->lrecl = !setup->fixed ? 0 : setup->lrecl ? setup->lrecl : layout->longest;
    int result = add_spare(compiler, OPERATION_FIELD, root, "CC", compiler->lead);
    result = result < 0 ? result : add_items(compiler, root, true);
    if (result < 0) {
        return result;
    }
    layout->shortest = shortest_of(compiler, 0, layout->count);
    if (setup->fixed && layout->lrecl < layout->shortest) {
        return problem_set(compiler->problem, EINVAL,
                           "%s describes records of %s%zu bytes, which do not fit in lrecl=%zu; "
                           "check the copybook, or leave lrecl out",
                           root->file, layout->shortest < layout->longest ? "at least " : "",
                           layout->shortest, layout->lrecl);
    }
    if (layout->lrecl != layout->shortest || (root->varies && compiler->slides)) {
        result = add_spare(compiler, OPERATION_REST, root, "REST", COPYBOOK_RECORD_MAX);
    }
    mark_decisive(layout);
    for (size_t i = 0; i < layout->count; i++) {
        const struct field *field = &layout->operations[i].field;
        layout->has_text |= field->size > 0 && field->type == FIELD_TEXT;
        layout->has_binary |= field->type == FIELD_PACKED || field->type == FIELD_NATIONAL ||
                              !field_can_be_empty(field);
    }
    return result < 0 ? result : naming_complete(layout, root->file, compiler->problem);
}

int row_layout_create(const struct row_layout_setup *setup, struct row_layout **layout,
                      struct problem *problem)
{
    /* Slack, choice, alternative, table, anchor, group, slack, unused, rest and anchor. */
    const size_t operations_for_item = 10;
    const size_t items = setup->copybook->item_count;
    struct item_notes *notes = calloc(items, sizeof *notes);
    struct row_layout *made = calloc(1, sizeof *made);
    if (!notes || !made ||
        !(made->operations =
              pool_take(&made->pool, items * operations_for_item * sizeof *made->operations))) {
        free(notes);
        free(made);
        return problem_system(problem, ENOMEM, "%s", setup->copybook->root.file);
    }
    made->coding = *setup->coding;
    made->constant = true;
    made->anchors = 1;
    struct compiler compiler = {
        .layout = made,
        .setup = setup,
        .notes = notes,
        .budget = VALUES_SIZE_MAX,
        .slides = setup->coding->options.odo == ODO_SLIDE,
        .problem = problem,
    };
    int result = compile(&compiler);
    free(notes);
    if (result < 0) {
        row_layout_destroy(made);
        return result;
    }
    *layout = made;
    return 0;
}

void row_layout_destroy(struct row_layout *layout)
{
    if (layout) {
        pool_finish(&layout->pool);
        free(layout);
    }
}
