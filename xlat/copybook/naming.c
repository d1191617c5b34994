#include "xlat/copybook/naming.h"

#include "xlat/base/cleanup.h"

#include <stdio.h>
#include <string.h>

/* A name that has to differ from the others of its scope. */
struct scoped_name {
    const char **name;
    size_t scope;
    size_t order;
    const struct item *qualified; /* the outermost item in the name; NULL if none may be added */
};

struct name_list {
    struct scoped_name *names;
    size_t count;
    struct pool *pool;
};

static int compare_spelling(const struct scoped_name *a, const struct scoped_name *b)
{
    return a->scope != b->scope ? (a->scope < b->scope ? -1 : 1) : strcmp(*a->name, *b->name);
}

static int compare_names(const void *a, const void *b)
{
    const struct scoped_name *first = a;
    const struct scoped_name *second = b;
    int order = compare_spelling(first, second);
    return order ? order : first->order < second->order ? -1 : first->order > second->order;
}

/* Puts the next group's name in front. Returns 1, 0 if there is none, or -ENOMEM. */
static int qualify(struct scoped_name *name, struct pool *pool)
{
    const struct item *group = name->qualified ? name->qualified->parent : NULL;
    while (group && !group->name) {
        group = group->parent;
    }
    name->qualified = group;
    if (!group) {
        return 0;
    }
    const char *longer = pool_print(pool, "%s.%s", group->name, *name->name);
    *name->name = longer ? longer : *name->name;
    return longer ? 1 : -ENOMEM;
}

/* Names that repeat are qualified, and if that cannot tell them apart, numbered. */
static int separate(struct scoped_name *names, size_t count, struct pool *pool)
{
    int changed = 0;
    bool twins = true;
    for (size_t i = 1; i < count; i++) {
        twins &= names[i].qualified && names[0].qualified &&
                 names[i].qualified->parent == names[0].qualified->parent;
    }
    for (size_t i = 0; !twins && i < count && changed >= 0; i++) {
        int result = qualify(&names[i], pool);
        changed = result ? result : changed;
    }
    for (size_t i = 1; changed == 0 && i < count; i++) {
        const char *numbered = pool_print(pool, "%s#%zu", *names[i].name, i + 1);
        if (!numbered) {
            return -ENOMEM;
        }
        *names[i].name = numbered;
    }
    return changed < 0 ? changed : 0;
}

static int make_unique(struct name_list *list)
{
    struct scoped_name *names = list->names;
    int result = 0;
    for (bool repeats = true; repeats && result == 0;) {
        repeats = false;
        qsort(names, list->count, sizeof *names, compare_names);
        for (size_t from = 0, to = 0; result == 0 && from < list->count; from = to) {
            while (to < list->count && compare_spelling(&names[from], &names[to]) == 0) {
                to++;
            }
            repeats |= to - from > 1;
            result = to - from > 1 ? separate(names + from, to - from, list->pool) : 0;
        }
    }
    return result;
}

/* The keys of an object have its operation as their scope, and all columns have scope 0. */
static void collect(struct operation *operations, size_t from, size_t to, size_t scope,
                    struct name_list *list)
{
    for (size_t i = from; i < to; i = operations[i].end) {
        struct operation *operation = &operations[i];
        if (operation->key) {
            list->names[list->count++] = (struct scoped_name){&operation->key, scope, i, NULL};
        }
        if (operation->column) {
            list->names[list->count++] = (struct scoped_name){
                &operation->column, 0, i, operation->optional ? NULL : operation->item};
        }
        collect(operations, i + 1, operation->end,
                operation->kind == OPERATION_GROUP ? i + 2 : scope, list);
    }
}

/* `subscripts` is "" or such as "(2,1)". */
static const struct operation *find_cell(const struct row_layout *layout, size_t cell,
                                         char subscripts[CELL_NAME_SIZE])
{
    size_t length = 0;
    subscripts[0] = '\0';
    for (const struct operation *operation = layout->operations;;) {
        bool is_table = operation->kind == OPERATION_TABLE;
        size_t index = cell - operation->cell;
        if (index >= operation->cells * (is_table ? operation->item->occurs : 1)) {
            operation = layout->operations + operation->end;
            continue;
        }
        if (operation->kind < OPERATION_GROUP) {
            return operation;
        }
        if (is_table) {
            length += (size_t)snprintf(subscripts + length, CELL_NAME_SIZE - length, "%c%zu)",
                                       length ? ',' : '(', index / operation->cells + 1) -
                      1;
            cell = operation->cell + index % operation->cells;
        }
        operation++;
    }
}

const struct operation *naming_cell(const struct row_layout *layout, size_t cell,
                                    char out[CELL_NAME_SIZE])
{
    char subscripts[CELL_NAME_SIZE];
    const struct operation *operation = find_cell(layout, cell, subscripts);
    snprintf(out, CELL_NAME_SIZE, "%.300s%.200s", operation->column, subscripts);
    return operation;
}

static int list_columns(struct row_layout *layout)
{
    layout->columns = pool_take(&layout->pool, layout->cells * sizeof *layout->columns);
    for (size_t i = 0; layout->columns && i < layout->cells; i++) {
        char subscripts[CELL_NAME_SIZE];
        const char *column = find_cell(layout, i, subscripts)->column;
        if (!(layout->columns[i] = pool_print(&layout->pool, "%s%s", column, subscripts))) {
            return -ENOMEM;
        }
    }
    return layout->columns ? 0 : -ENOMEM;
}

int naming_complete(struct row_layout *layout, const char *file, struct problem *problem)
{
    bool has_columns = layout->coding.options.as != AS_JSONL;
    if (has_columns && layout->cells > LAYOUT_COLUMNS_MAX) {
        return problem_set(problem, EINVAL,
                           "%s needs %zu columns, and a spreadsheet has %d; use as=jsonl", file,
                           layout->cells, LAYOUT_COLUMNS_MAX);
    }
    AUTO_FREE struct scoped_name *names = calloc(2 * layout->count, sizeof *names);
    struct name_list list = {names, 0, &layout->pool};
    int result = -ENOMEM;
    if (names) {
        collect(layout->operations, 0, layout->count, 1, &list);
        result = make_unique(&list);
    }
    for (size_t i = 0; result == 0 && i < layout->count; i++) {
        struct operation *operation = &layout->operations[i];
        operation->key_size = operation->key ? strlen(operation->key) : 0;
    }
    if (result == 0 && has_columns) {
        result = list_columns(layout);
    }
    return result < 0 ? problem_system(problem, -result, "%s", file) : 0;
}
