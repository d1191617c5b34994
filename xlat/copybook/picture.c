#include "xlat/copybook/picture.h"

#include <stdlib.h>
#include <string.h>

/* A picture with its repetitions written out. */
struct expansion {
    char symbols[FIELD_EDITED_MAX + 1]; /* the first of them */
    size_t length;
    size_t counts[128];
};

static int expand(const char *picture, struct expansion *out, const struct tokens *at)
{
    for (const char *in = picture; *in;) {
        char symbol = *in++;
        unsigned long repeat = 1;
        if (!strchr("9SVPXANGZ*+-$.,/B0ECRD", symbol)) {
            return tokens_fail(at, "'%c' has no meaning in PIC %.64s", symbol, picture);
        }
        if (*in == '(') {
            size_t digits = strspn(in + 1, "0123456789");
            repeat = strtoul(in + 1, NULL, 10);
            if (digits == 0 || in[digits + 1] != ')' || repeat == 0) {
                return tokens_fail(at, "PIC %.64s needs a count from 1 up between ( and )",
                                   picture);
            }
            in += digits + 2;
        }
        if (repeat > COPYBOOK_RECORD_MAX - out->length) {
            return tokens_fail(at, "PIC %.64s is longer than the %d bytes that a record may have",
                               picture, COPYBOOK_RECORD_MAX);
        }
        for (size_t i = out->length; i < out->length + repeat && i < FIELD_EDITED_MAX; i++) {
            out->symbols[i] = symbol;
        }
        out->length += repeat;
        out->counts[(size_t)symbol] += repeat;
    }
    return 0;
}

static size_t count(const struct expansion *expansion, const char *symbols)
{
    size_t total = 0;
    for (; *symbols; symbols++) {
        total += expansion->counts[(size_t)*symbols];
    }
    return total;
}

static bool has_only(const struct expansion *expansion, const char *symbols)
{
    return count(expansion, symbols) == expansion->length;
}

/* Finds digits and scale. `digit` has the symbols that stand for one, and `point` those for V. */
static bool find_scale(struct field *field, const char *symbols, const char *digit,
                       const char *point)
{
    size_t leading = 0;
    size_t trailing = 0;
    size_t decimals = 0;
    bool after_point = false;
    for (; *symbols; symbols++) {
        if (strchr(digit, *symbols)) {
            field->digits++;
            decimals += after_point;
            if (trailing > 0) {
                return false;
            }
        } else if (*symbols == 'p') {
            *(field->digits ? &trailing : &leading) += 1;
            if (field->digits && after_point) {
                return false;
            }
        } else if (strchr(point, *symbols)) {
            if (after_point || leading > 0) {
                return false;
            }
            after_point = true;
        }
    }
    field->scale = leading ? (int)(leading + field->digits) : (int)decimals - (int)trailing;
    return field->digits > 0 && !(leading && trailing);
}

/* The symbol P makes way for the decimal point of `field.symbols`. */
static void lower_scaling(char *symbols)
{
    while ((symbols = strchr(symbols, 'P'))) {
        *symbols = 'p';
    }
}

/* The fewest bytes that hold every signed number of more than 18 digits. */
static size_t wide_binary_size(size_t digits)
{
    return (digits * 33220 / 10000 + 1) / 8 + 1;
}

static bool describe_number(struct field *field, struct expansion *expansion,
                            const struct storage *storage)
{
    char *symbols = expansion->symbols;
    field->is_signed = symbols[0] == 'S';
    field->has_point = count(expansion, ".") > 0;
    lower_scaling(symbols);
    if (count(expansion, "S") > field->is_signed || !find_scale(field, symbols, "9", "V.")) {
        return false;
    }
    size_t digits = field->digits;
    if (storage->usage == USAGE_PACKED) {
        field->type = FIELD_PACKED;
        field->size = digits / 2 + 1;
    } else if (storage->usage == USAGE_BINARY) {
        field->type = FIELD_BINARY;
        field->size = digits <= 4    ? 2
                      : digits <= 9  ? 4
                      : digits <= 18 ? 8
                                     : wide_binary_size(digits);
    } else {
        bool applies = storage->sign_stated && (field->is_signed || !storage->sign_inherited);
        field->type = FIELD_ZONED;
        field->is_signed |= applies;
        field->sign_leading = applies && storage->sign_leading;
        field->sign_separate = applies && storage->sign_separate;
        field->size = digits + field->has_point + field->sign_separate;
    }
    return !field->has_point || (field->type == FIELD_ZONED && !count(expansion, "P"));
}

/* A copybook does not say DECIMAL-POINT IS COMMA, but ZZ.ZZ9,99 can mean nothing else. */
static char find_point(const struct expansion *expansion)
{
    const char *period = strrchr(expansion->symbols, '.');
    bool comma = period && (strchr(period, ',') || count(expansion, ".") > 1);
    return comma ? ',' : '.';
}

/* Rewrites the symbols as `field.symbols` has them, but for V and p. */
static bool mark_symbols(struct field *field, struct expansion *expansion)
{
    for (const char *symbol = "$+-"; *symbol; symbol++) {
        if (expansion->counts[(size_t)*symbol] > 1) {
            if (field->floating) {
                return false;
            }
            field->floating = *symbol;
        }
    }
    field->point = find_point(expansion);
    lower_scaling(expansion->symbols);
    size_t signs = 0;
    bool floats = false;
    for (char *at = expansion->symbols; *at; at++) {
        if (strcmp(at, "CR") == 0 || strcmp(at, "DB") == 0) {
            at[1] = *at == 'C' ? 'r' : 'b';
            at[0] = *at == 'C' ? 'c' : 'd';
            signs++;
        } else if (strchr("CRD", *at)) {
            return false;
        } else if (*at == field->floating) {
            signs += !floats && *at != '$';
            *at = floats ? 'F' : 'f';
            floats = true;
        } else if (*at == field->point) {
            *at = 'P';
        } else if (*at == 'B') {
            *at = ' ';
        } else {
            signs += *at == '+' || *at == '-';
        }
    }
    field->is_signed = signs > 0;
    return signs <= 1;
}

/* Returns 1, 0 for a picture that makes no sense, or a negative errno. */
static int describe_edited(struct field *field, struct expansion *expansion,
                           const struct tokens *at)
{
    if (!mark_symbols(field, expansion) || !find_scale(field, expansion->symbols, "9Z*F", "VP")) {
        return 0;
    }
    char *symbols = pool_take(at->pool, expansion->length + 1);
    if (!symbols) {
        return tokens_no_memory(at);
    }
    for (const char *in = expansion->symbols; *in; in++) {
        if (*in != 'V' && *in != 'p') {
            symbols[field->size++] = *in;
        }
    }
    field->type = FIELD_EDITED;
    field->symbols = symbols;
    return 1;
}

/* Returns as describe_edited does. */
static int describe(struct field *field, struct expansion *expansion, const struct storage *storage,
                    const struct tokens *at)
{
    enum usage usage = storage->usage;
    bool display = usage == USAGE_UNSTATED || usage == USAGE_DISPLAY;
    if (count(expansion, "NG") > 0) {
        bool dbcs = usage == USAGE_DBCS || count(expansion, "G") > 0;
        field->type = dbcs ? FIELD_DBCS : FIELD_NATIONAL;
        field->size = 2 * expansion->length;
        return has_only(expansion, "NGB0/") &&
               (display || usage == USAGE_DBCS || (usage == USAGE_NATIONAL && !dbcs));
    }
    if (count(expansion, "XAE") > 0) {
        field->size = expansion->length - count(expansion, "V");
        return display && has_only(expansion, count(expansion, "E") ? "9+-.VE" : "XA9B0/");
    }
    if (expansion->length > FIELD_EDITED_MAX) {
        return tokens_fail(at, "PIC %.64s has more than %d digits; for text, write X",
                           field->picture, FIELD_DIGITS_MAX);
    }
    bool signed_anyway =
        count(expansion, "S") > 0 || (storage->sign_stated && !storage->sign_inherited);
    if (has_only(expansion, signed_anyway ? "9SVP." : "9SVP")) {
        return (display || usage == USAGE_BINARY || usage == USAGE_PACKED) &&
               describe_number(field, expansion, storage);
    }
    return display && !signed_anyway ? describe_edited(field, expansion, at) : 0;
}

int picture_describe(struct field *field, const struct storage *storage, const struct tokens *at)
{
    enum usage usage = storage->usage;
    if (usage == USAGE_FLOAT || usage == USAGE_DOUBLE || usage == USAGE_ADDRESS) {
        field->type = usage == USAGE_ADDRESS ? FIELD_BINARY : FIELD_FLOAT;
        field->size = usage == USAGE_DOUBLE ? 8 : 4;
        return field->picture ? tokens_fail(at, "this USAGE takes no PICTURE") : 0;
    }
    if (!field->picture) {
        return tokens_fail(at, "the item has neither a PICTURE nor items under it");
    }
    struct expansion expansion = {0};
    int result = expand(field->picture, &expansion, at);
    if (result == 0 && (result = describe(field, &expansion, storage, at)) == 0) {
        return tokens_fail(at, "PIC %.64s is not valid%s", field->picture,
                           usage > USAGE_DISPLAY || storage->sign_stated
                               ? ", or not supported with this USAGE or SIGN"
                               : "");
    }
    if (result < 0) {
        return result;
    }
    if (field->digits + count(&expansion, "P") > FIELD_DIGITS_MAX) {
        return tokens_fail(at, "PIC %.64s has more than %d digits", field->picture,
                           FIELD_DIGITS_MAX);
    }
    if (storage->sign_stated && !storage->sign_inherited && field->type != FIELD_ZONED) {
        return tokens_fail(at, "SIGN applies only to numbers of USAGE DISPLAY");
    }
    return 0;
}
