#include "xlat/codeset/unknown.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/catalog.h"

#include <string.h>

#define BY_TABLE "give its two maps with table=FILE ('xlat table --help' says how to make one)"
#define BY_PROFILE                                                                             \
    "give its shift codes and tables in a profile for stored=ibmkanji ('xlat iconv --help'), " \
    "or its single bytes alone with table=FILE"
#define BY_CONVERTING \
    "convert such files where they came from, or map its single bytes with table=FILE"

/* Real code sets that a library may lack, by CCSID or by a part of the name without punctuation. */
static const struct real_codeset {
    const char *what;
    const char *remedy;
    uint16_t ccsids[28];
    const char *names[6];
} real_codesets[] = {
    {"a Japanese EBCDIC code page", BY_TABLE, {281, 1027, 1031}, {"ebcdik"}},
    {"an EBCDIC code page",
     BY_TABLE,
     {256, 274,  275,  282,  286,  293,  310,  421,  423,  425,  833,   836,   880,   905,
      924, 1002, 1113, 1136, 1159, 1165, 1166, 1175, 8612, 9030, 12708, 13121, 13124, 28709},
     {NULL}},
    {"an EBCDIC code page of BS2000", BY_TABLE, {0}, {"df03", "df04", "bs2000"}},
    {"a code page of DEC's",
     BY_TABLE,
     {1100, 1287, 1288},
     {"decgreek", "dechebrew", "decturkish", "nrcs"}},
    {"a mainframe's Kanji system", BY_PROFILE, {931}, {"keis", "jef", "jips", "letsj", "melcom"}},
    {"a multibyte code set",
     BY_CONVERTING,
     {300, 834, 835, 837, 1377, 4396, 4930, 4933},
     {"deckanji", "deckorean", "dechanzi", "dechanyu", "utfebcdic"}},
};

static const struct real_codeset *find_real(const char *name, unsigned long ccsid)
{
    char plain[CODESET_NAME_SIZE];
    catalog_plain_name(name, plain);
    for (const struct real_codeset *real = real_codesets;
         real < real_codesets + COUNT_OF(real_codesets); real++) {
        for (size_t i = 0; ccsid && i < COUNT_OF(real->ccsids); i++) {
            if (real->ccsids[i] == ccsid) {
                return real;
            }
        }
        for (size_t i = 0; i < COUNT_OF(real->names) && real->names[i]; i++) {
            if (strcasestr(plain, real->names[i])) {
                return real;
            }
        }
    }
    return NULL;
}

int codeset_refuse_unknown(const char *typed, const char *name, unsigned long ccsid,
                           struct problem *problem)
{
    if (!problem) {
        return -EINVAL;
    }
    const struct real_codeset *real = find_real(name, ccsid);
    if (real) {
        return problem_set(problem, EINVAL,
                           "'%.80s' is %s, which neither ICU nor iconv has here; %s", typed,
                           real->what, real->remedy);
    }
    char nearest[CODESET_NAME_SIZE] = "IBM-037";
    if (!strcasecmp(name, "ebcdic") || (!ccsid && catalog_suggest(name, nearest))) {
        return problem_set(problem, EINVAL, "unknown code set '%.80s'; did you mean '%s'?", typed,
                           nearest);
    }
    return problem_set(problem, EINVAL,
                       "unknown code set '%.80s'; 'xlat iconv -l' lists those that ICU and iconv "
                       "have; if the %s is right, " BY_TABLE,
                       typed, ccsid ? "number" : "name");
}
