/* Any text as a path and as a file specification, under each scheme. */
#include "namemap/spec.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    INPUT_MAX = 512,
    TEXT_SIZE = 64 * INPUT_MAX
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef int convert_fn(const struct name_scheme *scheme, const char *text, struct name_buffer *out,
                       struct name_error *error);

static bool converts(convert_fn *convert, const struct name_scheme *scheme, const char *from,
                     char to[TEXT_SIZE])
{
    struct name_buffer out = name_buffer_over(to, TEXT_SIZE);
    struct name_error error = {0};
    bool ok = convert(scheme, from, &out, &error) == 0;
    if (ok ? strlen(to) != out.length
           : !error.cause || error.column < 1 || error.column > strlen(from) + 1) {
        abort();
    }
    return ok;
}

/* Every specification that we write can be read, and comes back the same. */
static void check_path(const struct name_scheme *scheme, const char *path)
{
    static char spec[TEXT_SIZE];
    static char back[TEXT_SIZE];
    static char again[TEXT_SIZE];
    if (!converts(spec_from_path, scheme, path, spec)) {
        return;
    }
    if (!converts(spec_to_path, scheme, spec, back)) {
        abort();
    }
    /* Dropping `;1` can lay bare what looks like another version, or like a device: `/a;1`. */
    bool like_device = back[0] == '/' && !strpbrk(back + 1, "/.") && strchr(path, ';');
    if (!strchr(back, ';') && !like_device &&
        (!converts(spec_from_path, scheme, back, again) || strcmp(spec, again) != 0)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static char path[TEXT_SIZE];
    char text[INPUT_MAX + 1] = {0};
    for (size_t i = 0; i < size && i < INPUT_MAX; i++) {
        text[i] = (char)data[i];
    }
    for (size_t i = 0; name_schemes[i]; i++) {
        check_path(name_schemes[i], text);
        if (converts(spec_to_path, name_schemes[i], text, path)) {
            check_path(name_schemes[i], path);
        }
    }
    return 0;
}
