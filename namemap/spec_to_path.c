#include "namemap/spec.h"

#include <string.h>

struct reader {
    const struct name_scheme *scheme;
    const char *spec;
    size_t at;
    struct name_buffer *out;
    struct name_error *error;
};

static int fail(const struct reader *reader, size_t at, const char *cause)
{
    return name_error_set(reader->error, at, cause);
}

/* The offset of the next of these delimiters that is not quoted, or of the end. */
static size_t find(const struct reader *reader, const char *delimiters)
{
    size_t at = reader->at;
    while (reader->spec[at] && !strchr(delimiters, reader->spec[at])) {
        at += reader->spec[at] == reader->scheme->quote && reader->spec[at + 1] ? 2 : 1;
    }
    return at;
}

/* Judges the name that was decoded to `start` of the output, and moves on to `end`. */
static int accept(struct reader *reader, int status, size_t start, size_t end)
{
    const struct name_buffer *out = reader->out;
    if (status < 0 && reader->error) {
        reader->error->column += reader->at;
    }
    if (status == 0 && name_buffer_status(out) == 0 &&
        !name_is_entry(out->text + start, out->length - start)) {
        status = fail(reader, reader->at, "a name cannot be empty, . or .., or hold / or NUL");
    }
    reader->at = end;
    return status;
}

static int check_wildcards(const struct reader *reader)
{
    size_t at = find(reader, "*%?");
    return reader->spec[at] ? fail(reader, at, "a wildcard names no single file") : 0;
}

static int read_directory_name(struct reader *reader, const struct name_scheme *scheme, size_t end)
{
    size_t start = reader->out->length;
    bool fits;
    int status = scheme->decode(reader->spec + reader->at, end - reader->at, reader->out, &fits,
                                reader->error);
    status = accept(reader, status, start, end);
    name_buffer_put(reader->out, '/');
    return status;
}

/* Real devices have names such as DISK$1, which need not follow the scheme's escapes. */
static int read_device(struct reader *reader, size_t end)
{
    const char *spec = reader->spec;
    if (spec[end + 1] == ':') {
        return fail(reader, end, "a node name has no UNIX path; leave it out");
    }
    char memory[1];
    struct name_buffer unused = name_buffer_over(memory, sizeof memory);
    bool fits;
    bool is_native = strspn(spec, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
                                  "0123456789$_-") == end &&
                     reader->scheme->decode(spec, end, &unused, &fits, NULL) < 0;
    name_buffer_put(reader->out, '/');
    int status = read_directory_name(reader, is_native ? &scheme_plain : reader->scheme, end);
    reader->at++;
    return status;
}

static int read_directory(struct reader *reader, size_t end, bool may_be_root)
{
    const char *name = reader->spec + reader->at;
    size_t length = end - reader->at;
    if (length == 0) {
        bool is_ellipsis = !strncmp(name, "..", 2);
        return fail(reader, end,
                    is_ellipsis ? "a wildcard names no single file"
                                : "a directory name is missing");
    }
    if (strspn(name, "-") == length) {
        while (length--) {
            name_buffer_add_string(reader->out, "../");
        }
    } else if (!may_be_root || length != strlen(SPEC_ROOT) ||
               memcmp(name, SPEC_ROOT, length) != 0) {
        return read_directory_name(reader, reader->scheme, end);
    }
    reader->at = end;
    return 0;
}

/* Reads one pair of brackets. `*is_rooted` says that it ended in a dot, so that another follows. */
static int read_brackets(struct reader *reader, bool *is_rooted)
{
    const char *spec = reader->spec;
    size_t open = reader->at++;
    char close = spec[open] == '[' ? ']' : '>';
    size_t last = find(reader, "[]<>:");
    if (spec[last] != close) {
        return fail(reader, spec[last] ? last : open,
                    close == ']' ? "the directory needs its ]" : "the directory needs its >");
    }
    size_t hyphens = strspn(spec + reader->at, "-");
    bool is_absolute = reader->at + hyphens != find(reader, ".]>");
    if (open == 0 && (is_absolute || reader->at == last)) {
        name_buffer_add_string(reader->out, is_absolute ? "/" : "./");
    }
    int status = 0;
    *is_rooted = false;
    for (bool is_first = true; status == 0 && reader->at < last; is_first = false) {
        reader->at += spec[reader->at] == '.';
        *is_rooted = reader->at == last && !is_first;
        if (!*is_rooted) {
            status = read_directory(reader, find(reader, ".]>"), is_first && is_absolute);
        }
    }
    reader->at = last + 1;
    return status;
}

static int read_file(struct reader *reader)
{
    size_t end = find(reader, "[]<>:");
    if (reader->spec[end]) {
        return fail(reader, end, "the order is DEVICE:[DIRECTORY]NAME.TYPE;VERSION");
    }
    size_t start = reader->out->length;
    const char *name = reader->spec + reader->at;
    size_t length = end - reader->at;
    struct vms_name parsed;
    int status = name_parse(reader->scheme, name, length, reader->out, &parsed, reader->error);
    if (status == 0) {
        status = name_check_version(parsed.version, reader->error);
    }
    if (status == 0 && parsed.is_directory) {
        name_buffer_cut(reader->out, reader->out->length - NAME_DIR_LENGTH);
    }
    status = accept(reader, status, start, end);
    if (status == 0) {
        name_buffer_cut(reader->out, start);
        status = name_decode(reader->scheme, name, length, reader->out, NULL);
    }
    return status;
}

static bool opens_directory(char c)
{
    return c == '[' || c == '<';
}

int spec_to_path(const struct name_scheme *scheme, const char *spec, struct name_buffer *out,
                 struct name_error *error)
{
    struct reader reader = {scheme, spec, 0, out, error};
    int status = *spec ? check_wildcards(&reader) : fail(&reader, 0, "the specification is empty");
    size_t colon = find(&reader, ":[<");
    if (status == 0 && spec[colon] == ':') {
        status = read_device(&reader, colon);
    }
    for (bool more = true; status == 0 && more && opens_directory(spec[reader.at]);) {
        status = read_brackets(&reader, &more);
    }
    return status == 0 && spec[reader.at] ? read_file(&reader) : status;
}
