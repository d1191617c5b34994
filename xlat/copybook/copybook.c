/* Reads a copybook's files, and puts their entries into a tree by level. */
#include "xlat/copybook/copybook.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/textfile.h"
#include "xlat/copybook/cards.h"
#include "xlat/copybook/copy_statement.h"
#include "xlat/copybook/entry.h"
#include "xlat/copybook/measure.h"

#include <string.h>

struct tree_builder {
    struct copybook *copybook;
    struct problem *problem;
    struct item *last; /* that has storage */
    size_t copies;
    size_t text_size; /* of all the files */
};

/*
 * Nothing says which margins a file has, so they are tried in turn. Those that ignore the least
 * come first: if every column reads as COBOL, then none can be a sequence number, and no clause is
 * lost beyond column 72.
 */
static const struct attempt {
    struct margins margins;
    bool lenient;
} attempts[] = {
    {{false, false}, false}, {{true, false}, false}, {{true, true}, false}, {{false, true}, false},
    {{false, false}, true},  {{true, false}, true},  {{true, true}, true},
};

/* After a failure, `reach` is the line of the first fault. */
static int try_margins(const char *text, const struct attempt *attempt,
                       const struct replacement *replacing, struct tokens *tokens,
                       struct copybook_entry **entries, size_t *reach)
{
    int result = cards_tokenize(text, attempt->margins, tokens);
    if (result == 0) {
        result = copy_statement_replace(tokens, replacing);
    }
    size_t line = tokens->line;
    struct problem first_failure = *tokens->problem;
    int parsed = entries_parse(tokens, attempt->lenient, entries);
    *reach = tokens->line;
    if (result < 0 && (parsed == 0 || !tokens->first)) {
        *tokens->problem = first_failure;
        *reach = line;
    }
    return result < 0 ? result : parsed;
}

static int parse_text(struct tree_builder *builder, const char *path, const char *text,
                      const struct replacement *replacing, struct copybook_entry **entries)
{
    size_t furthest = 0;
    int result = -EINVAL;
    for (size_t i = 0; i < COUNT_OF(attempts) && result == -EINVAL; i++) {
        CLEANUP(pool_finish) struct pool trial = {0};
        struct problem problem = {0};
        struct tokens tokens = {.pool = &trial, .file = path, .problem = &problem};
        size_t reach;
        result = try_margins(text, &attempts[i], replacing, &tokens, entries, &reach);
        if (result == 0) {
            pool_adopt(&builder->copybook->pool, &trial);
        } else if (i == 0 || reach > furthest || result != -EINVAL) {
            problem_set(builder->problem, problem.code, "%s", problem.text);
            furthest = reach;
        }
    }
    return result;
}

static int count_item(struct tree_builder *builder, struct item *item)
{
    item->number = builder->copybook->item_count++;
    struct tokens at = item_place(item, NULL, builder->problem);
    return item->number < COPYBOOK_ITEMS_MAX
               ? 0
               : tokens_fail(&at, "a copybook may have %d items at most", COPYBOOK_ITEMS_MAX);
}

/* Finds the first of the items whose storage `item` shares. */
static int find_object(struct item *item, struct item *before, const struct tokens *at)
{
    bool is_record = !item->parent->parent;
    item->object = is_record && before ? before->object : item;
    if (!item->redefines || is_record) {
        return 0;
    }
    for (struct item *other = before ? before->object : NULL; other && other != item;
         other = other->next) {
        if (other->name && strcmp(other->name, item->redefines) == 0) {
            item->object = before->object;
            return 0;
        }
    }
    return tokens_fail(at, "%s cannot redefine %s, which is not the item before it at its level",
                       item_name(item), item->redefines);
}

/* An item goes under the nearest one with a lower level. */
static int place_item(struct tree_builder *builder, struct item *item)
{
    struct tokens at = item_place(item, NULL, builder->problem);
    struct item *parent = builder->last;
    struct item *before = NULL;
    bool is_record = item->level <= 1 || item->level == LEVEL_ALONE;
    while (parent->parent && (is_record || parent->level >= item->level)) {
        before = parent;
        parent = parent->parent;
    }
    if (!is_record && !parent->parent) {
        return tokens_fail(&at, "level %02u cannot follow level 77", item->level);
    }
    if (parent->field.picture) {
        return tokens_fail(&at, "%s has a PICTURE, so %s cannot be under it", item_name(parent),
                           item_name(item));
    }
    item->parent = parent;
    *(before ? &before->next : &parent->first) = item;
    builder->last = item;
    int result = count_item(builder, item);
    return result < 0 ? result : find_object(item, before, &at);
}

static int add_item(struct tree_builder *builder, struct item *item)
{
    struct item *last = builder->last;
    struct tokens at = item_place(item, &builder->copybook->pool, builder->problem);
    if (item->level == LEVEL_RENAMES || item->level == LEVEL_CONDITION) {
        if (!last->parent) {
            return tokens_fail(&at, "level %u needs an item before it", item->level);
        }
        if (item->level == LEVEL_CONDITION) {
            item->parent = last;
            item->next = last->conditions;
            last->conditions = item;
        }
        return count_item(builder, item);
    }
    if (!last->parent && item->level != 1 && item->level != LEVEL_ALONE) {
        struct item *record = pool_take(at.pool, sizeof *record);
        if (!record) {
            return tokens_no_memory(&at);
        }
        *record = (struct item){.file = item->file, .line = item->line};
        place_item(builder, record);
    }
    return place_item(builder, item);
}

static int add_file(struct tree_builder *builder, const char *path, const uint8_t *data,
                    size_t size, const struct replacement *replacing, size_t depth);

static int add_member(struct tree_builder *builder, const struct copybook_entry *entry,
                      const struct replacement *outer, size_t depth)
{
    struct tokens at = item_place(&entry->item, &builder->copybook->pool, builder->problem);
    if (depth == COPYBOOK_COPY_DEPTH_MAX || ++builder->copies > COPYBOOK_COPIES_MAX) {
        return tokens_fail(&at, "COPY may nest %d deep and occur %d times; does %s copy itself?",
                           COPYBOOK_COPY_DEPTH_MAX, COPYBOOK_COPIES_MAX, entry->member);
    }
    const char *path = NULL;
    AUTO_FREE uint8_t *data = NULL;
    size_t size = 0;
    int result = copy_statement_find_file(entry->member, &path, &at);
    if (result == 0) {
        result = textfile_slurp(path, &data, &size, builder->problem);
    }
    if (result == 0 && (builder->text_size += size) > TEXTFILE_SIZE_MAX) {
        return tokens_fail(&at, "the files that are copied may have %d bytes in all",
                           TEXTFILE_SIZE_MAX);
    }
    return result < 0 ? result
                      : add_file(builder, path, data, size,
                                 entry->replacing ? entry->replacing : outer, depth + 1);
}

static int add_file(struct tree_builder *builder, const char *path, const uint8_t *data,
                    size_t size, const struct replacement *replacing, size_t depth)
{
    AUTO_FREE char *text = NULL;
    struct copybook_entry *entry = NULL;
    int result = cards_decode(path, data, size, &text, builder->problem);
    if (result == 0) {
        result = parse_text(builder, path, text, replacing, &entry);
    }
    for (; result == 0 && entry; entry = entry->next) {
        result = entry->member ? add_member(builder, entry, replacing, depth)
                               : add_item(builder, &entry->item);
    }
    return result;
}

int copybook_parse(const char *path, const uint8_t *data, size_t size, struct copybook **copybook,
                   struct problem *problem)
{
    struct copybook *made = calloc(1, sizeof *made);
    if (!made || !(made->root.file = pool_copy(&made->pool, path, strlen(path)))) {
        free(made);
        return problem_system(problem, ENOMEM, "%s", path);
    }
    made->root.object = &made->root;
    made->root.line = made->item_count = 1;
    struct tree_builder builder = {.copybook = made, .problem = problem, .last = &made->root};
    int result = add_file(&builder, made->root.file, data, size, NULL, 0);
    if (result == 0 && !made->root.first) {
        result = problem_set(problem, EINVAL, "%s:1: the copybook describes no data", path);
    }
    if (result == 0) {
        result = measure_records(&made->root, &made->pool, problem);
    }
    if (result < 0) {
        copybook_destroy(made);
        return result;
    }
    *copybook = made;
    return 0;
}

int copybook_load(const char *path, struct copybook **copybook, struct problem *problem)
{
    AUTO_FREE uint8_t *data = NULL;
    size_t size;
    int result = textfile_slurp(path, &data, &size, problem);
    return result < 0 ? result : copybook_parse(path, data, size, copybook, problem);
}

void copybook_destroy(struct copybook *copybook)
{
    if (copybook) {
        pool_finish(&copybook->pool);
        free(copybook);
    }
}
