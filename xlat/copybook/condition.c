#include "xlat/copybook/condition.h"

#include "xlat/base/cleanup.h"
#include "xlat/copybook/numeric.h"
#include "xlat/copybook/spelling.h"
#include "xlat/copybook/text.h"

#include <string.h>
#include <sys/param.h>

#define ZEROS "ZERO ZEROS ZEROES"

static bool is_number(const struct item *item)
{
    return !item->first && field_is_number(&item->field);
}

static enum field_type text_type(const struct item *item)
{
    return is_number(item) ? FIELD_TEXT : item->field.type;
}

/* Puts the stored form of a value, once, into `scratch->stored`. */
static int convert(struct condition *condition, const struct field_coding *coding,
                   const struct token *value, struct text_scratch *scratch, const struct tokens *at)
{
    bool high = token_is(value, "HIGH-VALUE HIGH-VALUES");
    if (high || value->kind == TOKEN_HEX || token_is(value, "LOW-VALUE LOW-VALUES NULL NULLS")) {
        const char *raw = value->kind == TOKEN_HEX ? value->text : high ? "FF" : "00";
        size_t length = strlen(raw);
        condition->exact = true;
        if (buffer_reserve(&scratch->stored, length) < 0) {
            return tokens_no_memory(at);
        }
        scratch->stored.size = length / 2;
        return spelling_read_hex((const uint8_t *)raw, length, scratch->stored.data)
                   ? 0
                   : tokens_fail(at, "X'%.64s' needs pairs of hexadecimal digits", raw);
    }
    const char *text = token_is(value, "SPACE SPACES")   ? ""
                       : token_is(value, ZEROS)          ? "0"
                       : token_is(value, "QUOTE QUOTES") ? "\""
                                                         : value->text;
    struct problem problem;
    int result = text_write(coding, text_type(condition->test->item), (const uint8_t *)text,
                            strlen(text), scratch, &problem);
    return result < 0 ? tokens_fail(at, "%s", problem.text) : 0;
}

static int prepare_bound(struct condition *condition, const struct field_coding *coding,
                         const struct token *value, bool repeated, struct condition_bound *bound,
                         const struct tokens *at)
{
    const struct item *item = condition->test->item;
    bool numeric = (value->kind == TOKEN_WORD || (value->kind == TOKEN_TEXT && is_number(item))) &&
                   decimal_parse(value->text, strlen(value->text), &bound->number);
    if (is_number(item) && (numeric || token_is(value, ZEROS))) {
        return 0;
    }
    CLEANUP(text_scratch_finish) struct text_scratch scratch = {0};
    int result = convert(condition, coding, value, &scratch, at);
    if (result < 0) {
        return result;
    }
    size_t size = scratch.stored.size;
    if (size > item->size) {
        return tokens_fail(at, "'%.64s' is longer than the %zu bytes of %s", value->text,
                           item->size, item_name(item));
    }
    uint8_t *bytes = pool_take(at->pool, item->size);
    if (!bytes) {
        return tokens_no_memory(at);
    }
    text_pad(coding, text_type(item), bytes, item->size);
    repeated |= value->kind == TOKEN_WORD && !numeric;
    for (size_t i = 0; size > 0 && i < (repeated ? item->size : size); i++) {
        bytes[i] = scratch.stored.data[i % size];
    }
    bound->bytes = bytes;
    return 0;
}

/* 1,2 reads as one number with a decimal comma, which a whole number would never equal. */
static int check_decimals(const struct item *item, const struct token *value,
                          const struct condition_bound *bound, const struct tokens *at)
{
    bool fits = bound->bytes || item->field.type == FIELD_FLOAT ||
                bound->number.exponent >= -MAX(item->field.scale, 0);
    return fits
               ? 0
               : tokens_fail(at, "%s cannot hold the decimals of %.64s; put a blank between values",
                             item_name(item), value->text);
}

int condition_prepare(struct condition *condition, const struct field_coding *coding,
                      size_t *budget, const struct tokens *at)
{
    struct condition_range **link = &condition->ranges;
    int result = 0;
    for (const struct value_range *values = condition->test->values; result == 0 && values;
         values = values->next) {
        size_t cost = sizeof **link + 2 * condition->test->item->size;
        if (cost > *budget) {
            return tokens_fail(at, "the select file has too many values, or too long ones");
        }
        *budget -= cost;
        struct condition_range *range = *link = pool_take(at->pool, sizeof *range);
        if (!range) {
            return tokens_no_memory(at);
        }
        link = &range->next;
        result = prepare_bound(condition, coding, values->low, values->repeated, &range->low, at);
        if (result == 0 && !values->high) {
            range->high = range->low;
            result = check_decimals(condition->test->item, values->low, &range->low, at);
        } else if (result == 0) {
            result =
                prepare_bound(condition, coding, values->high, values->repeated, &range->high, at);
        }
    }
    return result;
}

/* An item's bytes in one record, and their value if they have one. */
struct tested_item {
    const uint8_t *bytes;
    size_t size; /* blanks stand for the rest */
    size_t full_size;
    uint8_t blank[2];
    const struct decimal *number;
};

/* Whether the item lies on this `side` of the bound, 1 or -1, or on it. */
static bool is_beside(const struct tested_item *item, const struct condition_bound *bound, int side)
{
    if (!bound->bytes) {
        return item->number && decimal_compare(item->number, &bound->number) * side >= 0;
    }
    int order = 0;
    for (size_t i = 0; order == 0 && i < item->full_size; i++) {
        order = (i < item->size ? item->bytes[i] : item->blank[i % 2]) - bound->bytes[i];
    }
    return order * side >= 0;
}

bool condition_holds(const struct condition *condition, const struct field_coding *coding,
                     const uint8_t *bytes, size_t size)
{
    const struct item *item = condition->test->item;
    struct decimal number;
    struct tested_item tested = {
        .bytes = bytes,
        .size = condition->exact ? size : text_trim(coding, text_type(item), bytes, size),
        .full_size = item->size,
    };
    text_pad(coding, text_type(item), tested.blank, sizeof tested.blank);
    if (is_number(item) && size == item->size &&
        numeric_type(&item->field)->read(coding, &item->field, bytes, &number)) {
        tested.number = &number;
    }
    for (const struct condition_range *range = condition->ranges; range; range = range->next) {
        if (is_beside(&tested, &range->low, 1) && is_beside(&tested, &range->high, -1)) {
            return true;
        }
    }
    return false;
}
