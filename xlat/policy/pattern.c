#include "xlat/policy/pattern.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/unicode.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdint.h>
#include <string.h>
#include <unicode/uchar.h>

/* Folding makes no text more than half as long again. */
#define FOLDED_SIZE(length) (2 * (length) + 8)

/* Folds the UTF-8 character at `*text`, or copies one byte that is none. Returns the new end. */
static char *fold_character(const char **text, char *out)
{
    struct character found = utf8_read((const uint8_t *)*text, strnlen(*text, 4));
    if (found.point < 0) {
        *out = *(*text)++;
        return out + 1;
    }
    *text += found.size;
    return out + utf8_write(u_foldCase(found.point, U_FOLD_CASE_DEFAULT), (uint8_t *)out);
}

/* Writes the parts of `text` in one case, with one NUL after each. Returns the last NUL. */
static char *fold(const char *text, char *out)
{
    text += strspn(text, "/");
    while (*text) {
        if (*text == '/') {
            text += strspn(text, "/");
            *out = '\0';
            out += *text != '\0';
        } else if (*text & 0x80) {
            out = fold_character(&text, out);
        } else {
            *out++ = (char)(*text >= 'A' && *text <= 'Z' ? *text - 'A' + 'a' : *text);
            text++;
        }
    }
    *out = '\0';
    return out;
}

static const char *next_part(const char *part)
{
    return part + strlen(part) + 1;
}

static bool is_globstar(const char *part)
{
    return !strcmp(part, "**");
}

/* Returns the `]` of the class that opens at `open`, or NULL. */
static const char *class_end(const char *open)
{
    const char *at = open + 1;
    at += *at == '!' || *at == '^';
    at += *at == ']';
    at += strcspn(at, "]/");
    return *at == ']' ? at : NULL;
}

/* Why a pattern would never match what its writer meant; NULL if it is sound. */
static const char *flaw(const char *text)
{
    if (!text[strspn(text, "./")] && strlen(text) < 3) {
        return "it names no file; `*` matches every file";
    }
    if (text[0] == '!') {
        return "patterns cannot be negated; add a later line that says `binary`, or write \\!";
    }
    if (!strncmp(text, "../", 3) || strstr(text, "/../")) {
        return "`..` matches nothing; patterns start at the top of the backing directory";
    }
    for (const char *at = text; *at; at++) {
        if (*at == '\\') {
            at++;
            if (!*at || *at == '*' || *at == '/' || isalnum((unsigned char)*at)) {
                return "write / between directories, and [*] for a star itself";
            }
        } else if (*at == '[' && !(at = class_end(at))) {
            return "a [ is not closed; write \\[ for the bracket itself";
        } else if (*at == ';' && at[1] &&
                   (!strcmp(at, ";*") || !at[1 + strspn(at + 1, "0123456789")])) {
            return "names are matched without their version; leave it out";
        }
    }
    return NULL;
}

int pattern_init(struct pattern *pattern, const char *text, struct problem *problem)
{
    *pattern = (struct pattern){0};
    const char *why = flaw(text);
    if (why) {
        return problem_set(problem, EINVAL, "pattern '%.200s': %s", text, why);
    }
    text += strncmp(text, "./", 2) ? 0 : 1;
    size_t length = strlen(text);
    char *parts = calloc(1, FOLDED_SIZE(length));
    if (!parts) {
        return problem_system(problem, ENOMEM, "pattern '%.200s'", text);
    }
    /* `dir/` stands for all that is under a directory, at any depth unless it has another slash. */
    const char *slash = strchr(text, '/');
    bool floats = slash == text + length - 1;
    char *end = fold(text, floats ? stpcpy(parts, "**") + 1 : parts);
    if (text[length - 1] == '/') {
        end = stpcpy(end + 1, "**");
    }
    for (char *at = parts; (at = memmem(at, (size_t)(end - at), "[:upper:]", 9));) {
        memcpy(at, "[:alpha:]", 9); // NOLINT(bugprone-not-null-terminated-result)
    }
    const char *tail = end;
    while (tail > parts && !strchr("*?[]\\", tail[-1])) {
        tail--;
    }
    *pattern = (struct pattern){parts, tail, (size_t)(end - tail), .any_depth = !slash};
    for (const char *part = parts; *part; part = next_part(part)) {
        pattern->names_git |= !strcmp(part, ".git");
        pattern->names_swap = strstr(part, ".sw") != NULL;
    }
    return 0;
}

void pattern_finish(struct pattern *pattern)
{
    free(pattern->parts);
    pattern->parts = NULL;
}

int pattern_path_init(struct pattern_path *path, const char *text)
{
    size_t size = FOLDED_SIZE(strlen(text));
    path->parts = size <= sizeof path->room ? path->room : malloc(size);
    if (!path->parts) {
        return -ENOMEM;
    }
    path->name = path->end = fold(text, path->parts);
    while (path->name > path->parts && path->name[-1]) {
        path->name--;
    }
    return 0;
}

void pattern_path_finish(struct pattern_path *path)
{
    if (path->parts != path->room) {
        free(path->parts);
    }
    path->parts = NULL;
}

static bool part_matches(const char *part, const char *name)
{
    return fnmatch(part, name, 0) == 0;
}

/* Whether it matches the path from `first` to the part `last`, whose NUL is at `end`. */
static bool matches_parts(const struct pattern *pattern, const char *first, const char *last,
                          const char *end)
{
    size_t tail = pattern->tail_length;
    if (tail > (size_t)(end - last) || memcmp(end - tail, pattern->tail, tail) != 0) {
        return false;
    }
    if (pattern->any_depth) {
        return part_matches(pattern->parts, last);
    }
    /* Only the latest `**` ever needs to take one more directory. */
    const char *part = pattern->parts;
    const char *resume_part = NULL;
    const char *resume_name = NULL;
    for (const char *name = first; name <= end;) {
        if (is_globstar(part)) {
            part = resume_part = next_part(part);
            resume_name = name;
            if (!*part) {
                return true;
            }
        } else if (*part && part_matches(part, name)) {
            part = next_part(part);
            name = next_part(name);
        } else if (resume_part) {
            part = resume_part;
            name = resume_name = next_part(resume_name);
        } else {
            return false;
        }
    }
    return !*part;
}

bool pattern_matches(const struct pattern *pattern, const struct pattern_path *path)
{
    return matches_parts(pattern, path->parts, path->name, path->end);
}

bool pattern_matches_above(const struct pattern *pattern, const struct pattern_path *path,
                           size_t levels)
{
    bool found = false;
    for (const char *last = path->name; !found && levels > 0 && last > path->parts; levels--) {
        const char *end = --last;
        while (last > path->parts && last[-1]) {
            last--;
        }
        found = matches_parts(pattern, path->parts, last, end);
    }
    return found;
}
