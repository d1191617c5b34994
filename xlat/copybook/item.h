/* The data items of a copybook, as a tree, and how they are found by name. */
#pragma once

#include "xlat/copybook/picture.h"

enum {
    ITEM_NAME_MAX = 64,
    LEVEL_RENAMES = 66,
    LEVEL_ALONE = 77,
    LEVEL_CONDITION = 88,
};

/* NAME OF GROUP OF ... */
struct qualified_name {
    const char *name;
    struct qualified_name *of;
};

/* A value of a condition, or with `high` a range. Figurative constants are words. */
struct value_range {
    const struct token *low;
    const struct token *high;
    bool repeated; /* ALL */
    struct value_range *next;
};

struct item {
    unsigned level;   /* 0 for the record that holds the items before any 01 */
    const char *name; /* NULL for FILLER */
    const char *file;
    size_t line;
    struct storage storage;
    struct field field; /* of an elementary item */
    const char *usage;  /* as written; NULL if it is not stated */
    size_t occurs;      /* the most; 0 if it is no table */
    struct qualified_name *depending;
    const char *redefines;
    struct value_range *values; /* of a level 88 */

    struct item *parent;
    struct item *first; /* the items under it, without levels 66 and 88 */
    struct item *conditions;
    struct item *next;
    struct item *object;        /* the first of the items that share its storage; maybe itself */
    const struct item *counter; /* the item that `depending` names */

    /* With every table at its longest, and in its first occurrence. */
    size_t offset;
    size_t size;  /* of one occurrence, with `slack_after` */
    size_t slack; /* before it, for SYNC */
    size_t slack_after;
    bool varies;   /* it is or holds a table with DEPENDING ON */
    size_t number; /* from 0, in the order of the copybook */
};

static inline const char *item_name(const struct item *item)
{
    return item->name ? item->name : item->level ? "FILLER" : "-";
}

/* The size of all occurrences. */
static inline size_t item_extent(const struct item *item)
{
    return item->size * (item->occurs ? item->occurs : 1);
}

/* Whether it redefines another item, is redefined, or is one of several records. */
static inline bool item_is_alternative(const struct item *item)
{
    return item->object != item || (item->next && item->next->object == item);
}

/* Whether `item` is `group` or lies under it. */
bool item_is_within(const struct item *item, const struct item *group);

/*
 * Finds an item or a condition in the smallest group around `near` that has one of that name. It
 * fails, at the line of `at`, if there is none or if there are several.
 */
int item_find(const struct item *near, const struct qualified_name *name, const struct item **found,
              const struct tokens *at);

/* A place for failures that concern an item. */
struct tokens item_place(const struct item *item, struct pool *pool, struct problem *problem);
