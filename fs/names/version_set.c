#include "fs/names/version_set.h"

#include <string.h>

static void probe_number(const struct version_set *set, unsigned number)
{
    char stored[NAME_SIZE];
    if (set->locked->unreadable && version_set_numbered_name(set, number, stored) == 0) {
        locked_dir_probe(set->locked, stored);
    }
}

/* Where the directory cannot be read, only an unbroken run of versions from 1 can be found. */
static void probe_run(const struct version_set *set)
{
    for (unsigned number = 1; set->locked->unreadable; number++) {
        probe_number(set, number);
        if (!index_at(locked_dir_index(set->locked), set->key, false, number)) {
            break;
        }
    }
}

/* Stored names are UNIX names. One that looks like a version of another cannot be a plain name. */
static void spell_as_key(struct version_set *set)
{
    size_t length = strlen(set->key);
    bool has_plain = version_of_stored(set->key, length).kind == VERSION_NONE;
    name_copy(set->stem, set->key);
    name_copy(set->plain, has_plain ? set->key : "");
}

static void spell_encoded(struct version_set *set)
{
    struct name_buffer stem = name_buffer_over(set->stem, NAME_SIZE);
    if (set->key[0] == KEY_UNDECODABLE) {
        name_buffer_add_string(&stem, set->key + 1);
    } else {
        set->locked->naming->scheme->encode(set->key, strlen(set->key), false, &stem);
    }
    if (name_buffer_status(&stem) < 0) {
        set->stem[0] = '\0';
    }
}

/* Stored names are VMS names. New versions follow the habits of those that are there. */
static void spell_as_found(struct version_set *set)
{
    const struct index *index = locked_dir_index(set->locked);
    if (set->locked->unreadable) {
        spell_encoded(set);
        locked_dir_probe(set->locked, set->stem);
        probe_run(set);
    }
    const struct index_entry *plain = index_at(index, set->key, false, 0);
    const struct index_entry *highest = index_below(index, set->key, UINT_MAX);
    name_copy(set->plain, plain ? plain->stored : "");
    if (highest) {
        name_copy_part(set->stem, highest->stored,
                       version_of_typed(highest->stored, highest->length).start);
    } else if (plain) {
        name_copy(set->stem, plain->stored);
    } else {
        spell_encoded(set);
    }
}

void version_set_init(struct version_set *set, struct locked_dir *locked, const char *key)
{
    set->locked = locked;
    set->preference = PREFER_NEITHER;
    memcpy(set->key, key, strlen(key) + 1);
    if (locked->naming->options.direction == NAMES_VMS) {
        spell_as_key(set);
        probe_run(set);
    } else {
        spell_as_found(set);
    }
}

void version_set_init_as(struct version_set *set, struct locked_dir *locked, const char *stored)
{
    struct index_key key;
    locked->naming->direction->classify(locked->naming, stored, false, &key);
    version_set_init(set, locked, key.name);
    set->preference = key.version ? PREFER_NUMBERED : PREFER_PLAIN;
    if (!index_below(locked_dir_index(locked), key.name, UINT_MAX)) {
        name_copy_part(set->stem, stored,
                       key.version ? version_of_typed(stored, strlen(stored)).start : NAME_MAX);
    }
    if (!key.version && !set->plain[0]) {
        name_copy(set->plain, stored);
    }
}

/* A name that has gone unheard shows that the whole index is out of date. */
static int stat_indexed(const struct version_set *set, const struct index_entry *entry,
                        struct stat *st)
{
    int status = locked_dir_stat(set->locked, entry->stored, st);
    if (status == -ENOENT) {
        set->locked->cached->valid = false;
    }
    return status;
}

int version_set_read_plain(const struct version_set *set, struct plain_name *plain)
{
    plain->state = PLAIN_ABSENT;
    plain->number = 0;
    int status = set->plain[0] ? locked_dir_stat(set->locked, set->plain, &plain->st) : -ENOENT;
    if (status < 0 || S_ISDIR(plain->st.st_mode)) {
        return status == -ENOENT ? 0 : status;
    }
    const struct index *index = locked_dir_index(set->locked);
    const struct index_entry *entry = index_below(index, set->key, UINT_MAX);
    plain->state = PLAIN_UNPINNED;
    plain->number = entry ? entry->version + 1U : 1;
    while (entry) {
        struct stat st;
        if (stat_indexed(set, entry, &st) == 0 &&
            inode_id_equal(inode_id_of(&st), inode_id_of(&plain->st))) {
            plain->state = PLAIN_PINNED;
            plain->number = entry->version;
            break;
        }
        entry = plain->st.st_nlink > 1 ? index_below(index, set->key, entry->version) : NULL;
    }
    return 0;
}

static int pick_entry(const struct version_set *set, const struct index_entry *entry,
                      struct version_file *file)
{
    if (!entry) {
        return -ENOENT;
    }
    name_copy(file->stored, entry->stored);
    file->number = entry->version;
    return stat_indexed(set, entry, &file->st);
}

static int pick_plain(const struct version_set *set, const struct plain_name *plain,
                      struct version_file *file)
{
    name_copy(file->stored, set->plain);
    file->number = plain->number;
    file->st = plain->st;
    return 0;
}

int version_set_pick_number(const struct version_set *set, unsigned number,
                            struct version_file *file)
{
    probe_number(set, number);
    const struct index_entry *entry =
        index_at(locked_dir_index(set->locked), set->key, false, number);
    if (entry) {
        return pick_entry(set, entry, file);
    }
    struct plain_name plain;
    int status = version_set_read_plain(set, &plain);
    if (status < 0 || plain.state != PLAIN_UNPINNED || plain.number != number) {
        return status < 0 ? status : -ENOENT;
    }
    return pick_plain(set, &plain, file);
}

/* The numbered version that has `back` numbered ones above it. */
static const struct index_entry *count_back(const struct version_set *set, unsigned back)
{
    const struct index *index = locked_dir_index(set->locked);
    const struct index_entry *entry = index_below(index, set->key, UINT_MAX);
    for (; entry && back > 0; back--) {
        entry = index_below(index, set->key, entry->version);
    }
    return entry;
}

int version_set_pick(const struct version_set *set, struct version version,
                     struct version_file *file)
{
    if (version.kind == VERSION_NUMBER) {
        return version.number > VERSION_MAX ? -ENOENT
                                            : version_set_pick_number(set, version.number, file);
    }
    if (version.kind == VERSION_OLDEST) {
        const struct index_entry *oldest = index_above(locked_dir_index(set->locked), set->key, 0);
        return version_set_pick_number(set, oldest ? oldest->version : 1, file);
    }
    struct plain_name plain;
    int status = version_set_read_plain(set, &plain);
    if (status < 0) {
        return status;
    }
    bool plain_counts = plain.state == PLAIN_UNPINNED;
    if (plain_counts && version.number == 0) {
        return pick_plain(set, &plain, file);
    }
    return pick_entry(set, count_back(set, version.number - plain_counts), file);
}

int version_set_newest(const struct version_set *set, unsigned *number)
{
    struct plain_name plain;
    int status = version_set_read_plain(set, &plain);
    const struct index_entry *highest = count_back(set, 0);
    *number = highest && plain.state != PLAIN_UNPINNED ? highest->version : plain.number;
    return status;
}

int version_set_oldest_kept(const struct version_set *set, unsigned keep, unsigned *number)
{
    struct version_file oldest;
    int status =
        version_set_pick(set, (struct version){.kind = VERSION_BACK, .number = keep - 1}, &oldest);
    *number = status == 0 ? oldest.number : 0;
    return status == -ENOENT ? 0 : status;
}

int version_set_numbered_name(const struct version_set *set, unsigned number,
                              char stored[NAME_SIZE])
{
    if (number > VERSION_MAX) {
        return -EOVERFLOW;
    }
    struct name_buffer name = name_buffer_over(stored, NAME_SIZE);
    name_buffer_add_string(&name, set->stem);
    version_add(&name, number);
    if (!set->stem[0] || name_buffer_status(&name) < 0) {
        return -ENAMETOOLONG;
    }
    /* After some stems, such as one that ends in a quote, `;N` would not be read as a version. */
    const struct naming *naming = set->locked->naming;
    struct index_key key;
    naming->direction->classify(naming, stored, false, &key);
    return key.version == number && !strcmp(key.name, set->key) ? 0 : -EINVAL;
}

int version_set_new_name(const struct version_set *set, unsigned number, char stored[NAME_SIZE])
{
    unsigned newest = 0;
    bool is_plain =
        set->preference == PREFER_PLAIN
            ? version_set_newest(set, &newest) == 0 && number == newest + 1 && number <= VERSION_MAX
            : set->preference == PREFER_NEITHER && number == 1 && !count_back(set, 0);
    if (is_plain && set->plain[0]) {
        name_copy(stored, set->plain);
        return 0;
    }
    return version_set_numbered_name(set, number, stored);
}
