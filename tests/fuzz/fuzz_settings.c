/* Whatever parses must print as text that parses to the same, and is judged the same. */
#include "xlat/settings/settings.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *list = strndup((const char *)data, size);
    struct settings first = {0};
    struct settings second = {0};
    struct problem problem;
    bool parsed = list && settings_parse(&first, list, &problem) == 0;
    free(list);
    if (!parsed) {
        return 0;
    }
    static char once[SETTINGS_TEXT_SIZE];
    static char twice[SETTINGS_TEXT_SIZE];
    settings_print(&first, once);
    if (settings_parse(&second, once, &problem) < 0) {
        abort();
    }
    settings_print(&second, twice);
    if (strcmp(once, twice) != 0 ||
        settings_check(&first, &problem) != settings_check(&second, &problem)) {
        abort();
    }
    return 0;
}
