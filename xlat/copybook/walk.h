/* Finds the fields that one record has, and where: it follows the record's counters and selectors.
 */
#pragma once

#include "xlat/copybook/layout.h"

struct stored_record {
    const uint8_t *data; /* BCD_OVERRUN more bytes can be read after it */
    size_t size;
    bool first; /* of its file */
    bool last;  /* needed only if the layout `uses_last` */
};

/* A field in its place, or the start or the end of a group or a table. */
struct slot {
    const struct operation *operation;
    uint32_t offset;
    uint32_t size; /* the record may end before it does */
    uint32_t cell;
    bool closes;
    bool as_hex; /* if it showed as empty, its occurrence would seem not to exist */
};

struct field_walk;

/* Lets a record be made while it is walked. `base` is added to the operation's cell. */
struct walk_guide {
    /* Called before the walk reads the record. */
    int (*prepare)(struct field_walk *walk);

    /* `count` is SIZE_MAX for a counter that is no number, or beyond the table's size. */
    int (*count)(struct field_walk *walk, const struct operation *table, size_t base, size_t count);

    /* May change the alternative. `rule` is the one that holds, or NULL. */
    int (*choose)(struct field_walk *walk, const struct operation *choice, size_t base,
                  const struct choice_rule *rule, size_t *alternative);
};

/* Start with the layout, and if groups and tables are to have slots, with `structure`. */
struct field_walk {
    const struct row_layout *layout;
    bool structure;
    const struct walk_guide *guide; /* usually NULL */
    void *context;

    struct stored_record record;
    struct slot *slots; /* in the order of their cells and of their offsets */
    size_t count;
    size_t end; /* of the last field that the copybook describes */
    const struct item *bad_counter;

    size_t capacity;
    size_t *anchors;
    size_t unused;
    bool halted; /* after a bad counter, no later field has a known place */
};

int walk_anew(struct field_walk *walk);

/* Returns 0, -ENOMEM, or what the guide has returned. */
static inline int walk_record(struct field_walk *walk, const struct stored_record *record)
{
    walk->record = *record;
    return walk->layout->constant && walk->count > 0 ? 0 : walk_anew(walk);
}

void walk_finish(struct field_walk *walk);

/* How much of a field the record has. */
static inline size_t slot_size_in(const struct slot *slot, size_t record_size)
{
    size_t left = slot->offset < record_size ? record_size - slot->offset : 0;
    return slot->size < left ? slot->size : left;
}

/* Whether the field shows as an empty cell, unless it is `as_hex`. */
bool walk_is_empty(const struct field_walk *walk, const struct slot *slot);
