/* Makes the codec between two code sets, or says why there is none. */
#include "xlat/codeset/recoder.h"
#include "xlat/codeset/verbatim.h"

#include <errno.h>
#include <string.h>

static bool has_wide_units(const struct codeset *set)
{
    return set->kind >= CODESET_UTF16BE && set->kind <= CODESET_UTF32LE;
}

/* Why the pair cannot be converted; NULL if it can. */
static const char *find_obstacle(enum codec_scope scope, const struct codeset *stored,
                                 const struct codeset *shown)
{
    if (!strcmp(stored->name, "UTF-16") || !strcmp(stored->name, "UTF-32")) {
        return "name the byte order, as in UTF-16BE or UTF-16LE";
    }
    if (stored->kind == CODESET_OTHER) {
        return "the stored code set is of a kind that cannot be read at any offset, or is too "
               "large; convert such files with iconv";
    }
    if (shown->kind == CODESET_OTHER || shown->kind == CODESET_KANJI || has_wide_units(shown)) {
        return "text cannot be shown in that code set; use UTF-8, a single-byte code set, or one "
               "such as EUC-JP";
    }
    if (shown->kind == CODESET_SHIFT && stored->kind != CODESET_SHIFT) {
        return "a code set with shifts can be shown only for another such; to write it, make it "
               "the stored side";
    }
    if (has_wide_units(stored) && scope >= SCOPE_RECORDS) {
        return "the padding and the controls of these records are single bytes; use a stream, or "
               "variable records without cc and trim";
    }
    return NULL;
}

int codeset_codec_create(const struct codeset_options *options, enum codec_scope scope,
                         struct codec **codec, struct problem *problem)
{
    if (!options->stored[0] && !options->shown[0]) {
        return verbatim_create("bytes", scope != SCOPE_STREAM, codec, problem);
    }
    struct codeset stored;
    struct codeset shown;
    const char *shown_name = options->shown[0] ? options->shown : "UTF-8";
    int error = codeset_find(options->stored[0] ? options->stored : shown_name, &stored, problem);
    error = error ? error : codeset_find(shown_name, &shown, problem);
    if (error) {
        return error;
    }
    if (scope == SCOPE_STREAM && !strcmp(stored.name, shown.name) &&
        stored.swapped == shown.swapped) {
        error = options->newline == NEWLINE_NL ? codeset_check_swap(&stored, problem) : 0;
        return error ? error : verbatim_create(stored.name, false, codec, problem);
    }
    const char *obstacle = find_obstacle(scope, &stored, &shown);
    if (obstacle) {
        return problem_set(problem, EINVAL, "no conversion between stored %s and shown %s: %s",
                           stored.name, shown.name, obstacle);
    }
    return bridge_create(options, scope, &stored, &shown, codec, problem);
}
