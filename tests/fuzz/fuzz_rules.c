/* A rules file is read or refused with its line, and no pattern minds the letter case of a path. */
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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct textfile file;
    struct problem problem;
    if (textfile_init(&file, "dir/rules", data, size, &problem) < 0) {
        return 0;
    }
    struct rules rules;
    if (rules_init(&rules, "dir/rules", &file, &problem) < 0 &&
        strncmp(problem.text, "dir/rules:", 10) != 0) {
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
    return 0;
}
