#include "namemap/scheme.h"

#include "namemap/fold.h"

const struct name_scheme *const name_schemes[] = {&scheme_ods2, &scheme_ods5, &scheme_plain, NULL};

static bool spells(const char *typed, const char *name)
{
    for (; *typed; typed++) {
        if (*typed != '-' && ascii_to_lower(*typed) != *name++) {
            return false;
        }
    }
    return !*name;
}

const struct name_scheme *scheme_find(const char *name)
{
    const struct name_scheme *const *scheme = name_schemes;
    while (*scheme && !spells(name, (*scheme)->name)) {
        scheme++;
    }
    return *scheme;
}

bool scheme_is_quoted(const struct name_scheme *scheme, const char *text, size_t offset)
{
    size_t quotes = 0;
    while (scheme->quote && quotes < offset && text[offset - quotes - 1] == scheme->quote) {
        quotes++;
    }
    return quotes % 2 == 1;
}

bool scheme_ends_in_dir(const char *text, size_t length)
{
    return length >= 4 && text[length - 4] == '.' && ascii_to_upper(text[length - 3]) == 'D' &&
           ascii_to_upper(text[length - 2]) == 'I' && ascii_to_upper(text[length - 1]) == 'R';
}
