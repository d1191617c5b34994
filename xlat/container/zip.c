/* A ZIP file with entries that were made on VMS. An entry is expanded when it is first opened. */
#include "xlat/base/cleanup.h"
#include "xlat/container/reader.h"
#include "xlat/container/zip_archive.h"
#include "xlat/container/zip_fields.h"

#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

enum {
    COPY_SIZE = 128 * 1024
};

static bool is_from_vms(zip_t *zip, uint64_t index)
{
    zip_uint8_t system = 0;
    return zip_file_get_external_attributes(zip, index, 0, &system, NULL) == 0 &&
           system == ZIP_OPSYS_OPENVMS;
}

static uint64_t count_entries(const struct zip_archive *archive)
{
    return (uint64_t)zip_get_num_entries(archive->zip, 0);
}

static int recognize_zip(const struct source *source, const uint8_t *head, struct problem *problem)
{
    struct zip_archive *archive = NULL;
    int result =
        memcmp(head, "PK\3\4", 4) ? -EBADMSG : zip_archive_create(source, &archive, problem);
    for (uint64_t index = 0; result == 0 && index < count_entries(archive); index++) {
        result = is_from_vms(archive->zip, index);
    }
    zip_archive_destroy(archive);
    return result == -EBADMSG ? 0 : result;
}

/* Returns false if they are damaged. Older programs put them only into the entry's own header. */
static bool read_attributes(zip_t *zip, uint64_t index, struct vms_file *file)
{
    static const zip_flags_t places[] = {ZIP_FL_CENTRAL, ZIP_FL_LOCAL};
    bool is_sound = true;
    for (size_t place = 0; place < COUNT_OF(places); place++) {
        zip_int16_t count = zip_file_extra_fields_count(zip, index, places[place]);
        for (zip_int16_t i = 0; i < count; i++) {
            zip_uint16_t id = 0;
            zip_uint16_t size = 0;
            const uint8_t *data =
                zip_file_extra_field_get(zip, index, (zip_uint16_t)i, &id, &size, places[place]);
            is_sound &= !data || zip_field_read(id, data, size, file);
        }
        if (is_sound && file->attributes.format != MEMBER_NO_FORMAT) {
            break;
        }
    }
    return is_sound || file->attributes.format != MEMBER_NO_FORMAT;
}

/* Adds the member at the end of a path; for a directory's entry, that directory. */
static int add_path(struct container *container, const char *path, struct member **member,
                    struct problem *problem)
{
    *member = container->top;
    int result = 0;
    for (const char *slash; result == 0 && (slash = strchr(path, '/')); path = slash + 1) {
        struct raw_name name = {(const uint8_t *)path, (size_t)(slash - path), false};
        if (name.size > 1 || (name.size == 1 && path[0] != '.')) {
            result = reader_enter(container, member, name, MEMBER_NAMED_BY_ZIP, problem);
        }
    }
    if (result == 0 && path[0] &&
        (result = reader_add(container, *member, raw_name_of(path), member, problem)) == 0) {
        (*member)->naming = MEMBER_NAMED_BY_ZIP;
    }
    return result;
}

static int add_entry(struct container *container, uint64_t index, struct problem *problem)
{
    struct zip_archive *archive = container->state;
    zip_stat_t entry;
    if (zip_stat_index(archive->zip, index, ZIP_FL_ENC_RAW, &entry) < 0) {
        return zip_archive_fail(archive, zip_get_error(archive->zip), problem);
    }
    struct member *member = NULL;
    int result = add_path(container, entry.name[0] ? entry.name : "%", &member, problem);
    if (result < 0 || member == container->top) {
        return result;
    }
    struct vms_file file = {0};
    bool is_sound = read_attributes(archive->zip, index, &file);
    if (archive->failure.code) {
        return zip_archive_fail(archive, zip_get_error(archive->zip), problem);
    }
    member->changed = date_of_time(entry.mtime);
    vms_file_describe(&file, member);
    if (member->is_directory) {
        return 0;
    }
    if (!is_sound ||
        (file.attributes.format == MEMBER_NO_FORMAT && !is_from_vms(archive->zip, index))) {
        member->attributes.system = MEMBER_OF_OTHER;
    }
    if (!is_sound) {
        reader_note_fact(member, "attributes", raw_name_of("damaged, so it is shown as stored"));
    }
    member->number = index;
    /* `zip -VV` stores all allocated blocks. */
    member->size = vms_file_has_end(&file) ? MIN(entry.size, vms_file_size(&file)) : entry.size;
    if (entry.encryption_method != ZIP_EM_NONE) {
        problem_set(problem, EBADMSG,
                    "the entry is encrypted; unpack it with its password elsewhere");
    } else if (!zip_compression_method_supported(entry.comp_method, 0)) {
        problem_set(problem, EBADMSG,
                    "the entry is compressed by method %u, which cannot be read here",
                    entry.comp_method);
    } else {
        return 0;
    }
    member->size = 0;
    member->is_unreadable = true;
    return reader_note_damage(&member->damage, problem);
}

static int read_zip(struct container *container, struct problem *problem)
{
    struct zip_archive *archive = NULL;
    int result = zip_archive_create(&container->source, &archive, problem);
    container->state = archive;
    for (uint64_t index = 0; result == 0 && index < count_entries(archive); index++) {
        result = add_entry(container, index, problem);
    }
    return result == 0 && archive->is_rebuilt
               ? block_damage(problem, archive->sound_end,
                              "the file is cut short, or its central directory is damaged")
               : result;
}

/* Reads to the end, where libzip checks the CRC, and keeps the first `wanted` bytes. */
static int copy_entry(struct container *container, const struct member *member, uint64_t *kept,
                      struct problem *problem)
{
    struct zip_archive *archive = container->state;
    zip_stat_t entry;
    int result = zip_stat_index(archive->zip, member->number, 0, &entry);
    if (result == 0 &&
        (result = workspace_check_room(container->workspace, entry.size, problem)) < 0) {
        return result;
    }
    zip_file_t *file = result == 0 ? zip_fopen_index(archive->zip, member->number, 0) : NULL;
    if (!file) {
        return zip_archive_fail(archive, zip_get_error(archive->zip), problem);
    }
    AUTO_FREE uint8_t *bytes = malloc(COPY_SIZE);
    result = bytes ? 0 : -ENOMEM;
    uint64_t total = 0;
    for (zip_int64_t got = 1; result == 0 && got > 0 && total <= entry.size;
         total += (uint64_t)got) {
        /* What comes together with a failure is lost, so the CRC gets a call to itself. */
        got = zip_fread(file, bytes, MAX(1, MIN(COPY_SIZE, entry.size - total)));
        size_t step = (size_t)MIN((uint64_t)MAX(got, 0), member->size - *kept);
        result = got < 0 ? zip_archive_fail(archive, zip_file_get_error(file), problem)
                         : workspace_append(container->workspace, bytes, step, problem);
        *kept += result == 0 ? step : 0;
        result = result < 0 ? result
                            : workspace_count_expansion(container->workspace, (uint64_t)got - step,
                                                        problem);
    }
    zip_fclose(file);
    return result == 0 && total != entry.size
               ? problem_set(problem, EBADMSG, "it does not have the size that its entry gives")
               : result;
}

static int expand_entry(struct container *container, struct member *member, struct problem *problem)
{
    const struct zip_archive *archive = container->state;
    uint64_t start = workspace_temporary(container->workspace).size;
    uint64_t kept = 0;
    int result = copy_entry(container, member, &kept, problem);
    if (result == -EBADMSG) {
        problem_prefix(problem, "offset %" PRIu64 ": entry %" PRIu64 " cannot be expanded",
                       MIN(archive->offset, archive->source.size), member->number + 1);
        result = reader_note_damage(&member->damage, problem);
    }
    struct source temporary = workspace_temporary(container->workspace);
    struct spans *spans = NULL;
    result = result < 0
                 ? result
                 : reader_add_spans(container, &temporary, NULL, PACK_BYTES, &spans, problem);
    result = result < 0 ? result : spans_add_range(spans, start, kept, problem);
    if (result == 0) {
        member->spans = spans;
        member->size = kept;
    }
    return result;
}

static void release_zip(void *state)
{
    zip_archive_destroy(state);
}

const struct container_type container_zip = {
    .name = "ZIP",
    .is_vms = true,
    .recognize = recognize_zip,
    .read = read_zip,
    .expand = expand_entry,
    .release = release_zip,
};
