/* Rules and attributes are read or refused with their line, and no pattern minds letter case. */
#include "xlat/base/cleanup.h"
#include "xlat/policy/rules.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool matches(const struct rule *rule, const char *text)
{
    struct pattern_path path;
    bool result = pattern_path_init(&path, text) == 0 && pattern_matches(&rule->pattern, &path);
    pattern_path_finish(&path);
    return result;
}

static void check(const char *name, const uint8_t *data, size_t size)
{
    struct textfile file;
    struct problem problem;
    if (textfile_init(&file, name, data, size, &problem) < 0) {
        return;
    }
    struct rules rules;
    if (rules_init(&rules, name, &file, "IBM-1047", &problem) < 0 &&
        strncmp(problem.text, name, strlen(name)) != 0) {
        abort();
    }
    for (const struct rule *rule = rules.list; rules.count && rule < rules.list + rules.count;
         rule++) {
        if (matches(rule, "a/b/c.ü") != matches(rule, "A/B/C.Ü") ||
            matches(rule, "a") != matches(rule, "A") || rule->line < rule->layer->line) {
            abort();
        }
    }
    rules_finish(&rules);
    textfile_finish(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check("dir/rules", data, size);
    check(".gitattributes", data, size);
    check(".zosattributes", data, size);
    return 0;
}
