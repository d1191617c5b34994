#include "fs/names/version_set.h"

#include <string.h>

static void probe_number(const struct family *family, unsigned number)
{
    char stored[NAME_SIZE];
    if (family->place->blind && family_numbered_name(family, number, stored) == 0) {
        place_probe(family->place, stored);
    }
}

/* Where the directory cannot be read, only an unbroken run of versions from 1 can be found. */
static void probe_run(const struct family *family)
{
    for (unsigned number = 1; family->place->blind; number++) {
        probe_number(family, number);
        if (!index_at(place_index(family->place), family->key, false, number)) {
            break;
        }
    }
}

/* Stored names are UNIX names. One that looks like a version of another cannot be a plain name. */
static void spell_as_key(struct family *family)
{
    size_t length = strlen(family->key);
    bool has_plain = version_of_stored(family->key, length).kind == VERSION_NONE;
    name_copy(family->stem, family->key);
    name_copy(family->plain, has_plain ? family->key : "");
}

static void spell_encoded(struct family *family)
{
    struct name_buffer stem = name_buffer_over(family->stem, NAME_SIZE);
    if (family->key[0] == KEY_UNDECODABLE) {
        name_buffer_add_string(&stem, family->key + 1);
    } else {
        family->place->naming->scheme->encode(family->key, strlen(family->key), false, &stem);
    }
    if (name_buffer_status(&stem) < 0) {
        family->stem[0] = '\0';
    }
}

/* Stored names are VMS names. New versions follow the habits of those that are there. */
static void spell_as_found(struct family *family)
{
    const struct index *index = place_index(family->place);
    if (family->place->blind) {
        spell_encoded(family);
        place_probe(family->place, family->stem);
        probe_run(family);
    }
    const struct index_entry *plain = index_at(index, family->key, false, 0);
    const struct index_entry *highest = index_below(index, family->key, UINT_MAX);
    name_copy(family->plain, plain ? plain->stored : "");
    if (highest) {
        name_copy_part(family->stem, highest->stored,
                       version_of_typed(highest->stored, highest->length).start);
    } else if (plain) {
        name_copy(family->stem, plain->stored);
    } else {
        spell_encoded(family);
    }
}

void family_init(struct family *family, struct place *place, const char *key)
{
    family->place = place;
    memcpy(family->key, key, strlen(key) + 1);
    if (place->naming->options.direction == NAMES_VMS) {
        spell_as_key(family);
        probe_run(family);
    } else {
        spell_as_found(family);
    }
}

/* A name that has gone unheard shows that the whole index is out of date. */
static int stat_indexed(const struct family *family, const struct index_entry *entry,
                        struct stat *st)
{
    int status = place_stat(family->place, entry->stored, st);
    if (status == -ENOENT) {
        family->place->knowledge->valid = false;
    }
    return status;
}

int family_read_plain(const struct family *family, struct plain *plain)
{
    plain->state = PLAIN_ABSENT;
    plain->number = 0;
    int status = family->plain[0] ? place_stat(family->place, family->plain, &plain->st) : -ENOENT;
    if (status < 0 || S_ISDIR(plain->st.st_mode)) {
        return status == -ENOENT ? 0 : status;
    }
    const struct index *index = place_index(family->place);
    const struct index_entry *entry = index_below(index, family->key, UINT_MAX);
    plain->state = PLAIN_UNPINNED;
    plain->number = entry ? entry->version + 1U : 1;
    while (entry) {
        struct stat st;
        if (stat_indexed(family, entry, &st) == 0 &&
            identity_equal(identity_of(&st), identity_of(&plain->st))) {
            plain->state = PLAIN_PINNED;
            plain->number = entry->version;
            break;
        }
        entry = plain->st.st_nlink > 1 ? index_below(index, family->key, entry->version) : NULL;
    }
    return 0;
}

static int pick_entry(const struct family *family, const struct index_entry *entry,
                      struct member *member)
{
    if (!entry) {
        return -ENOENT;
    }
    name_copy(member->stored, entry->stored);
    member->number = entry->version;
    return stat_indexed(family, entry, &member->st);
}

static int pick_plain(const struct family *family, const struct plain *plain, struct member *member)
{
    name_copy(member->stored, family->plain);
    member->number = plain->number;
    member->st = plain->st;
    return 0;
}

int family_pick_number(const struct family *family, unsigned number, struct member *member)
{
    probe_number(family, number);
    const struct index_entry *entry =
        index_at(place_index(family->place), family->key, false, number);
    if (entry) {
        return pick_entry(family, entry, member);
    }
    struct plain plain;
    int status = family_read_plain(family, &plain);
    if (status < 0 || plain.state != PLAIN_UNPINNED || plain.number != number) {
        return status < 0 ? status : -ENOENT;
    }
    return pick_plain(family, &plain, member);
}

/* The numbered version that has `back` numbered ones above it. */
static const struct index_entry *count_back(const struct family *family, unsigned back)
{
    const struct index *index = place_index(family->place);
    const struct index_entry *entry = index_below(index, family->key, UINT_MAX);
    for (; entry && back > 0; back--) {
        entry = index_below(index, family->key, entry->version);
    }
    return entry;
}

int family_pick(const struct family *family, struct version version, struct member *member)
{
    if (version.kind == VERSION_NUMBER) {
        return version.number > VERSION_MAX ? -ENOENT
                                            : family_pick_number(family, version.number, member);
    }
    if (version.kind == VERSION_OLDEST) {
        const struct index_entry *oldest = index_above(place_index(family->place), family->key, 0);
        return family_pick_number(family, oldest ? oldest->version : 1, member);
    }
    struct plain plain;
    int status = family_read_plain(family, &plain);
    if (status < 0) {
        return status;
    }
    bool plain_counts = plain.state == PLAIN_UNPINNED;
    if (plain_counts && version.number == 0) {
        return pick_plain(family, &plain, member);
    }
    return pick_entry(family, count_back(family, version.number - plain_counts), member);
}

int family_newest(const struct family *family, unsigned *number)
{
    struct plain plain;
    int status = family_read_plain(family, &plain);
    const struct index_entry *highest = count_back(family, 0);
    *number = highest && plain.state != PLAIN_UNPINNED ? highest->version : plain.number;
    return status;
}

int family_oldest_kept(const struct family *family, unsigned keep, unsigned *number)
{
    struct member oldest;
    int status =
        family_pick(family, (struct version){.kind = VERSION_BACK, .number = keep - 1}, &oldest);
    *number = status == 0 ? oldest.number : 0;
    return status == -ENOENT ? 0 : status;
}

int family_numbered_name(const struct family *family, unsigned number, char stored[NAME_SIZE])
{
    if (number > VERSION_MAX) {
        return -EOVERFLOW;
    }
    struct name_buffer name = name_buffer_over(stored, NAME_SIZE);
    name_buffer_add_string(&name, family->stem);
    version_add(&name, number);
    if (!family->stem[0] || name_buffer_status(&name) < 0) {
        return -ENAMETOOLONG;
    }
    /* After some stems, such as one that ends in a quote, `;N` would not be read as a version. */
    const struct naming *naming = family->place->naming;
    struct index_key key;
    naming->direction->classify(naming, stored, false, &key);
    return key.version == number && !strcmp(key.name, family->key) ? 0 : -EINVAL;
}

int family_new_name(const struct family *family, unsigned number, char stored[NAME_SIZE])
{
    if (number == 1 && family->plain[0] && !count_back(family, 0)) {
        name_copy(stored, family->plain);
        return 0;
    }
    return family_numbered_name(family, number, stored);
}
