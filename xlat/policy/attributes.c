#include "xlat/policy/attributes.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t\f\v"
#define MACRO_PREFIX "[attr]"

static const char *const git_names[ATTRIBUTE_COUNT] = {
    [ATTRIBUTE_ENCODING] = "working-tree-encoding",
    [ATTRIBUTE_ZOS_ENCODING] = "zos-working-tree-encoding",
    [ATTRIBUTE_BINARY] = "binary",
};

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text);
    return length >= strlen(end) && !strcasecmp(text + length - strlen(end), end);
}

enum attributes_syntax attributes_syntax_of(const char *path)
{
    if (ends_with(path, "gitattributes") || ends_with(path, ".git/info/attributes")) {
        return ATTRIBUTES_GIT;
    }
    return ends_with(path, "zosattributes") ? ATTRIBUTES_ZOS : ATTRIBUTES_NONE;
}

/* Such files begin with a byte-order mark, and say themselves what they are. */
static bool has_byte_order_mark(const char *encoding)
{
    static const char *const names[] = {"UTF-16", "UTF16", "UTF-32", "UTF32", "UCS-2", "UCS-4"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!strcasecmp(encoding, names[i])) {
            return true;
        }
    }
    return ends_with(encoding, "-BOM");
}

static int set_encoding(struct attribute_value *value, const char *encoding,
                        struct problem *problem)
{
    *value = (struct attribute_value){.mentioned = true, .settings = "binary"};
    if (!strcasecmp(encoding, "binary") || has_byte_order_mark(encoding)) {
        return 0;
    }
    char name[CODESET_NAME_SIZE];
    int result = codeset_canonical_name(encoding, name, problem);
    if (result == 0) {
        snprintf(value->settings, sizeof value->settings, "stored=%s", name);
    }
    return result;
}

/* `PATTERN LOCAL [REMOTE]`. A file that is not transferred, `-`, is left as it is. */
static int read_zos(const struct attributes_reader *reader, char *fields,
                    struct attribute_value *value, struct problem *problem)
{
    char *rest = NULL;
    const char *local = strtok_r(fields, BLANKS, &rest);
    const char *remote = local ? strtok_r(NULL, BLANKS, &rest) : NULL;
    if (!local || (remote && strtok_r(NULL, BLANKS, &rest)) || strchr(local, '=')) {
        return problem_set(problem, EINVAL,
                           "a line of a .zosattributes file is a pattern, the local encoding and "
                           "the host's, as in `*.jcl ISO8859-1 IBM-1047`; give a file of "
                           "settings another name");
    }
    if (!strcmp(local, "-") || (!remote && !strcasecmp(local, "binary"))) {
        remote = "binary";
    }
    return set_encoding(
        value, remote && strcasecmp(remote, "EBCDIC") != 0 ? remote : reader->ebcdic, problem);
}

static int read_git_field(const struct attributes_reader *reader, char *field,
                          struct attribute_value values[ATTRIBUTE_COUNT], struct problem *problem)
{
    bool unset = *field == '-' || *field == '!';
    char *text = field + unset;
    const char *name = strsep(&text, "=");
    const struct attribute_value *macro =
        unset ? NULL : dictionary_find(&reader->macros, name, strlen(name));
    for (enum attribute each = 0; each < ATTRIBUTE_COUNT; each++) {
        if (macro && macro[each].mentioned) {
            values[each] = macro[each];
        } else if (strcmp(name, git_names[each]) != 0) {
            continue;
        } else if (unset || (text && !*text)) {
            values[each] = (struct attribute_value){.mentioned = true};
        } else if (each != ATTRIBUTE_BINARY && !text) {
            return problem_set(problem, EINVAL, "'%s' needs an encoding, as in %s=IBM-1047", name,
                               name);
        } else {
            return set_encoding(&values[each], each == ATTRIBUTE_BINARY ? "binary" : text, problem);
        }
    }
    return 0;
}

int attributes_read(struct attributes_reader *reader, const char *pattern, char *fields,
                    struct attribute_value values[ATTRIBUTE_COUNT], struct problem *problem)
{
    const size_t size = ATTRIBUTE_COUNT * sizeof *values;
    memset(values, 0, size);
    if (reader->syntax == ATTRIBUTES_ZOS) {
        return read_zos(reader, fields, &values[ATTRIBUTE_ZOS_ENCODING], problem);
    }
    /* Git gives no file the attributes of a negated pattern, or of one for directories. */
    if (*pattern == '!' || ends_with(pattern, "/")) {
        return 0;
    }
    int result = 0;
    for (char *field, *rest = NULL; result == 0 && (field = strtok_r(fields, BLANKS, &rest));
         fields = NULL) {
        result = read_git_field(reader, field, values, problem);
    }
    if (result == 0 && !strncmp(pattern, MACRO_PREFIX, strlen(MACRO_PREFIX))) {
        const char *name = pattern + strlen(MACRO_PREFIX);
        if (dictionary_add(&reader->macros, name, strlen(name), values, size) < 0) {
            return problem_system(problem, ENOMEM, "the macro");
        }
        memset(values, 0, size);
    }
    return result;
}

void attributes_reader_finish(struct attributes_reader *reader)
{
    dictionary_clear(&reader->macros, NULL);
}
