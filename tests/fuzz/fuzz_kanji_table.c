/* UDC and EBCDIC-ISO tables: each code that one maps to is a character that reads back as itself.
 */
#include "xlat/base/cleanup.h"
#include "xlat/kanji/map.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_map(const struct kanji_map *map, const struct kanji_charset *charset)
{
    for (size_t host = 0; host < KANJI_HOST_CODES; host++) {
        int32_t open = map->open_of[host];
        if (open == KANJI_NONE) {
            continue;
        }
        struct kanji_bytes bytes = kanji_charset_bytes(charset, open);
        struct kanji_character found =
            kanji_charset_scan(charset, (struct chunk){bytes.data, bytes.size, true});
        if (found.code != open || found.size != bytes.size ||
            sparse_get(&map->host_of, open) == KANJI_NONE) {
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct kanji_map map;
    CLEANUP(textfile_finish) struct textfile file = {0};
    if (size == 0 || textfile_init(&file, "t", data + 1, size - 1, NULL) < 0) {
        return 0;
    }
    struct kanji_profile profile;
    kanji_profile_init(&profile, &kanji_ibm, kanji_charset_at(data[0] % 5),
                       data[0] & 1 ? KANJI_TO_HOST : KANJI_FROM_HOST, (struct kanji_listener){0});
    memset(map.open_of, 0xFF, sizeof map.open_of);
    struct problem problem = {0};
    enum kanji_mode mode = data[0] & 2 ? KANJI_MODE_KANJI : KANJI_MODE_EBCDIC;
    if (kanji_map_parse(&map, &profile, mode, &file, "t", &problem) == 0) {
        check_map(&map, profile.charset);
    } else if (strncmp(problem.text, "t:", 2) != 0) {
        abort();
    }
    sparse_finish(&map.host_of);
    return 0;
}
