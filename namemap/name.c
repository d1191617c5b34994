#include "namemap/name.h"

#include <string.h>

bool name_encode(const struct name_scheme *scheme, const char *name, size_t length,
                 bool is_directory, struct name_buffer *out)
{
    if (is_directory) {
        bool fits = scheme->encode(name, length, true, out);
        name_buffer_add_string(out, ".DIR;1");
        return fits;
    }
    struct version version = version_of_stored(name, length);
    bool fits = scheme->encode(name, version.start, false, out);
    if (version.kind == VERSION_NONE) {
        version_add(out, 1);
    }
    name_buffer_add(out, name + version.start, length - version.start);
    return fits && version.number <= VERSION_MAX;
}

int name_parse(const struct name_scheme *scheme, const char *text, size_t length,
               struct name_buffer *out, struct vms_name *parsed, struct name_error *error)
{
    struct version version = version_of_typed(text, length);
    if (scheme_is_quoted(scheme, text, version.start)) {
        version = (struct version){.start = length};
    }
    bool is_first =
        !version_is_specific(version) || (version.kind == VERSION_NUMBER && version.number == 1);
    *parsed = (struct vms_name){
        .version = version,
        .is_directory = is_first && scheme_ends_in_dir(text, version.start) &&
                        !scheme_is_quoted(scheme, text, version.start - NAME_DIR_LENGTH),
    };
    return scheme->decode(text, version.start, out, &parsed->fits, error);
}

int name_decode(const struct name_scheme *scheme, const char *text, size_t length,
                struct name_buffer *out, struct name_error *error)
{
    struct vms_name parsed;
    int status = name_parse(scheme, text, length, out, &parsed, error);
    if (status < 0) {
        return status;
    }
    struct version version = parsed.version;
    if (parsed.is_directory) {
        name_buffer_cut(out, out->length - NAME_DIR_LENGTH);
    } else if (length - version.start > 1 &&
               (version.kind != VERSION_NUMBER || version.number != 1)) {
        name_buffer_add(out, text + version.start, length - version.start);
    }
    return 0;
}

int name_check_version(struct version version, struct name_error *error)
{
    if (version.number > VERSION_MAX) {
        return name_error_set(error, version.start + 1, "the highest version is 32767");
    }
    return 0;
}

bool name_is_entry(const char *name, size_t length)
{
    bool is_dots = length <= 2 && memcmp(name, "..", length) == 0;
    return !is_dots && !memchr(name, '/', length) && !memchr(name, '\0', length);
}
