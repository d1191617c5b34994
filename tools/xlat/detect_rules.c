/*
 * From the top down, each directory gets a rule for all that is under it and rules for extensions,
 * wherever one puts more files right than wrong. The files that are left get rules of their own.
 */
#include "tools/xlat/detect_rules.h"

#include "tools/xlat/commands.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/policy/pattern.h"

#include <stdio.h>
#include <string.h>

enum {
    GAIN_MIN = 2, /* the rules for single files that a wider one must replace */
    PATTERN_COLUMNS = 24,
};

static const char untouched[] = "binary";

struct detected_file {
    char *path;            /* owned; without versions */
    char *key;             /* owned; as rules see it, in one letter case */
    const char *extension; /* in the key, from its dot; or "" */
    const char *wanted;    /* equal settings are equal pointers */
    const char *given;     /* by the rules so far */
};

struct span {
    struct detected_file *first;
    struct detected_file *end;
};

static char *without_versions(const char *path)
{
    char *copy = strdup(path);
    char *out = copy;
    for (; copy && *path; path++) {
        size_t digits = *path == ';' && path[1] != '0' ? strspn(path + 1, "0123456789") : 0;
        if (digits > 0 && strchr("/", path[1 + digits]) && strtoul(path + 1, NULL, 10) <= 32767) {
            path += digits;
        } else {
            *out++ = *path;
        }
    }
    if (copy) {
        *out = '\0';
    }
    return copy;
}

static char *key_of(const char *text)
{
    struct pattern_path path;
    if (!text || pattern_path_init(&path, text) < 0) {
        return NULL;
    }
    for (char *at = path.parts; at < path.end; at++) {
        *at = (char)(*at ? *at : '/');
    }
    char *key = strdup(path.parts);
    pattern_path_finish(&path);
    return key;
}

int detected_files_add(struct detected_files *files, const char *path, const char *settings)
{
    if (!(files->count & (files->count - 1))) {
        void *list = reallocarray(files->list, 2 * files->count + 1, sizeof(struct detected_file));
        if (!list) {
            return -ENOMEM;
        }
        files->list = list;
    }
    size_t size = settings ? strlen(settings) + 1 : 0;
    if (settings && dictionary_add(&files->settings, settings, size, settings, size) < 0) {
        return -ENOMEM;
    }
    struct detected_file found = {.path = without_versions(path), .given = untouched};
    if (!(found.key = key_of(found.path))) {
        free(found.path);
        return -ENOMEM;
    }
    const char *dot = strrchr(found.key, '.');
    found.extension = dot && dot[1] && !strchr(dot, '/') ? dot : "";
    found.wanted = settings ? dictionary_find(&files->settings, settings, size) : untouched;
    files->list[files->count++] = found;
    return 0;
}

/* Prints `length` bytes of a path so that they match only themselves. Returns the bytes printed. */
static int print_literal(const char *text, size_t length, bool quoted)
{
    int printed = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)text[i];
        if (quoted && (c < ' ' || c > '~')) {
            printed += printf("\\%03o", c);
        } else if (c == '*') {
            printed += printf("[*]");
        } else {
            bool special = strchr("?[\\\";", c) || (i == 0 && strchr("#!", c));
            printed += printf("%s%c", special ? "\\" : "", c);
        }
    }
    return printed;
}

static bool needs_quotes(const char *path)
{
    char escaped[ESCAPED_SIZE(PATH_MAX)];
    return strchr(path, ' ') || strstr(path, "\xC2\xA0") || strstr(path, "\xEF\xBB\xBF") ||
           strcmp(escape_text(escaped, sizeof escaped, path), path) != 0;
}

/* The pattern is the first `length` bytes of the path, then `wild`, then `end`. */
static void print_rule(const struct detected_file *like, size_t length, const char *wild,
                       const char *end, const char *settings)
{
    bool quoted = needs_quotes(like->path);
    bool anchor = !*wild && !strchr(like->path, '/');
    int printed = printf("%s%s", quoted ? "\"" : "", anchor ? "/" : "");
    printed += print_literal(like->path, length, quoted);
    printed += printf("%s", wild);
    printed += print_literal(end, strlen(end), quoted);
    printed += printf("%s", quoted ? "\"" : "");
    printf("%*s%s\n", printed < PATTERN_COLUMNS ? PATTERN_COLUMNS - printed : 1, "", settings);
}

/* The length of the first `depth` parts of a path with their slashes; 0 if it has fewer. */
static size_t prefix_length(const char *path, size_t depth)
{
    const char *at = path;
    for (; at && depth > 0; depth--) {
        at = strchr(at, '/');
        at = at ? at + 1 : NULL;
    }
    return at ? (size_t)(at - path) : 0;
}

static int by_key(const void *a, const void *b)
{
    return strcmp(((const struct detected_file *)a)->key, ((const struct detected_file *)b)->key);
}

static int by_wanted(const void *a, const void *b)
{
    return strcmp(((const struct detected_file *)a)->wanted,
                  ((const struct detected_file *)b)->wanted);
}

static int by_extension(const void *a, const void *b)
{
    return strcmp(((const struct detected_file *)a)->extension,
                  ((const struct detected_file *)b)->extension);
}

typedef int order_fn(const void *a, const void *b);

static void sort(struct span span, order_fn *order)
{
    qsort(span.first, (size_t)(span.end - span.first), sizeof *span.first, order);
}

/* The files from `first` on that are equal to it. */
static struct span run_at(struct detected_file *first, const struct detected_file *end,
                          order_fn *order)
{
    struct span run = {first, first};
    while (run.end < end && order(first, run.end) == 0) {
        run.end++;
    }
    return run;
}

/* Whether a later rule, though its settings are whole, would leave some of these in force. */
static bool outlasts_later_rules(const char *settings)
{
    return strstr(settings, DETECTED_AS_STORED) || strstr(settings, "copybook=");
}

/* Prints one rule for all of `span`, if that is worth it. It would match any members too. */
static void cover(struct span span, size_t depth, bool by_type, bool has_members)
{
    sort(span, by_wanted);
    ptrdiff_t right = 0;
    struct span most = {span.first, span.first};
    for (struct span run = most; run.end < span.end;) {
        run = run_at(run.end, span.end, by_wanted);
        most = run.end - run.first > most.end - most.first ? run : most;
    }
    for (const struct detected_file *each = span.first; each < span.end; each++) {
        right += each->given == each->wanted;
    }
    /* Files that arrive later are safer if a directory's rule is not won by a small majority. */
    ptrdiff_t count = most.end - most.first;
    if (count - right < GAIN_MIN || (!by_type && 3 * count < 2 * (span.end - span.first))) {
        return;
    }
    const struct detected_file *like = most.first;
    if (outlasts_later_rules(like->wanted) && (has_members || count < span.end - span.first)) {
        return;
    }
    const char *wild = depth == 0 ? "*" : by_type ? "**/*" : "**";
    print_rule(like, prefix_length(like->path, depth), wild,
               by_type ? strrchr(like->path, '.') : "", like->wanted);
    for (struct detected_file *each = span.first; each < span.end; each++) {
        each->given = like->wanted;
    }
}

/* `span` is all that lies under one directory, `depth` levels down. */
static void print_directory(struct span span, size_t depth, bool has_members)
{
    cover(span, depth, false, has_members);
    sort(span, by_extension);
    for (struct span run = {span.first, span.first}; run.end < span.end;) {
        run = run_at(run.end, span.end, by_extension);
        if (*run.first->extension) {
            cover(run, depth, true, has_members);
        }
    }
    sort(span, by_key);
    for (struct span run = {span.first, span.first}; run.end < span.end;) {
        run.first = run.end++;
        size_t length = prefix_length(run.first->key, depth + 1);
        while (length > 0 && run.end < span.end && !strncmp(run.end->key, run.first->key, length)) {
            run.end++;
        }
        if (length > 0) {
            print_directory(run, depth + 1, has_members);
        } else if (run.first->given != run.first->wanted) {
            print_rule(run.first, strlen(run.first->path), "", "", run.first->wanted);
        }
    }
}

/* Keeps one of the files that rules cannot tell apart, untouched if they differ. */
static size_t merge_twins(struct detected_files *files)
{
    struct span all = {files->list, files->list + files->count};
    sort(all, by_key);
    size_t failures = 0;
    files->count = 0;
    for (struct span run = {all.first, all.first}; run.end < all.end;) {
        run = run_at(run.end, all.end, by_key);
        struct detected_file kept = *run.first;
        bool differ = false;
        for (struct detected_file *twin = run.first + 1; twin < run.end; twin++) {
            differ |= twin->wanted != kept.wanted;
            free(twin->path);
            free(twin->key);
        }
        if (differ) {
            cli_error("%s: its versions or spellings differ in format, and no rule can tell them "
                      "apart; they stay untouched until you use xlat tag --set",
                      kept.path);
            kept.wanted = untouched;
            failures++;
        }
        files->list[files->count++] = kept;
    }
    return failures;
}

size_t detected_files_print(struct detected_files *files, const struct detected_files *containers)
{
    size_t failures = 0;
    if (files->count > 0) {
        failures = merge_twins(files);
        print_directory((struct span){files->list, files->list + files->count}, 0,
                        containers->count > 0);
    }
    for (size_t i = 0; i < containers->count; i++) {
        const struct detected_file *file = &containers->list[i];
        print_rule(file, strlen(file->path), "", "", "containers");
        print_rule(file, strlen(file->path), "/**", "", file->wanted);
    }
    return failures;
}

void detected_files_finish(struct detected_files *files)
{
    for (size_t i = 0; i < files->count; i++) {
        free(files->list[i].path);
        free(files->list[i].key);
    }
    free(files->list);
    dictionary_clear(&files->settings, NULL);
    *files = (struct detected_files){0};
}
