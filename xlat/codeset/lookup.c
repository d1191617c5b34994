/* Takes a name apart and finds its code set. Names may be hostile: they come from tags too. */
#include "xlat/codeset/lookup.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/catalog.h"
#include "xlat/codeset/unknown.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static const char swap_option[] = ",swaplfnl";

/* Nothing else reaches ICU or iconv, which give a meaning to slashes, commas and empty names. */
static bool is_plain_name(const char *name)
{
    static const char allowed[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:+ ";
    return isalnum((unsigned char)name[0]) && !name[strspn(name, allowed)] && !strstr(name, "..");
}

/* The number in `37`, `cp037`, `IBM-037` or `CCSID 37`; 0 if the name is of another form. */
static unsigned long ccsid_in(const char *name)
{
    static const char *const prefixes[] = {"", "ccsid", "cp", "ibm", "csibm", "ebcdic"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        size_t length = strlen(prefixes[i]);
        if (strncasecmp(name, prefixes[i], length) != 0) {
            continue;
        }
        const char *digits = name + length + strspn(name + length, "-_ ");
        size_t count = strspn(digits, "0123456789");
        if (count > 0 && count <= 5 && !digits[count]) {
            return strtoul(digits, NULL, 10);
        }
    }
    return 0;
}

const char *codeset_kanji_system(const char *name)
{
    return ucnv_compareNames(name, "ibmkanji") == 0 ? "ibmkanji" : NULL;
}

static int find_plain(const char *name, struct codeset *set)
{
    const char *system = codeset_kanji_system(name);
    if (system) {
        snprintf(set->name, sizeof set->name, "%s", system);
        set->kind = CODESET_KANJI;
        return 0;
    }
    /* `cp1252` and `cp932` are Microsoft's, but a bare number is IBM's CCSID first. */
    unsigned long ccsid = ccsid_in(name);
    char ibm[CODESET_NAME_SIZE];
    char cp[CODESET_NAME_SIZE];
    snprintf(ibm, sizeof ibm, "IBM-%03lu", ccsid);
    snprintf(cp, sizeof cp, "CP%03lu", ccsid);
    const char *icu_names[] = {strncasecmp(name, "cp", 2) ? ibm : name, ibm, name, cp};
    const char *iconv_names[] = {ibm, cp, name};
    int error = -ENOENT;
    for (size_t i = 0; error == -ENOENT && i < (ccsid ? COUNT_OF(icu_names) : 1); i++) {
        error = catalog_find_icu(ccsid ? icu_names[i] : name, set);
    }
    for (size_t i = 0; error == -ENOENT && i < (ccsid ? COUNT_OF(iconv_names) : 1); i++) {
        error = catalog_find_iconv(ccsid ? iconv_names[i] : name, set);
    }
    return error;
}

/* The first byte of every code, or the whole of it, outside any shift. */
static int read_points(const struct codeset *set, int32_t points[256], struct problem *problem)
{
    struct library library;
    int error = library_init(&library, set);
    if (error) {
        return problem_system(problem, -error, "cannot load the code set %s", set->name);
    }
    for (size_t i = 0; i < 256; i++) {
        struct meaning meaning = library_ask(&library, &(uint8_t){(uint8_t)i}, 1, false);
        points[i] = meaning.kind == MEANING_TEXT ? meaning.points[0] : CODESET_UNASSIGNED;
    }
    library_finish(&library);
    return 0;
}

int codeset_check_swap(const struct codeset *set, struct problem *problem)
{
    int32_t points[256] = {0};
    int error = set->kind == CODESET_KANJI ? 0 : read_points(set, points, problem);
    if (!error && !codeset_has_nl(points)) {
        return problem_set(problem, EINVAL,
                           "%s cannot take swaplfnl (newline=nl): it does not have EBCDIC's two "
                           "line ends, NL and LF; leave the option out",
                           set->name);
    }
    return error;
}

int codeset_find(const char *name, struct codeset *set, struct problem *problem)
{
    *set = (struct codeset){0};
    char base[CODESET_NAME_SIZE - sizeof swap_option];
    size_t length = strcspn(name, ",");
    snprintf(base, sizeof base, "%.*s", (int)(length < sizeof base ? length : sizeof base), name);
    int error = length < sizeof base && is_plain_name(base) ? find_plain(base, set) : -ENOENT;
    if (error == -ENOENT) {
        return codeset_refuse_unknown(name, base, ccsid_in(base), problem);
    }
    if (error) {
        return problem_system(problem, -error, "cannot load the code set %s", base);
    }
    if (name[length] && strcasecmp(name + length, swap_option) != 0) {
        return problem_set(problem, EINVAL,
                           "unknown option '%.80s' after the code set %s; did you mean '%s'?",
                           name + length, set->name, swap_option);
    }
    set->swapped |= name[length] == ',';
    return set->swapped ? codeset_check_swap(set, problem) : 0;
}

int codeset_canonical_name(const char *name, char out[CODESET_NAME_SIZE], struct problem *problem)
{
    struct codeset set;
    int error = codeset_find(name, &set, problem);
    if (!error) {
        snprintf(out, CODESET_NAME_SIZE, "%.54s%s", set.name, set.swapped ? swap_option : "");
    }
    return error;
}

int codeset_single_byte(const char *name, int32_t points[256], struct problem *problem)
{
    struct codeset set;
    int error = codeset_find(name, &set, problem);
    if (error) {
        return error;
    }
    if (set.kind != CODESET_SINGLE) {
        return problem_set(problem, EINVAL,
                           "%s is a multibyte code set, and only a single-byte one will do here",
                           set.name);
    }
    error = read_points(&set, points, problem);
    if (!error && set.swapped) {
        points[EBCDIC_NL] = '\n';
        points[EBCDIC_LF] = POINT_NL;
    }
    return error;
}
