#include "xlat/copybook/walk.h"

#include "xlat/copybook/numeric.h"
#include "xlat/copybook/text.h"

#include <errno.h>
#include <stdlib.h>

static int grow(struct field_walk *walk)
{
    size_t capacity = walk->capacity ? 2 * walk->capacity : 64;
    struct slot *slots = realloc(walk->slots, capacity * sizeof *slots);
    if (!slots) {
        return -ENOMEM;
    }
    walk->slots = slots;
    walk->capacity = capacity;
    return 0;
}

static inline int add(struct field_walk *walk, const struct operation *operation, size_t base,
                      size_t size, bool closes)
{
    if (walk->count == walk->capacity && grow(walk) < 0) {
        return -ENOMEM;
    }
    walk->slots[walk->count++] = (struct slot){operation,      (uint32_t)walk->end,
                                               (uint32_t)size, (uint32_t)(base + operation->cell),
                                               closes,         false};
    return 0;
}

static int add_bracket(struct field_walk *walk, const struct operation *operation, bool closes)
{
    return walk->structure ? add(walk, operation, 0, 0, closes) : 0;
}

bool walk_is_empty(const struct field_walk *walk, const struct slot *slot)
{
    const struct field_coding *coding = &walk->layout->coding;
    const struct field *field = &slot->operation->field;
    size_t size = slot_size_in(slot, walk->record.size);
    if (size == 0) {
        return true;
    }
    const uint8_t *bytes = walk->record.data + slot->offset;
    if (slot->operation->exact && bytes[size - 1] == 0) {
        return false;
    }
    return field_is_number(field) || slot->operation->spare
               ? numeric_is_empty(coding, field, bytes, size)
               : text_trim(coding, field->type, bytes, size) == 0;
}

/* Returns as much of an item as the record has. */
static size_t find_item(const struct field_walk *walk, const struct item *item,
                        struct item_locator where, const uint8_t **bytes)
{
    size_t offset = size_min(walk->anchors[where.anchor] + where.distance, walk->record.size);
    *bytes = walk->record.data + offset;
    return size_min(item->size, walk->record.size - offset);
}

static size_t read_counter(const struct field_walk *walk, const struct operation *table)
{
    const struct field_coding *coding = &walk->layout->coding;
    const struct field *field = &table->item->counter->field;
    const uint8_t *bytes;
    size_t size = find_item(walk, table->item->counter, table->counter, &bytes);
    if (numeric_is_empty(coding, field, bytes, size)) {
        return 0;
    }
    struct decimal number;
    char digits[sizeof "16777216" - 1];
    if (size < field->size || !numeric_type(field)->read(coding, field, bytes, &number) ||
        number.negative || !decimal_fit(&number, 0, sizeof digits, digits)) {
        return SIZE_MAX;
    }
    size_t count = 0;
    for (size_t i = 0; i < sizeof digits; i++) {
        count = 10 * count + (size_t)(digits[i] - '0');
    }
    return count <= table->item->occurs ? count : SIZE_MAX;
}

static int walk_range(struct field_walk *walk, const struct operation *from, size_t to,
                      size_t base);

static int prepare(struct field_walk *walk)
{
    return walk->guide ? walk->guide->prepare(walk) : 0;
}

static int count_occurrences(struct field_walk *walk, const struct operation *table, size_t base,
                             size_t *count)
{
    int result = prepare(walk);
    *count = read_counter(walk, table);
    if (result == 0 && walk->guide) {
        result = walk->guide->count(walk, table, base, *count);
    }
    if (*count == SIZE_MAX) {
        *count = 0;
        walk->bad_counter = table->item->counter;
        walk->halted = walk->layout->coding.options.odo == ODO_SLIDE;
    }
    return result;
}

/* In CSV only its cells show that an occurrence exists, so the last one must not be all empty. */
static void reveal_occurrence(struct field_walk *walk, size_t first)
{
    size_t i = first;
    while (i < walk->count && !walk->slots[i].as_hex && walk_is_empty(walk, &walk->slots[i])) {
        i++;
    }
    if (i == walk->count && first < i) {
        walk->slots[first].as_hex = true;
    }
}

static int walk_table(struct field_walk *walk, const struct operation *table, size_t base)
{
    const struct item *item = table->item;
    size_t count = item->occurs;
    int result = item->counter ? count_occurrences(walk, table, base, &count) : 0;
    result = result < 0 ? result : add_bracket(walk, table, false);
    size_t last = walk->count;
    for (size_t i = 0; result == 0 && i < count && !walk->halted; i++) {
        last = walk->count;
        result = walk_range(walk, table + 1, table->end, base + i * table->cells);
    }
    if (item->counter && table->holds_number && !walk->structure && !walk->guide) {
        reveal_occurrence(walk, last);
    }
    walk->unused = (item->occurs - count) * item->size;
    return result < 0 ? result : add_bracket(walk, table, true);
}

static bool test_holds(const struct field_walk *walk, const struct condition *condition)
{
    const struct selector_test *test = condition->test;
    if (test->kind != TEST_VALUES) {
        return test->kind == TEST_FIRST ? walk->record.first : walk->record.last;
    }
    const uint8_t *bytes;
    size_t size = find_item(walk, test->item, condition->where, &bytes);
    return condition_holds(condition, &walk->layout->coding, bytes, size);
}

static bool rule_holds(const struct field_walk *walk, const struct choice_rule *rule)
{
    bool holds = true;
    for (const struct condition *condition = rule->conditions; condition;
         condition = condition->next) {
        if (condition->test->after_or && holds) {
            return true;
        }
        holds = (holds || condition->test->after_or) &&
                test_holds(walk, condition) != condition->test->negated;
    }
    return holds;
}

static int walk_choice(struct field_walk *walk, const struct operation *choice, size_t base)
{
    const struct operation *operations = walk->layout->operations;
    int result = prepare(walk);
    const struct choice_rule *rule = choice->rules;
    while (rule && !rule_holds(walk, rule)) {
        rule = rule->next;
    }
    size_t chosen = rule ? rule->alternative : (size_t)(choice - operations) + 1;
    if (result == 0 && walk->guide) {
        result = walk->guide->choose(walk, choice, base, rule, &chosen);
    }
    return result < 0 ? result
                      : walk_range(walk, &operations[chosen + 1], operations[chosen].end, base);
}

static int walk_group(struct field_walk *walk, const struct operation *group, size_t base)
{
    int result = add_bracket(walk, group, false);
    result = result < 0 ? result : walk_range(walk, group + 1, group->end, base);
    return result < 0 ? result : add_bracket(walk, group, true);
}

static int walk_range(struct field_walk *walk, const struct operation *from, size_t to, size_t base)
{
    const struct operation *operations = walk->layout->operations;
    int result = 0;
    for (const struct operation *operation = from; result == 0 && operation < operations + to;
         operation = operations + operation->end) {
        if (operation->kind == OPERATION_REST) {
            result = add(walk, operation, base, operation->field.size, false);
        } else if (walk->halted) {
            continue;
        } else if (operation->kind < OPERATION_GROUP) {
            size_t size = operation->kind == OPERATION_FIELD ? operation->field.size : walk->unused;
            result = add(walk, operation, base, size, false);
            walk->end += size;
        } else if (operation->kind == OPERATION_GROUP) {
            result = walk_group(walk, operation, base);
        } else if (operation->kind == OPERATION_TABLE) {
            result = walk_table(walk, operation, base);
        } else if (operation->kind == OPERATION_CHOICE) {
            result = walk_choice(walk, operation, base);
        } else {
            walk->anchors[operation->anchor] = walk->end;
        }
    }
    return result;
}

int walk_anew(struct field_walk *walk)
{
    const struct row_layout *layout = walk->layout;
    if (!walk->anchors && !(walk->anchors = calloc(layout->anchors, sizeof *walk->anchors))) {
        return -ENOMEM;
    }
    if (!walk->slots && grow(walk) < 0) {
        return -ENOMEM;
    }
    walk->count = walk->end = 0;
    walk->halted = false;
    walk->bad_counter = NULL;
    int result = walk_range(walk, layout->operations, layout->count, 0);
    walk->count = result < 0 ? 0 : walk->count;
    return result;
}

void walk_finish(struct field_walk *walk)
{
    free(walk->slots);
    free(walk->anchors);
}
