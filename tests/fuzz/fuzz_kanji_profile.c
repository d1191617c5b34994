/* Profiles: any text is refused with its line, or gives shift codes that can be told apart. */
#include "xlat/base/cleanup.h"
#include "xlat/kanji/profile.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool is_usable(const struct kanji_profile *profile)
{
    const struct kanji_bytes *into = profile->shifts.into;
    for (size_t mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        if (into[mode].size < 1 || into[mode].size > 2 || profile->padding[mode].size < 1) {
            return false;
        }
    }
    return into[0].data[0] != into[1].data[0] ||
           (into[0].size == 2 && into[1].size == 2 && into[0].data[1] != into[1].data[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CLEANUP(textfile_finish) struct textfile file = {0};
    if (size == 0 || textfile_init(&file, "p", data + 1, size - 1, NULL) < 0) {
        return 0;
    }
    struct kanji_profile profile;
    kanji_profile_init(&profile, &kanji_ibm, kanji_charset_at(data[0] % 5),
                       data[0] % 2 ? KANJI_TO_HOST : KANJI_FROM_HOST, (struct kanji_listener){0});
    struct problem problem = {0};
    bool taken = kanji_profile_parse(&profile, &file, "p", &problem) == 0 &&
                 kanji_profile_check(&profile, &problem) == 0;
    if (taken ? !is_usable(&profile) : strncmp(problem.text, "p:", 2) != 0) {
        abort();
    }
    return 0;
}
