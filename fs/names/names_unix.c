/*
 * names=unix: VMS names are stored, and UNIX names shown. A key is the decoded name.
 *
 * An entry shows under its stored name if it cannot be decoded, or if another entry has the better
 * claim to its decoded name. Stored names are distinct, so the best claim of all is to be shown
 * under that very stored name. Next comes a directory, and then the first in the index's order.
 */
#include "fs/names/target.h"

#include <string.h>

enum {
    CLAIMS_MAX = 32 /* the length to which a chain of displaced names is followed */
};

static bool decode_key(const struct name_scheme *scheme, const char *stored, bool is_directory,
                       struct index_key *key)
{
    struct name_buffer name = name_buffer_over(key->name, NAME_SIZE);
    struct vms_name parsed;
    if (name_parse(scheme, stored, strlen(stored), &name, &parsed, NULL) < 0) {
        return false;
    }
    struct version version = parsed.version;
    unsigned highest = is_directory ? 1 : VERSION_MAX;
    if (is_directory && parsed.is_directory && name.length > NAME_DIR_LENGTH) {
        name_buffer_cut(&name, name.length - NAME_DIR_LENGTH);
    }
    key->version = is_directory ? 0 : version.number;
    return name_is_entry(name.text, name.length) && version.number <= highest &&
           (version.kind == VERSION_NONE || version.kind == VERSION_NUMBER);
}

static bool unix_classify(const struct naming *naming, const char *stored, bool is_directory,
                          struct index_key *key)
{
    key->is_directory = is_directory;
    if (!decode_key(naming->scheme, stored, is_directory, key)) {
        size_t length = strlen(stored);
        struct version version = version_of_stored(stored, length);
        bool counts = !is_directory && version.number <= VERSION_MAX;
        key->name[0] = KEY_UNDECODABLE;
        name_copy_part(key->name + 1, stored, counts ? version.start : length);
        key->version = counts ? version.number : 0;
    }
    return true;
}

/* Such a name is shown with its own version even as the newest, or it would be read as another. */
static bool looks_versioned(const char *name)
{
    return version_of_stored(name, strlen(name)).kind != VERSION_NONE;
}

/* The number of a file's version, 0 for a pinned plain name, and whether it is the newest. */
static unsigned read_standing(struct locked_dir *locked, const struct index_key *key,
                              bool *is_newest)
{
    const struct index *index = locked_dir_index(locked);
    const struct index_entry *highest = index_below(index, key->name, UINT_MAX);
    unsigned top = highest ? highest->version : 0;
    bool has_plain = index_at(index, key->name, false, 0) != NULL;
    struct plain_name plain = {.state = has_plain ? PLAIN_UNPINNED : PLAIN_ABSENT};
    if (has_plain && highest && (key->version == 0 || key->version == top)) {
        struct version_set set;
        version_set_init(&set, locked, key->name);
        version_set_read_plain(&set, &plain);
    }
    if (key->version) {
        *is_newest = key->version == top && plain.state != PLAIN_UNPINNED;
        return key->version;
    }
    *is_newest = true;
    return plain.state == PLAIN_PINNED ? 0 : top + 1;
}

/* The decoded name that the entry asks for, leaving stored names aside. */
static enum visibility claim(struct locked_dir *locked, const char *stored,
                             const struct index_key *key, char shown[NAME_SIZE])
{
    const struct index *index = locked_dir_index(locked);
    const struct index_entry *first = index_at(index, key->name, key->is_directory, key->version);
    if (!first || strcmp(first->stored, stored) != 0) {
        return index_contains(index, key, stored) ? VISIBILITY_COLLIDING : VISIBILITY_NONE;
    }
    bool is_newest = true;
    unsigned number = key->is_directory ? 1 : read_standing(locked, key, &is_newest);
    if (number == 0 || key->name[0] == KEY_UNDECODABLE) {
        return number == 0 ? VISIBILITY_NONE : VISIBILITY_UNDECODABLE;
    }
    struct name_buffer name = name_buffer_over(shown, NAME_SIZE);
    name_buffer_add_string(&name, key->name);
    if (key->is_directory) {
        return VISIBILITY_SHOWN;
    }
    bool is_numbered = !is_newest || looks_versioned(key->name);
    if (is_numbered) {
        version_add(&name, number);
    }
    bool is_usable = name_buffer_status(&name) == 0 && (!is_numbered || number <= VERSION_MAX);
    return is_usable && !index_at(index, shown, true, 0) ? VISIBILITY_SHOWN : VISIBILITY_COLLIDING;
}

/* Whether some entry has this stored name, and its key if so. */
static bool is_stored(struct locked_dir *locked, const char *stored, struct index_key *key)
{
    for (int is_directory = 0; is_directory <= 1; is_directory++) {
        unix_classify(locked->naming, stored, is_directory, key);
        if (index_contains(locked_dir_index(locked), key, stored)) {
            return true;
        }
    }
    return false;
}

/* Whether an entry is stored as `name` and shown as `name`. */
static bool keeps_stored_name(struct locked_dir *locked, const char *name)
{
    char stored[NAME_SIZE];
    name_copy(stored, name);
    struct index_key key;
    for (int i = 0; i < CLAIMS_MAX && is_stored(locked, stored, &key); i++) {
        char claimed[NAME_SIZE];
        enum visibility visibility = claim(locked, stored, &key, claimed);
        if (visibility != VISIBILITY_SHOWN || !strcmp(claimed, stored)) {
            return visibility != VISIBILITY_NONE;
        }
        /* It does if the name that it asks for is in turn kept by another. */
        name_copy(stored, claimed);
    }
    return false;
}

static enum visibility unix_show(struct locked_dir *locked, const char *stored, bool is_directory,
                                 char shown[NAME_SIZE])
{
    struct index_key key;
    unix_classify(locked->naming, stored, is_directory, &key);
    enum visibility visibility = claim(locked, stored, &key, shown);
    if (visibility == VISIBILITY_SHOWN && strcmp(shown, stored) != 0 &&
        keeps_stored_name(locked, shown)) {
        visibility = VISIBILITY_COLLIDING;
    }
    if (visibility != VISIBILITY_SHOWN) {
        name_copy(shown, stored);
    }
    return visibility;
}

static int encode_directory(const struct naming *naming, const char *shown, char stored[NAME_SIZE])
{
    struct name_buffer name = name_buffer_over(stored, NAME_SIZE);
    name_encode(naming->scheme, shown, strlen(shown), true, &name);
    return name_buffer_status(&name);
}

static int find_newest(struct locked_dir *locked, const char *key, struct version none,
                       struct target *target)
{
    const struct index_entry *directory = index_at(locked_dir_index(locked), key, true, 0);
    if (directory) {
        return target_find_alone(locked, directory->stored, target);
    }
    return looks_versioned(key) ? -ENOENT : target_find_version(locked, key, none, target);
}

static int unix_find(struct locked_dir *locked, const char *shown, struct target *target)
{
    char directory[NAME_SIZE];
    if (locked->unreadable && encode_directory(locked->naming, shown, directory) == 0) {
        locked_dir_probe(locked, directory);
    }
    locked_dir_probe(locked, shown);
    if (keeps_stored_name(locked, shown)) {
        return target_of_stored(locked, shown, target);
    }
    size_t length = strlen(shown);
    struct version none = {.kind = VERSION_NONE};
    struct version version = version_of_typed(shown, length);
    bool has_version = length - version.start > 1 && name_is_entry(shown, version.start);
    char key[NAME_SIZE];
    name_copy_part(key, shown, version.start);
    int status = find_newest(locked, shown, none, target);
    if (status == -ENOENT && has_version) {
        status = target_find_version(locked, key, version, target);
    }
    /* A colliding name in a listing must still work when `rm -r` has taken its rival away. */
    if (status == -ENOENT && has_version) {
        status = target_of_stored(locked, shown, target);
    }
    if (status == -ENOENT) {
        status = target_find_any_case(locked, shown, none, find_newest, target);
    }
    if (status == -ENOENT && has_version) {
        status = target_find_any_case(locked, key, version, target_find_version, target);
    }
    return status;
}

static int unix_invent(struct locked_dir *locked, const char *shown, bool is_directory,
                       struct target *target)
{
    char stored[NAME_SIZE];
    if (is_directory) {
        int status = encode_directory(locked->naming, shown, stored);
        return status < 0 ? status : target_invent_alone(locked, stored, target);
    }
    size_t length = strlen(shown);
    struct version version = version_of_stored(shown, length);
    struct name_buffer name = name_buffer_over(stored, sizeof stored);
    name_encode(locked->naming->scheme, shown, length, false, &name);
    if (version.number > VERSION_MAX || name_buffer_status(&name) < 0) {
        return version.number > VERSION_MAX ? -EOVERFLOW : -ENAMETOOLONG;
    }
    /* The way there and back gives the name in the case that the scheme will show. */
    struct index_key key;
    unix_classify(locked->naming, stored, false, &key);
    return target_invent_version(locked, key.name, version, target);
}

static void unix_show_absent(const struct naming *naming, const char *stored, bool is_directory,
                             char shown[NAME_SIZE])
{
    struct index_key key;
    struct name_buffer name = name_buffer_over(shown, NAME_SIZE);
    bool is_decoded = decode_key(naming->scheme, stored, is_directory, &key);
    name_buffer_add_string(&name, is_decoded ? key.name : stored);
    if (is_decoded && key.version > 1) {
        version_add(&name, key.version);
    }
}

const struct direction direction_unix = {
    .classify = unix_classify,
    .find = unix_find,
    .invent = unix_invent,
    .show = unix_show,
    .show_absent = unix_show_absent,
};
