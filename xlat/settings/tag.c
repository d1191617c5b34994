#include "xlat/settings/tag.h"

#include "xlat/base/cleanup.h"
#include "xlat/settings/vocabulary.h"
#include "xlat/table/table.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool names_a_file(const struct settings *settings, enum setting setting)
{
    const char *name = setting_text(settings, setting);
    return (SETTINGS_OF_FILES & BIT(setting)) && *name &&
           !(setting == SETTING_TABLE && table_is_builtin(name));
}

static int check_tag(struct settings *settings, struct problem *problem)
{
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (!names_a_file(settings, each)) {
            continue;
        }
        const char *name = vocabulary[each].name;
        if (strcasecmp(setting_text(settings, each), TAG_INHERIT) != 0) {
            return problem_set(problem, EINVAL,
                               "a tag cannot name a file; give %s=FILE to the mount or in a rule, "
                               "and put %s=" TAG_INHERIT " in the tag",
                               name, name);
        }
        setting_put_text(settings, each, TAG_INHERIT);
    }
    if (settings->detect) {
        return problem_set(problem, EINVAL,
                           "a tag cannot say 'detect'; remove the tag to have the file detected");
    }
    if (settings->given & BIT(SETTING_CONTAINERS)) {
        return problem_set(problem, EINVAL,
                           "a tag cannot say whether a container opens; use a rule for that");
    }
    uint64_t subjects = BIT(SETTING_BINARY) | BIT(SETTING_STORED) | BIT(SETTING_TABLE) |
                        BIT(SETTING_RECFM) | BIT(SETTING_COPYBOOK);
    if (!(settings->given & subjects)) {
        return problem_set(problem, EINVAL,
                           "a tag must say what is stored: give stored=, recfm= or binary");
    }
    return settings_check(settings, problem);
}

int tag_parse(const char *tag, size_t size, struct settings *settings, struct problem *problem)
{
    if (size >= TAG_SIZE) {
        return problem_set(problem, EINVAL, "a tag has at most %d bytes", TAG_SIZE - 1);
    }
    /* Some programs store a string's NUL with it. */
    size -= size > 0 && tag[size - 1] == '\0';
    if (memchr(tag, '\0', size)) {
        return problem_set(problem, EINVAL, "a tag is text, but this one holds a NUL");
    }
    char text[TAG_SIZE];
    memcpy(text, tag, size);
    text[size] = '\0';
    *settings = (struct settings){0};
    int result = settings_parse(settings, text, problem);
    return result < 0 ? result : check_tag(settings, problem);
}

void tag_print(const struct settings *settings, char tag[TAG_SIZE])
{
    struct settings copy = *settings;
    settings_clear(&copy, BIT(SETTING_SELECT)); /* it is inherited with its copybook */
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (names_a_file(&copy, each)) {
            setting_put_text(&copy, each, TAG_INHERIT);
            settings_clear(&copy, BIT(SETTING_TABLE_ORDER));
        }
    }
    char text[SETTINGS_TEXT_SIZE];
    settings_print(&copy, text);
    snprintf(tag, TAG_SIZE, "%.*s", TAG_SIZE - 1, text);
}
