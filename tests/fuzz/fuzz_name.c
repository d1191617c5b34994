/* Any bytes as a UNIX name and as a VMS name, under each scheme. */
#include "namemap/name.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    INPUT_MAX = 1024,
    TEXT_SIZE = NAME_ENCODED_FACTOR * INPUT_MAX + NAME_ENCODED_EXTRA
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds) {
        abort();
    }
}

static void check_round_trip(const struct name_scheme *scheme, const char *name, size_t length,
                             bool is_directory)
{
    char shown[TEXT_SIZE];
    char back[TEXT_SIZE];
    struct name_buffer encoded = name_buffer_over(shown, sizeof shown);
    struct name_buffer decoded = name_buffer_over(back, sizeof back);
    name_encode(scheme, name, length, is_directory, &encoded);
    require(encoded.length <= NAME_ENCODED_FACTOR * length + NAME_ENCODED_EXTRA);
    require(name_decode(scheme, shown, encoded.length, &decoded, NULL) == 0);
    if (decoded.length != length) {
        require(!is_directory && decoded.length + 2 == length);
        require(!memcmp(name + decoded.length, ";1", 2));
    }
    if (scheme != &scheme_plain) {
        require(!memchr(shown, '/', encoded.length) && strlen(shown) == encoded.length);
        require(!memcmp(back, name, decoded.length));
    }
}

static void check_decode(const struct name_scheme *scheme, const char *text, size_t length)
{
    char name[TEXT_SIZE];
    struct name_buffer decoded = name_buffer_over(name, sizeof name);
    struct name_error error = {0};
    if (name_decode(scheme, text, length, &decoded, &error) < 0) {
        require(error.cause && error.column >= 1 && error.column <= length);
    } else {
        require(decoded.length <= length);
        check_round_trip(scheme, name, decoded.length, false);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    for (size_t i = 0; name_schemes[i] && size <= INPUT_MAX; i++) {
        check_round_trip(name_schemes[i], text, size, false);
        check_round_trip(name_schemes[i], text, size, true);
        check_decode(name_schemes[i], text, size);
    }
    return 0;
}
