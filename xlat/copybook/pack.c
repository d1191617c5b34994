/*
 * The record is walked as it is made. The fields are stored up to each table and choice, so that
 * the walk reads a counter from the very bytes from which it will be read when the record is shown.
 */
#include "xlat/copybook/pack.h"

#include "xlat/copybook/bcd.h"
#include "xlat/copybook/naming.h"
#include "xlat/copybook/spelling.h"

#include <errno.h>
#include <sys/param.h>

void row_packer_init(struct row_packer *packer, const struct row_layout *layout, size_t capacity)
{
    *packer = (struct row_packer){.walk.layout = layout, .capacity = capacity};
}

void row_packer_finish(struct row_packer *packer)
{
    walk_finish(&packer->walk);
    text_scratch_finish(&packer->scratch);
    buffer_finish(&packer->bytes);
}

static bool is_json(const struct row_packer *packer)
{
    return packer->walk.layout->coding.options.as == AS_JSONL;
}

/* Stores plain ASCII that fits, and pads it. */
static inline bool pack_plain(const struct field_coding *coding, const uint8_t *text, size_t size,
                              uint8_t *bytes, size_t room)
{
    if (size > room || spelling_is_possible(text, size) || (size > 0 && text[size - 1] == ' ')) {
        return false;
    }
    unsigned all = 0;
    for (size_t i = 0; i < size; i++) {
        all |= coding->stored[text[i]];
        bytes[i] = (uint8_t)coding->stored[text[i]];
    }
    for (size_t at = size; at < room; at += BCD_OVERRUN) {
        memset(bytes + at, coding->blank, BCD_OVERRUN);
    }
    return all < NOT_STORED;
}

static int pack_slowly(struct row_packer *packer, const struct slot *slot, size_t room,
                       size_t *used)
{
    const struct row *row = packer->row;
    if (row->kinds[slot->cell] == CELL_ABSENT && is_json(packer) && !slot->operation->optional) {
        char name[CELL_NAME_SIZE];
        naming_cell(row->layout, slot->cell, name);
        return problem_set(packer->problem, EILSEQ, "the object lacks %s", name);
    }
    struct packed_cell packed;
    int result = pack_cell(row, slot, packer->bytes.data + slot->offset, room, &packer->scratch,
                           &packed, packer->problem);
    *used = packed.used;
    packer->doubtful |= packed.doubtful;
    if (packed.ends_record && slot->offset + packed.used < packer->limit) {
        packer->walk.record.size = packer->limit = slot->offset + packed.used;
        packer->limit_cell = slot->cell;
    }
    return result;
}

static int refuse_limit(const struct row_packer *packer)
{
    bool is_hex = row_value(packer->row, packer->limit_cell).is_hex;
    return row_refuse(packer->row, packer->limit_cell, EILSEQ, packer->problem,
                      "does not fill the field, which only the end of a short record allows; %s",
                      is_hex ? "give all of its bytes, or write a number"
                             : "write a number, such as 0");
}

static int refuse_beyond(const struct row_packer *packer, const struct slot *slot)
{
    return packer->limit < packer->capacity
               ? refuse_limit(packer)
               : row_refuse(packer->row, slot->cell, EOVERFLOW, packer->problem,
                            "ends at byte %zu, and a record has %zu at most", packer->needed,
                            packer->capacity);
}

/* The rest of a variable record is as long as its text needs. */
static size_t room_of_rest(const struct row_packer *packer, const struct slot *slot)
{
    size_t room = slot->offset < packer->capacity ? packer->capacity - slot->offset : 0;
    size_t size = packer->row->kinds[slot->cell] ? packer->row->spans[slot->cell].size : 0;
    return packer->walk.layout->lrecl ? room : MIN(room, size * CODEC_GROWTH_MAX);
}

static int pack_slots(struct field_walk *walk)
{
    struct row_packer *packer = walk->context;
    const struct row *row = packer->row;
    const struct field_coding *coding = &walk->layout->coding;
    const struct slot *end = walk->slots + walk->count;
    for (const struct slot *slot = walk->slots + packer->packed; slot < end; slot++) {
        const struct operation *operation = slot->operation;
        const enum cell_kind kind = row->kinds[slot->cell];
        const size_t room =
            operation->kind == OPERATION_REST ? room_of_rest(packer, slot) : slot->size;
        uint8_t *bytes = packer->bytes.data + slot->offset;
        size_t used = room;
        bool done = false;
        packer->taken += kind != CELL_ABSENT;
        if (kind != CELL_ABSENT && kind != CELL_HEX) {
            struct cell_span span = row->spans[slot->cell];
            const uint8_t *text = row->text.data + span.offset;
            if (operation->quick) {
                done =
                    span.size > 0 && bcd_store(coding, &operation->field, text, span.size, bytes);
            } else if (operation->field.type == FIELD_TEXT) {
                done = pack_plain(coding, text, used = span.size, bytes, room);
            }
        }
        int result = done ? 0 : pack_slowly(packer, slot, room, &used);
        if (result < 0) {
            return result;
        }
        if (used > 0 && (packer->needed = slot->offset + used) > packer->limit) {
            return refuse_beyond(packer, slot);
        }
    }
    packer->packed = walk->count;
    return 0;
}

static int check_count(struct field_walk *walk, const struct operation *table, size_t base,
                       size_t count)
{
    const struct row_packer *packer = walk->context;
    const struct row *row = packer->row;
    const struct item *item = table->item;
    const size_t first = base + table->cell;
    size_t end = first + table->cells * item->occurs;
    size_t given = count == SIZE_MAX ? 0 : count;
    if (row_find_given(row, first + given * table->cells, end) < end) {
        for (given = item->occurs;
             row_find_given(row, first + (given - 1) * table->cells, end) == end;) {
            end -= table->cells;
            given--;
        }
    } else if (is_json(packer) ? table->holds_name : table->holds_number) {
        for (end = first + given * table->cells;
             given > 0 && row_find_given(row, end - table->cells, end) == end;
             end -= table->cells) {
            given--;
        }
    }
    if (count == SIZE_MAX && given > 0) {
        return problem_set(packer->problem, EILSEQ,
                           "%s has %zu occurrences, but its counter %s is no number from 0 to %zu",
                           item_name(item), given, item->counter->name, item->occurs);
    }
    return count == SIZE_MAX || given == count
               ? 0
               : problem_set(packer->problem, EILSEQ,
                             "%s has %zu occurrence%s, but its counter %s is %zu; make them agree",
                             item_name(item), given, given == 1 ? "" : "s", item->counter->name,
                             count);
}

/* Finds the alternative in which the row has values; 0 if there is none. */
static int find_given(const struct row_packer *packer, const struct operation *choice, size_t base,
                      size_t *given)
{
    const struct operation *operations = packer->walk.layout->operations;
    *given = 0;
    for (size_t i = (size_t)(choice - operations) + 1; i < choice->end; i = operations[i].end) {
        size_t end = base + operations[i].cell + operations[i].cells;
        if (row_find_given(packer->row, base + operations[i].cell, end) == end) {
            continue;
        }
        if (*given) {
            return problem_set(packer->problem, EILSEQ,
                               "%s and %s share their bytes, so only one of them can have values",
                               item_name(operations[*given].item), item_name(operations[i].item));
        }
        *given = i;
    }
    return 0;
}

/* A selector may read bytes that come later, so the cells decide for now. */
static int choose_given(struct field_walk *walk, const struct operation *choice, size_t base,
                        const struct choice_rule *rule, size_t *alternative)
{
    (void)rule;
    size_t given;
    int result = find_given(walk->context, choice, base, &given);
    *alternative = given ? given : *alternative;
    return result;
}

static int check_choice(struct field_walk *walk, const struct operation *choice, size_t base,
                        const struct choice_rule *rule, size_t *alternative)
{
    const struct row_packer *packer = walk->context;
    const struct operation *operations = walk->layout->operations;
    size_t selected = *alternative;
    int result = choose_given(walk, choice, base, rule, alternative);
    if (result < 0 || *alternative == selected) {
        return result;
    }
    const char *given = item_name(operations[*alternative].item);
    const char *other = item_name(operations[selected].item);
    return rule ? problem_set(packer->problem, EILSEQ,
                              "the values are those of %s, but the selector in %s:%zu picks %s; "
                              "make them agree",
                              given, rule->selector->file, rule->selector->line, other)
                : problem_set(packer->problem, EILSEQ,
                              "the values are those of %s, but no selector in %s holds, which "
                              "means %s; make them agree",
                              given, choice->rules->selector->file, other);
}

static int do_nothing(struct field_walk *walk)
{
    (void)walk;
    return 0;
}

int row_packer_check(struct row_packer *packer, struct problem *problem)
{
    static const struct walk_guide checking = {do_nothing, check_count, check_choice};
    if (!packer->walk.layout->has_choices) {
        return 0;
    }
    packer->problem = problem;
    packer->walk.guide = &checking;
    int result = walk_record(&packer->walk, &packer->record);
    return result == -ENOMEM ? problem_system(problem, ENOMEM, "cannot make the record") : result;
}

int row_packer_resize(struct row_packer *packer, size_t size)
{
    size_t before = packer->bytes.size = packer->record.size;
    if (size > before) {
        if (buffer_reserve(&packer->bytes, size - before + BCD_OVERRUN) < 0) {
            return -ENOMEM;
        }
        memset(packer->bytes.data + before, packer->walk.layout->coding.blank, size - before);
    }
    packer->record.data = packer->bytes.data;
    packer->record.size = size;
    return 0;
}

int row_pack(struct row_packer *packer, const struct row *row, struct problem *problem)
{
    static const struct walk_guide packing = {pack_slots, check_count, choose_given};
    struct field_walk *walk = &packer->walk;
    const struct row_layout *layout = walk->layout;
    size_t room = layout->longest + layout->lrecl + row->text.size * CODEC_GROWTH_MAX + BCD_OVERRUN;
    packer->bytes.size = packer->needed = packer->packed = packer->taken = 0;
    if (buffer_reserve(&packer->bytes, room) < 0) {
        return problem_system(problem, ENOMEM, "cannot make the record");
    }
    if (layout->has_choices) {
        memset(packer->bytes.data, layout->coding.blank, layout->longest);
    }
    packer->row = row;
    packer->problem = problem;
    packer->limit = packer->capacity;
    packer->doubtful = false;
    packer->record.data = packer->bytes.data;
    packer->record.size = MIN(layout->longest, packer->capacity);
    walk->guide = &packing;
    walk->context = packer;
    int result = walk_record(walk, &packer->record);
    result = result < 0 ? result : pack_slots(walk);
    if (result < 0) {
        return result == -ENOMEM ? problem_system(problem, ENOMEM, "cannot make the record")
                                 : result;
    }
    if (packer->taken < row->given && walk->bad_counter) {
        return problem_set(problem, EILSEQ,
                           "%s is no valid count for its table, so the fields "
                           "after it have no place",
                           walk->bad_counter->name);
    }
    if (layout->lrecl && packer->limit < layout->lrecl) {
        return refuse_limit(packer);
    }
    packer->record.size =
        layout->lrecl ? layout->lrecl : MIN(MAX(walk->end, packer->needed), packer->limit);
    return row_packer_check(packer, problem);
}
