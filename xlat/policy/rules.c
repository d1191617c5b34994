#include "xlat/policy/rules.h"

#include "xlat/base/cleanup.h"
#include "xlat/settings/vocabulary.h"
#include "xlat/table/table.h"

#include <stdio.h>
#include <string.h>

#define BLANKS " \t\f\v"

/* Word processors and web pages leave no-break spaces where people typed blanks. */
static void plain_spaces(char *text)
{
    for (char *at = text; (at = strstr(at, "\xC2\xA0"));) {
        at[0] = at[1] = ' ';
    }
}

static char *skip_blanks(char *text)
{
    text += strspn(text, BLANKS);
    while (!strncmp(text, "\xC2\xA0", 2)) {
        text += 2 + strspn(text + 2, BLANKS);
    }
    return text;
}

/* Ends the pattern that starts at `*line`, unquoted, and moves `*line` past it. */
static int cut_pattern(char **line, struct problem *problem)
{
    char *in = *line;
    char *out = in;
    bool quoted = *in == '"';
    for (in += quoted; *in && (quoted ? *in != '"' : skip_blanks(in) == in);) {
        if (quoted && in[0] == '\\' && in[1] && strchr("tnr", in[1])) {
            *out++ = (char)(in[1] == 't' ? '\t' : in[1] == 'n' ? '\n' : '\r');
            in += 2;
        } else if (quoted && in[0] == '\\' && in[1] && strchr("0123", in[1]) &&
                   strspn(in + 1, "01234567") >= 3 && strncmp(in + 1, "000", 3) != 0) {
            *out++ = (char)((in[1] - '0') << 6 | (in[2] - '0') << 3 | (in[3] - '0'));
            in += 4;
        } else {
            if (in[0] == '\\' && in[1]) {
                *out++ = *in++;
            }
            *out++ = *in++;
        }
    }
    if (quoted && *in != '"') {
        return problem_set(problem, EINVAL, "the pattern's closing \" is missing");
    }
    *line = skip_blanks(in + quoted);
    *out = '\0';
    return 0;
}

static void cut_comment(char *list)
{
    for (char *at = list; (at = strchr(at, '#')); at++) {
        if (at == list || strchr(BLANKS ",", at[-1])) {
            *at = '\0';
            return;
        }
    }
}

static int anchor_files(struct settings *settings, const char *rules_path, struct problem *problem)
{
    const char *slash = strrchr(rules_path, '/');
    for (enum setting each = 0; slash && each < SETTING_COUNT; each++) {
        const char *name = setting_text(settings, each);
        if (!(SETTINGS_OF_FILES & BIT(each)) || !*name || *name == '/' ||
            (each == SETTING_TABLE && table_is_builtin(name))) {
            continue;
        }
        char path[PATH_MAX];
        if (snprintf(path, sizeof path, "%.*s/%s", (int)(slash - rules_path), rules_path, name) >=
            (int)sizeof path) {
            return problem_system(problem, ENAMETOOLONG, "%.200s", name);
        }
        setting_put_text(settings, each, path);
    }
    return 0;
}

static int find_layer(struct rules *rules, const char *list, struct rule *rule,
                      struct problem *problem)
{
    size_t size = strlen(list);
    rule->layer = dictionary_find(&rules->layers, list, size);
    if (rule->layer) {
        return 0;
    }
    if (rules->layers.count == RULES_LAYERS_MAX) {
        return problem_set(problem, EINVAL, "over the limit of %d different lists of settings",
                           RULES_LAYERS_MAX);
    }
    struct layer layer = {.id = (uint16_t)rules->layers.count, .line = rule->line};
    int result = settings_parse(&layer.settings, list, problem);
    result = result < 0 ? result : settings_check_layer(&layer.settings, problem);
    result = result < 0 ? result : anchor_files(&layer.settings, rules->path, problem);
    if (result < 0) {
        return result;
    }
    if (dictionary_add(&rules->layers, list, size, &layer, sizeof layer) < 0) {
        return problem_system(problem, ENOMEM, "the settings");
    }
    rule->layer = dictionary_find(&rules->layers, list, size);
    return 0;
}

static int make_room(struct rules *rules, struct problem *problem)
{
    if (rules->count == RULES_MAX) {
        return problem_set(problem, EINVAL, "over the limit of %d rules; use wider patterns",
                           RULES_MAX);
    }
    if (rules->count & (rules->count - 1)) {
        return 0;
    }
    struct rule *list = reallocarray(rules->list, 2 * rules->count + 1, sizeof *list);
    if (!list) {
        return problem_system(problem, ENOMEM, "the rule");
    }
    rules->list = list;
    return 0;
}

static int add_rule(struct rules *rules, const char *pattern, const char *list, struct rule rule,
                    struct problem *problem)
{
    int result = make_room(rules, problem);
    result = result < 0 ? result : find_layer(rules, list, &rule, problem);
    result = result < 0 ? result : pattern_init(&rule.pattern, pattern, problem);
    if (result == 0) {
        rules->list[rules->count++] = rule;
    }
    return result;
}

/* A pattern of .zosattributes that matches a directory stands for all that is under it, too. */
static int add_directory_rule(struct rules *rules, const char *pattern, const char *list,
                              struct rule rule, struct problem *problem)
{
    char *directory = malloc(strlen(pattern) + sizeof "/");
    if (!directory) {
        return problem_system(problem, ENOMEM, "the rule");
    }
    stpcpy(stpcpy(directory, pattern), "/");
    int result = add_rule(rules, directory, list, rule, problem);
    free(directory);
    return result;
}

static int add_attributes(struct rules *rules, struct attributes_reader *reader,
                          const char *pattern, char *fields, size_t number, struct problem *problem)
{
    struct attribute_value values[ATTRIBUTE_COUNT];
    int result = attributes_read(reader, pattern, fields, values, problem);
    for (enum attribute each = 0; result == 0 && each < ATTRIBUTE_COUNT; each++) {
        if (!values[each].mentioned) {
            continue;
        }
        struct rule rule = {.line = number, .attribute = each};
        result = add_rule(rules, pattern, values[each].settings, rule, problem);
        if (result == 0 && rules->syntax == ATTRIBUTES_ZOS && pattern[strlen(pattern) - 1] != '/') {
            result = add_directory_rule(rules, pattern, values[each].settings, rule, problem);
        }
    }
    return result;
}

static int add_line(struct rules *rules, struct attributes_reader *reader, char *line,
                    size_t number, struct problem *problem)
{
    char *list = line;
    int result = cut_pattern(&list, problem);
    if (result < 0) {
        return result;
    }
    plain_spaces(list);
    cut_comment(list);
    if (rules->syntax) {
        return add_attributes(rules, reader, line, list, number, problem);
    }
    if (!list[strspn(list, BLANKS ",")]) {
        return problem_set(problem, EINVAL,
                           "a rule is a pattern, a space and settings, as in "
                           "`*.jcl recfm=fb,lrecl=80`, but this line has only '%.200s'",
                           line);
    }
    return add_rule(rules, line, list, (struct rule){.line = number}, problem);
}

int rules_init(struct rules *rules, const char *path, struct textfile *file, const char *ebcdic,
               struct problem *problem)
{
    *rules = (struct rules){.path = strdup(path), .syntax = attributes_syntax_of(path)};
    if (!rules->path) {
        return problem_system(problem, ENOMEM, "%s", path);
    }
    CLEANUP(attributes_reader_finish)
    struct attributes_reader reader = {.syntax = rules->syntax, .ebcdic = ebcdic};
    for (char *line; (line = textfile_next_line(file));) {
        line = skip_blanks(line);
        int result =
            *line && *line != '#' ? add_line(rules, &reader, line, file->line, problem) : 0;
        if (result < 0) {
            problem_prefix(problem, "%s:%zu", path, file->line);
            return result;
        }
    }
    return 0;
}

void rules_match(const struct rules *rules, const struct pattern_path *path, size_t depth,
                 rule_fn *visit, void *context)
{
    const struct rule *set[ATTRIBUTE_COUNT] = {0};
    for (size_t i = 0; i < rules->count; i++) {
        const struct rule *rule = &rules->list[i];
        if (!pattern_matches(&rule->pattern, path)) {
            if (!rules->syntax && pattern_matches_above(&rule->pattern, path, depth)) {
                visit(context, rule, true);
            }
        } else if (rules->syntax) {
            set[rule->attribute] = rule->layer->settings.given ? rule : NULL;
        } else {
            visit(context, rule, false);
        }
    }
    const struct rule *winner =
        set[set[ATTRIBUTE_ZOS_ENCODING] ? ATTRIBUTE_ZOS_ENCODING : ATTRIBUTE_ENCODING];
    if (set[ATTRIBUTE_BINARY] && (!winner || set[ATTRIBUTE_BINARY]->line >= winner->line)) {
        winner = set[ATTRIBUTE_BINARY];
    }
    if (winner) {
        visit(context, winner, false);
    }
}

void rules_finish(struct rules *rules)
{
    for (size_t i = 0; i < rules->count; i++) {
        pattern_finish(&rules->list[i].pattern);
    }
    dictionary_clear(&rules->layers, NULL);
    free(rules->list);
    free(rules->path);
    *rules = (struct rules){0};
}
