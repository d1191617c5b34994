/* names=vms: UNIX names are stored, and VMS names shown. A key is a stored name less `;N`. */
#include "fs/names/target.h"

#include <string.h>

/* A typed name, read as a VMS name. */
struct reading {
    enum {
        READ_NOT,      /* it does not parse */
        READ_OVERLONG, /* it parses, but is too long for VMS and not as the listing would have it */
        READ_WELL
    } outcome;
    struct vms_name parsed;
    char name[NAME_SIZE]; /* decoded, without the version */
    size_t length;
};

static bool vms_classify(const struct naming *naming, const char *stored, bool is_directory,
                         struct index_key *key)
{
    size_t length = strlen(stored);
    struct version version = version_of_stored(stored, length);
    if (is_directory || version.number > VERSION_MAX) {
        version = (struct version){.start = length};
    }
    name_copy_part(key->name, stored, version.start);
    key->version = version.number;
    key->is_directory = is_directory;
    return version.number || naming->scheme->ignores_case;
}

static bool is_as_encoded(const struct name_scheme *scheme, const char *shown,
                          const struct reading *reading)
{
    char text[NAME_SIZE];
    struct name_buffer encoded = name_buffer_over(text, sizeof text);
    size_t cut = reading->parsed.is_directory ? NAME_DIR_LENGTH : 0;
    scheme->encode(reading->name, reading->length - cut, cut > 0, &encoded);
    return reading->parsed.version.kind == VERSION_NUMBER &&
           encoded.length + cut == reading->parsed.version.start &&
           !memcmp(text, shown, encoded.length);
}

static void read_name(const struct name_scheme *scheme, const char *shown, struct reading *reading)
{
    struct name_buffer name = name_buffer_over(reading->name, NAME_SIZE);
    int status = name_parse(scheme, shown, strlen(shown), &name, &reading->parsed, NULL);
    reading->length = name.length;
    if (status < 0) {
        reading->outcome = READ_NOT;
    } else {
        bool is_vms = reading->parsed.fits || is_as_encoded(scheme, shown, reading);
        reading->outcome = is_vms ? READ_WELL : READ_OVERLONG;
    }
}

static bool suits_directory(struct version version)
{
    return !version_is_specific(version) || (version.kind == VERSION_NUMBER && version.number == 1);
}

static int find_directory(struct locked_dir *locked, const char *name, struct version version,
                          struct target *target)
{
    struct stat st;
    int status = suits_directory(version) ? locked_dir_stat(locked, name, &st) : -ENOENT;
    if (status < 0 || !S_ISDIR(st.st_mode)) {
        return status < 0 ? status : -ENOENT;
    }
    target_invent_alone(locked, name, target);
    target->file.st = st;
    target->exists = true;
    return 0;
}

/* Without a version, a directory goes before the numbered files of the same name. */
static int find_any_type(struct locked_dir *locked, const char *name, struct version version,
                         struct target *target)
{
    int status = target_find_version(locked, name, version, target);
    bool is_numbered = status == 0 && strcmp(target->file.stored, name) != 0;
    if ((status == -ENOENT || (is_numbered && version.kind == VERSION_NONE)) &&
        find_directory(locked, name, version, target) == 0) {
        return 0;
    }
    return status;
}

static int find_by(target_finder *find, bool any_case, struct locked_dir *locked, const char *name,
                   size_t length, struct version version, struct target *target)
{
    if (!name_is_entry(name, length)) {
        return -ENOENT;
    }
    char key[NAME_SIZE];
    name_copy_part(key, name, length);
    return any_case ? target_find_any_case(locked, key, version, find, target)
                    : find(locked, key, version, target);
}

/* A version above the highest is no member of a version set: it is found by its digits. */
static int find_beyond(struct locked_dir *locked, const char *shown, const struct reading *reading,
                       struct target *target)
{
    char stored[NAME_SIZE];
    struct name_buffer name = name_buffer_over(stored, sizeof stored);
    name_buffer_add(&name, reading->name, reading->length);
    name_buffer_add_string(&name, shown + reading->parsed.version.start);
    return name_is_entry(stored, name.length) ? target_of_stored(locked, stored, target) : -ENOENT;
}

static int find_decoded(struct locked_dir *locked, const char *shown, const struct reading *reading,
                        bool any_case, struct target *target)
{
    struct version version = reading->parsed.version;
    if (version.kind == VERSION_NUMBER && version.number > VERSION_MAX) {
        return find_beyond(locked, shown, reading, target);
    }
    /* X.DIR;1 is first the directory `x`, but `x.dir` is first the entry of that name. */
    size_t stem = reading->parsed.is_directory ? reading->length - NAME_DIR_LENGTH : 0;
    int status = -ENOENT;
    if (version.kind != VERSION_NONE) {
        status = find_by(find_directory, any_case, locked, reading->name, stem, version, target);
    }
    if (status == -ENOENT) {
        status = find_by(find_any_type, any_case, locked, reading->name, reading->length, version,
                         target);
    }
    if (status == -ENOENT && version.kind == VERSION_NONE) {
        status = find_by(find_directory, any_case, locked, reading->name, stem, version, target);
    }
    return status;
}

/*
 * The name as a stored one. Only if it is no VMS name does its version count within the stored
 * name's version set; else a copy of README.TXT;1 would land on $README.TXT;1.
 */
static int find_literal(struct locked_dir *locked, const char *shown, const struct reading *reading,
                        bool any_case, struct target *target)
{
    size_t length = strlen(shown);
    struct version version = version_of_typed(shown, length);
    if (version.kind == VERSION_NONE) {
        return find_by(find_any_type, any_case, locked, shown, length, version, target);
    }
    int status = any_case ? -ENOENT : target_of_stored(locked, shown, target);
    if (status == -ENOENT && reading->outcome != READ_WELL) {
        status =
            find_by(target_find_version, any_case, locked, shown, version.start, version, target);
    }
    return status;
}

static int vms_find(struct locked_dir *locked, const char *shown, struct target *target)
{
    struct reading reading;
    read_name(locked->naming->scheme, shown, &reading);
    bool is_own_reading = reading.outcome == READ_WELL && !strcmp(reading.name, shown);
    int status = -ENOENT;
    /* ODS-2 lists no lower case, so a name that has some was taken from the stored one. */
    if (!locked->naming->scheme->ignores_case && !is_own_reading &&
        strpbrk(shown, "abcdefghijklmnopqrstuvwxyz")) {
        struct version version = version_of_typed(shown, strlen(shown));
        status = find_by(find_any_type, false, locked, shown, version.start, version, target);
    }
    for (int any_case = 0; any_case <= locked->naming->scheme->ignores_case; any_case++) {
        if (status == -ENOENT && reading.outcome == READ_WELL) {
            status = find_decoded(locked, shown, &reading, any_case, target);
        }
        if (status == -ENOENT && !is_own_reading) {
            status = find_literal(locked, shown, &reading, any_case, target);
        }
        if (status == -ENOENT && reading.outcome == READ_OVERLONG) {
            status = find_decoded(locked, shown, &reading, any_case, target);
        }
    }
    return status;
}

static int invent_directory(struct locked_dir *locked, const char *shown, struct reading *reading,
                            struct target *target)
{
    if (reading->outcome != READ_WELL) {
        return target_invent_alone(locked, shown, target);
    }
    if (!suits_directory(reading->parsed.version)) {
        bool is_vms_directory = scheme_ends_in_dir(shown, reading->parsed.version.start);
        return is_vms_directory ? -EINVAL : target_invent_alone(locked, shown, target);
    }
    if (reading->parsed.is_directory && reading->length > NAME_DIR_LENGTH) {
        reading->length -= NAME_DIR_LENGTH;
        reading->name[reading->length] = '\0';
    }
    return name_is_entry(reading->name, reading->length)
               ? target_invent_alone(locked, reading->name, target)
               : -EINVAL;
}

static int vms_invent(struct locked_dir *locked, const char *shown, bool is_directory,
                      struct target *target)
{
    struct reading reading;
    read_name(locked->naming->scheme, shown, &reading);
    if (is_directory) {
        return invent_directory(locked, shown, &reading, target);
    }
    struct version version = reading.parsed.version;
    if (reading.outcome != READ_WELL) {
        version = version_of_stored(shown, strlen(shown));
        name_copy_part(reading.name, shown, version.start);
    } else if (!name_is_entry(reading.name, reading.length)) {
        return -EINVAL;
    }
    return target_invent_version(locked, reading.name, version, target);
}

static bool leads_to(struct locked_dir *locked, const char *shown, const char *stored)
{
    struct target target;
    return vms_find(locked, shown, &target) == 0 && !strcmp(target.file.stored, stored);
}

/* The version that a plain name is listed as; 0 if it is listed as its `;N`. */
static unsigned plain_number(struct locked_dir *locked, const char *stored)
{
    if (!index_below(locked_dir_index(locked), stored, UINT_MAX)) {
        return 1;
    }
    struct version_set set;
    struct plain_name plain;
    version_set_init(&set, locked, stored);
    if (version_set_read_plain(&set, &plain) < 0) {
        return index_below(locked_dir_index(locked), stored, UINT_MAX)->version + 1U;
    }
    return plain.state == PLAIN_UNPINNED ? plain.number : 0;
}

static enum visibility vms_show(struct locked_dir *locked, const char *stored, bool is_directory,
                                char shown[NAME_SIZE])
{
    const struct naming *naming = locked->naming;
    size_t length = strlen(stored);
    struct name_buffer name = name_buffer_over(shown, NAME_SIZE);
    bool fits;
    if (is_directory || version_of_stored(stored, length).kind != VERSION_NONE) {
        fits = name_encode(naming->scheme, stored, length, is_directory, &name);
    } else {
        unsigned number = plain_number(locked, stored);
        if (!number) {
            return VISIBILITY_NONE;
        }
        fits = naming->scheme->encode(stored, length, false, &name) && number <= VERSION_MAX;
        version_add(&name, number);
    }
    bool is_whole = name_buffer_status(&name) == 0;
    bool shows_overlong = !(is_whole && fits) && (naming->options.show_overlong ||
                                                  locked_dir_made_overlong(locked, stored));
    if (is_whole && (fits || (shows_overlong && leads_to(locked, shown, stored)))) {
        return VISIBILITY_SHOWN;
    }
    name_copy(shown, stored);
    return shows_overlong && leads_to(locked, shown, stored) ? VISIBILITY_SHOWN : VISIBILITY_HIDDEN;
}

/* The name stays as it is unless it would be read as another. */
static void vms_show_absent(const struct naming *naming, const char *stored, bool is_directory,
                            char shown[NAME_SIZE])
{
    size_t length = strlen(stored);
    struct version version = version_of_stored(stored, length);
    size_t stem = is_directory ? length : version.start;
    struct reading reading;
    read_name(naming->scheme, stored, &reading);
    bool is_misread = reading.outcome == READ_WELL &&
                      (reading.length != stem || memcmp(reading.name, stored, stem) != 0);
    struct name_buffer name = name_buffer_over(shown, NAME_SIZE);
    naming->scheme->encode(stored, stem, is_directory, &name);
    name_buffer_add_string(&name, is_directory ? ".DIR;1" : stored + stem);
    if (!is_misread || name_buffer_status(&name) < 0) {
        name_copy(shown, stored);
    }
}

const struct direction direction_vms = {
    .classify = vms_classify,
    .find = vms_find,
    .invent = vms_invent,
    .show = vms_show,
    .show_absent = vms_show_absent,
};
