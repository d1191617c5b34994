#include "xlat/codeset/catalog.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

/* iconv cannot list its code sets. These are the ones to offer; any other works by its name. */
static const char *const iconv_names[] = {
    "DEC-MCS",      "IBM-038",      "IBM-256",        "IBM-274",         "IBM-275",
    "IBM-281",      "IBM-423",      "IBM-880",        "IBM-905",         "IBM-1166",
    "EBCDIC-AT-DE", "EBCDIC-CA-FR", "EBCDIC-AT-DE-A", "EBCDIC-DK-NO",    "EBCDIC-DK-NO-A",
    "EBCDIC-ES",    "EBCDIC-ES-A",  "EBCDIC-ES-S",    "EBCDIC-FI-SE",    "EBCDIC-FI-SE-A",
    "EBCDIC-FR",    "EBCDIC-IT",    "EBCDIC-PT",      "EBCDIC-IS-FRISS", "EBCDIC-UK",
    "EBCDIC-US",    "ISO-8859-16",  "ISO646-CA",      "ISO646-DE",       "ISO646-DK",
    "ISO646-ES",    "ISO646-FI",    "ISO646-FR",      "ISO646-GB",       "ISO646-IT",
    "ISO646-JP",    "ISO646-NO",    "ISO646-PT",      "ISO646-SE",       "KOI-7",
};

/* A name of the converter that `name` means, or NULL; 0 gives ICU's own. This opens no file. */
static const char *icu_alias(const char *name, uint16_t index)
{
    UErrorCode status = U_ZERO_ERROR;
    return ucnv_getAlias(name, index, &status);
}

static size_t count_numbers(const char *name)
{
    size_t count = 0;
    for (; *name; name++) {
        count += isdigit((unsigned char)name[0]) && !isdigit((unsigned char)name[1]);
    }
    return count;
}

/* ICU skips all punctuation, and so would take ISO-8859-1-5 for ISO-8859-15. */
static bool splits_a_number(const char *name, const char *icu_name)
{
    const char *alias;
    for (uint16_t i = 0; (alias = icu_alias(icu_name, i)); i++) {
        if (!ucnv_compareNames(name, alias) && count_numbers(name) <= count_numbers(alias)) {
            return false;
        }
    }
    return true;
}

static bool leads_back(const char *name, const char *icu_name)
{
    const char *resolved = icu_alias(name, 0);
    return resolved && !strcmp(resolved, icu_name);
}

/* The name that people know best, among those that lead back to the same converter. */
static void name_converter(const char *icu_name, char out[CODESET_NAME_SIZE])
{
    static const char *const standards[] = {"MIME", "IANA"};
    for (size_t i = 0; i < COUNT_OF(standards); i++) {
        UErrorCode status = U_ZERO_ERROR;
        const char *name = ucnv_getStandardName(icu_name, standards[i], &status);
        if (name && strncasecmp(name, "IBM", 3) != 0 && leads_back(name, icu_name)) {
            snprintf(out, CODESET_NAME_SIZE, "%s", name);
            return;
        }
    }
    if (!strncmp(icu_name, "ibm-", 4)) {
        snprintf(out, CODESET_NAME_SIZE, "IBM-%03lu", strtoul(icu_name + 4, NULL, 10));
        if (leads_back(out, icu_name)) {
            return;
        }
    }
    const char *alias;
    for (uint16_t i = 1; (alias = icu_alias(icu_name, i)); i++) {
        if (leads_back(alias, icu_name)) {
            break;
        }
    }
    snprintf(out, CODESET_NAME_SIZE, "%s", alias ? alias : icu_name);
}

static enum codeset_kind kind_of_converter(const UConverter *icu, const char *icu_name)
{
    switch (ucnv_getType(icu)) {
    case UCNV_SBCS:
    case UCNV_LATIN_1:
    case UCNV_US_ASCII:
        return CODESET_SINGLE;
    case UCNV_EBCDIC_STATEFUL:
        return CODESET_SHIFT;
    case UCNV_MBCS:
        /* GB 18030 has over a million codes, and GSM's escape is also a character. */
        return ucnv_getMinCharSize(icu) > 1 || strstr(icu_name, "18030") || strstr(icu_name, "gsm")
                   ? CODESET_OTHER
                   : CODESET_MULTI;
    case UCNV_UTF8:
        return CODESET_UTF8;
    case UCNV_UTF16_BigEndian:
        return strchr(icu_name, ',') ? CODESET_OTHER : CODESET_UTF16BE;
    case UCNV_UTF16_LittleEndian:
        return strchr(icu_name, ',') ? CODESET_OTHER : CODESET_UTF16LE;
    case UCNV_UTF32_BigEndian:
        return CODESET_UTF32BE;
    case UCNV_UTF32_LittleEndian:
        return CODESET_UTF32LE;
    default:
        return CODESET_OTHER;
    }
}

static int describe_converter(const char *icu_name, struct codeset *set)
{
    snprintf(set->icu_name, sizeof set->icu_name, "%s", icu_name);
    char *option = strstr(set->icu_name, ",swaplfnl");
    if (option) {
        *option = '\0';
        set->swapped = true;
    }
    name_converter(set->icu_name, set->name);
    struct library library;
    int error = library_init(&library, set);
    if (error) {
        return error;
    }
    set->kind = kind_of_converter(library.icu, set->icu_name);
    library_finish(&library);
    return 0;
}

int catalog_find_icu(const char *name, struct codeset *set)
{
    const char *icu_name = icu_alias(name, 0);
    if (!icu_name || splits_a_number(name, icu_name)) {
        return -ENOENT;
    }
    return describe_converter(icu_name, set);
}

int catalog_find_iconv(const char *name, struct codeset *set)
{
    for (size_t i = 0; i < COUNT_OF(iconv_names); i++) {
        if (!ucnv_compareNames(name, iconv_names[i]) &&
            count_numbers(name) <= count_numbers(iconv_names[i])) {
            name = iconv_names[i];
        }
    }
    /* iconv would skip these, and find a name that was not typed. */
    if (strpbrk(name, "+ ")) {
        return -ENOENT;
    }
    set->icu_name[0] = '\0';
    snprintf(set->name, sizeof set->name, "%s", name);
    for (char *letter = set->name; *letter; letter++) {
        *letter = (char)toupper((unsigned char)*letter);
    }
    struct library library;
    int error = library_init(&library, set);
    if (error) {
        return error;
    }
    set->kind = CODESET_SINGLE;
    for (size_t i = 0; i < 256 && set->kind == CODESET_SINGLE; i++) {
        if (library_ask(&library, &(uint8_t){(uint8_t)i}, 1, false).kind == MEANING_PREFIX) {
            set->kind = CODESET_OTHER;
        }
    }
    library_finish(&library);
    return 0;
}

static bool is_offered(const char *icu_name, struct codeset *set)
{
    *set = (struct codeset){0};
    return !describe_converter(icu_name, set) && !set->swapped && set->kind != CODESET_OTHER &&
           !strstr(set->name, "Endian");
}

/*
 * What tells a code set from its siblings, so that no slip of the finger may be assumed there: its
 * numbers, and the short words after the first, such as a country or a byte order.
 */
static char *variant_of(const char *name, char out[CODESET_NAME_SIZE])
{
    size_t used = 0;
    for (const char *at = name; *at && used + 1 < CODESET_NAME_SIZE;) {
        bool number = isdigit((unsigned char)*at);
        size_t length = number ? strspn(at, "0123456789") : strcspn(at, "0123456789-_.:+ ");
        size_t zeros = number ? strspn(at, "0") : 0;
        if (number || (at > name && length <= 2)) {
            snprintf(out + used, CODESET_NAME_SIZE - used, "%.*s", (int)(length - zeros),
                     at + zeros);
            used += strlen(out + used);
        }
        at += length ? length : 1;
    }
    out[used] = '\0';
    return out;
}

static bool may_mean(const char *typed, const char *valid)
{
    char one[CODESET_NAME_SIZE];
    char other[CODESET_NAME_SIZE];
    return !*variant_of(typed, one) || !strcasecmp(one, variant_of(valid, other));
}

char *catalog_plain_name(const char *name, char out[CODESET_NAME_SIZE])
{
    size_t used = 0;
    for (; *name && used + 1 < CODESET_NAME_SIZE; name++) {
        out[used] = *name;
        used += isalnum((unsigned char)*name) != 0;
    }
    out[used] = '\0';
    return out;
}

/* The search for a name that is one slip of the finger from the typed one. */
struct respelling {
    const char *typed;
    const char *found;
    const char *codeset; /* of `found` */
    bool ambiguous;
};

static void offer(struct respelling *search, const char *valid, const char *codeset)
{
    char typed[CODESET_NAME_SIZE];
    char plain[CODESET_NAME_SIZE];
    struct suggestion nearest = {.typed = catalog_plain_name(search->typed, typed)};
    suggestion_offer(&nearest, catalog_plain_name(valid, plain));
    if (nearest.distance <= 1 && may_mean(search->typed, valid)) {
        search->ambiguous |= search->found && strcmp(search->codeset, codeset) != 0;
        search->found = valid;
        search->codeset = codeset;
    }
}

bool catalog_suggest(const char *name, char out[CODESET_NAME_SIZE])
{
    struct respelling search = {.typed = name};
    struct codeset set;
    for (int32_t i = 0; i < ucnv_countAvailable(); i++) {
        const char *icu_name = ucnv_getAvailableName(i);
        bool offered = is_offered(icu_name, &set);
        const char *alias;
        for (uint16_t j = 0; offered && (alias = icu_alias(icu_name, j)); j++) {
            if (leads_back(alias, icu_name)) {
                offer(&search, alias, icu_name);
            }
        }
    }
    for (size_t i = 0; i < COUNT_OF(iconv_names); i++) {
        if (!catalog_find_iconv(iconv_names[i], &set)) {
            offer(&search, iconv_names[i], iconv_names[i]);
        }
    }
    offer(&search, "ibmkanji", "ibmkanji");
    if (!search.found || search.ambiguous) {
        return false;
    }
    bool renamed = !catalog_find_icu(search.found, &set) && may_mean(name, set.name);
    snprintf(out, CODESET_NAME_SIZE, "%s", renamed ? set.name : search.found);
    return true;
}

static int compare_sets(const void *a, const void *b)
{
    const char *first = ((const struct codeset *)a)->name;
    const char *second = ((const struct codeset *)b)->name;
    size_t letters = strcspn(first, "0123456789");
    if (!strncasecmp(first, second, letters) && isdigit((unsigned char)second[letters])) {
        return strverscmp(first + letters, second + letters);
    }
    return strcasecmp(first, second);
}

void codeset_each(void (*visit)(const char *name, bool single_byte, void *context), void *context)
{
    struct codeset sets[400];
    size_t count = 0;
    for (int32_t i = 0; i < ucnv_countAvailable() && count < COUNT_OF(sets); i++) {
        count += is_offered(ucnv_getAvailableName(i), &sets[count]);
    }
    for (size_t i = 0; i < COUNT_OF(iconv_names) && count < COUNT_OF(sets); i++) {
        count += catalog_find_icu(iconv_names[i], &sets[count]) == -ENOENT &&
                 !catalog_find_iconv(iconv_names[i], &sets[count]);
    }
    qsort(sets, count, sizeof sets[0], compare_sets);
    for (size_t i = 0; i < count; i++) {
        visit(sets[i].name, sets[i].kind == CODESET_SINGLE, context);
    }
}
