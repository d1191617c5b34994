/* Native VMS names, which hold no escapes: upper case on VMS, lower case on UNIX. */
#include "namemap/fold.h"
#include "namemap/scheme.h"

#include <string.h>

static bool plain_encode(const char *name, size_t length, bool is_directory,
                         struct name_buffer *out)
{
    for (size_t i = 0; i < length; i++) {
        name_buffer_put(out, ascii_to_upper(name[i]));
    }
    bool has_type =
        memchr(name, '.', length) && name[length - 1] != '.' && !scheme_ends_in_dir(name, length);
    if (!is_directory && !has_type) {
        name_buffer_put(out, '.');
    }
    return true;
}

static int plain_decode(const char *text, size_t length, struct name_buffer *out, bool *fits,
                        struct name_error *error)
{
    (void)error;
    if (length > 0 && text[length - 1] == '.') {
        length--;
    }
    for (size_t i = 0; i < length; i++) {
        name_buffer_put(out, ascii_to_lower(text[i]));
    }
    *fits = true;
    return 0;
}

const struct name_scheme scheme_plain = {
    .name = "plain",
    .ignores_case = true,
    .encode = plain_encode,
    .decode = plain_decode,
};
