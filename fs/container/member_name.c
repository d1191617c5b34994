#include "fs/container/member_name.h"

#include "namemap/name.h"

#include <strings.h>

#define NATIVE_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789$_-"

unsigned member_name_bare(const struct member *member, char bare[NAME_SIZE])
{
    size_t length = strlen(member->name);
    struct version version = {.start = length};
    if (member->naming != MEMBER_NAMED_PLAINLY && !member->is_directory) {
        version = version_of_stored(member->name, length);
    }
    bool counts = version.kind == VERSION_NUMBER && version.number <= VERSION_MAX;
    name_copy_part(bare, member->name, counts ? version.start : length);
    return counts ? version.number : 0;
}

/* Whether VMS itself can have had this name, so that its `$` is no escape and needs none. */
static bool is_native(const char *name, bool is_directory)
{
    const char *rest = name + strspn(name, NATIVE_CHARACTERS);
    if (*rest == '.' && !is_directory) {
        rest += 1 + strspn(rest + 1, NATIVE_CHARACTERS);
    }
    return *rest == '\0';
}

static void show_vms(const struct name_scheme *scheme, const struct member *member,
                     struct name_buffer *out)
{
    char bare[NAME_SIZE];
    unsigned version = member_name_bare(member, bare);
    if (member->naming == MEMBER_NAMED_BY_VMS) {
        name_buffer_add_string(out, member->name);
        name_buffer_add_string(out, member->is_directory ? ".DIR;1" : "");
    } else if (member->naming == MEMBER_NAMED_BY_ZIP && scheme == &scheme_ods2 &&
               is_native(bare, member->is_directory)) {
        scheme_plain.encode(bare, strlen(bare), member->is_directory, out);
        name_buffer_add_string(out, member->is_directory ? ".DIR" : "");
        version_add(out, version ? version : 1);
    } else {
        name_encode(scheme, member->name, strlen(member->name), member->is_directory, out);
    }
}

/* An escape may stand for a byte that the container's own names were kept from having. */
static bool is_harmless(const struct name_buffer *name)
{
    for (size_t i = 0; i < name->length; i++) {
        if ((unsigned char)name->text[i] < ' ' || name->text[i] == 0x7F) {
            return false;
        }
    }
    return name_is_entry(name->text, name->length);
}

static void show_unix(const struct name_scheme *scheme, const struct member *member, bool is_newest,
                      struct name_buffer *out)
{
    char bare[NAME_SIZE];
    unsigned version = member_name_bare(member, bare);
    bool fits = false;
    if (member->naming != MEMBER_NAMED_BY_VMS) {
        name_buffer_add_string(out, bare);
    } else if (scheme->decode(bare, strlen(bare), out, &fits, NULL) < 0 ||
               name_buffer_status(out) < 0 || !is_harmless(out)) {
        name_buffer_cut(out, 0);
        name_buffer_add_string(out, member->name);
        return;
    }
    if (version && !is_newest) {
        version_add(out, version);
    }
}

void member_name_show(const struct naming_options *options, const struct member *member,
                      bool is_newest, char shown[NAME_SIZE])
{
    struct name_buffer name = name_buffer_over(shown, NAME_SIZE - MEMBER_NAME_MARK_SIZE);
    if (options->direction == NAMES_VMS) {
        show_vms(name_schemes[options->scheme], member, &name);
    } else if (options->direction == NAMES_UNIX) {
        show_unix(name_schemes[options->scheme], member, is_newest, &name);
    }
    if (name_buffer_status(&name) < 0 || !name_is_entry(shown, name.length)) {
        name_copy(shown, member->name);
    }
}

/* The length without what a typed name may lack: a directory's `.DIR`, and a final dot. */
static size_t stem_length(const char *name, size_t length, bool is_directory)
{
    if (is_directory && length > NAME_DIR_LENGTH && scheme_ends_in_dir(name, length)) {
        return length - NAME_DIR_LENGTH;
    }
    return length - (length > 1 && name[length - 1] == '.');
}

static bool is_spelling(const char *name, const char *typed, size_t length, bool is_directory)
{
    size_t bare_length = version_of_stored(name, strlen(name)).start;
    return stem_length(name, bare_length, is_directory) == length &&
           strncasecmp(name, typed, length) == 0;
}

bool member_name_matches(const struct member *member, const char *shown, const char *typed,
                         size_t length)
{
    length = stem_length(typed, length, member->is_directory);
    return is_spelling(shown, typed, length, member->is_directory) ||
           is_spelling(member->name, typed, length, member->is_directory);
}
