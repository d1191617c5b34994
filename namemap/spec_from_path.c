#include "namemap/spec.h"

#include <string.h>

struct writer {
    const struct name_scheme *scheme;
    const char *path;
    struct name_buffer *out;
    struct name_error *error;
};

static int fail(const struct writer *writer, const char *at, const char *cause)
{
    return name_error_set(writer->error, (size_t)(at - writer->path), cause);
}

static bool spells(const char *name, size_t length, const char *word)
{
    return length == strlen(word) && !memcmp(name, word, length);
}

/* Steps over slashes and `.`. */
static const char *skip_empty(const char *path)
{
    while (path[0] == '/' || (path[0] == '.' && (path[1] == '/' || !path[1]))) {
        path++;
    }
    return path;
}

/* A scheme without escapes cannot keep a delimiter from being read as one. */
static int check_delimiters(const struct writer *writer, const char *name, size_t length,
                            const char *delimiters)
{
    size_t clean = strcspn(name, delimiters);
    if (!writer->scheme->hyphen && clean < length) {
        return fail(writer, name + clean, "this scheme has no escape for this character");
    }
    return 0;
}

static int put_directory(const struct writer *writer, const char *name, size_t length)
{
    const struct name_scheme *scheme = writer->scheme;
    if (strspn(name, "-") == length) {
        if (!scheme->hyphen) {
            return fail(writer, name, "VMS would read this name as the parent directory");
        }
        name_buffer_add_string(writer->out, scheme->hyphen);
        name_buffer_add(writer->out, name + 1, length - 1);
        return 0;
    }
    scheme->encode(name, length, true, writer->out);
    return check_delimiters(writer, name, length, ".:;[]<>*%?");
}

/* Writes the names from `at` up to `end` between brackets. */
static int put_directories(const struct writer *writer, const char *at, const char *end,
                           bool is_absolute)
{
    struct name_buffer *out = writer->out;
    name_buffer_put(out, '[');
    at = skip_empty(at);
    size_t first = strcspn(at, "/");
    bool needs_dot = !is_absolute && !spells(at, first, "..");
    if (is_absolute && (at >= end || spells(at, first, SPEC_ROOT))) {
        name_buffer_add_string(out, SPEC_ROOT);
        needs_dot = true;
    }
    int status = 0;
    for (bool only_up = true; at < end && status == 0; needs_dot = true) {
        size_t length = strcspn(at, "/");
        bool is_up = spells(at, length, "..");
        if (is_up && only_up && is_absolute) {
            return fail(writer, at, "nothing lies above the top directory of a device");
        }
        only_up = only_up && is_up;
        if (needs_dot && !only_up) {
            name_buffer_put(out, '.');
        }
        if (is_up) {
            name_buffer_put(out, '-');
        } else {
            status = put_directory(writer, at, length);
        }
        at = skip_empty(at + length);
    }
    name_buffer_put(out, ']');
    return status;
}

static int put_file(const struct writer *writer, const char *name)
{
    size_t length = strlen(name);
    struct version version = version_of_stored(name, length);
    version.start += (size_t)(name - writer->path);
    name_encode(writer->scheme, name, length, false, writer->out);
    int status = check_delimiters(writer, name, length, ":[]<>*%?");
    return status < 0 ? status : name_check_version(version, writer->error);
}

int spec_from_path(const struct name_scheme *scheme, const char *path, struct name_buffer *out,
                   struct name_error *error)
{
    const struct writer writer = {scheme, path, out, error};
    if (!*path) {
        return fail(&writer, path, "the path is empty");
    }
    const char *slash = strrchr(path, '/');
    const char *file = slash ? slash + 1 : path;
    const char *at = skip_empty(path);
    bool is_absolute = *path == '/';
    bool is_lone_device = is_absolute && at == file && !strpbrk(file, ".;");
    if (is_lone_device || !name_is_entry(file, strlen(file))) {
        file += strlen(file);
    }
    int status = 0;
    size_t length = strcspn(at, "/");
    if (is_absolute && at < file && name_is_entry(at, length)) {
        status = put_directory(&writer, at, length);
        name_buffer_put(out, ':');
        at += length;
    }
    if (status == 0 && file != path) {
        status = put_directories(&writer, at, file, is_absolute);
    }
    return status == 0 && *file ? put_file(&writer, file) : status;
}
