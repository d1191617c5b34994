#include "xlat/container/zip_archive.h"

#include "xlat/base/cleanup.h"
#include "xlat/container/block.h"
#include "xlat/container/bytes.h"
#include "xlat/container/zip_fields.h"

#include <string.h>

enum {
    LOCAL_SIZE = 30,
    CENTRAL_SIZE = 46,
    END_SIZE = 22,
    SIZES_FOLLOW = 0x8, /* an entry's flag: its own header does not have them */
};

static zip_int64_t read_bytes(struct zip_archive *archive, uint8_t *out, size_t size)
{
    ssize_t got = source_read(&archive->source, out, size, archive->offset, &archive->failure);
    if (got == 0) {
        struct source directory =
            source_of_memory(archive->directory.data, archive->directory.size);
        got = source_read(&directory, out, size, archive->offset - archive->source.size, NULL);
    }
    if (got < 0) {
        zip_error_set(&archive->error, ZIP_ER_READ, (int)-got);
        return -1;
    }
    archive->offset += (uint64_t)got;
    return got;
}

static zip_int64_t serve(void *context, void *data, zip_uint64_t size, zip_source_cmd_t command)
{
    struct zip_archive *archive = context;
    uint64_t total = archive->source.size + archive->directory.size;
    zip_int64_t offset = 0;
    switch (command) {
    case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_SEEKABLE;
    case ZIP_SOURCE_OPEN:
        archive->offset = 0;
        return 0;
    case ZIP_SOURCE_READ:
        return read_bytes(archive, data, size);
    case ZIP_SOURCE_SEEK:
        offset =
            zip_source_seek_compute_offset(archive->offset, total, data, size, &archive->error);
        archive->offset = offset < 0 ? archive->offset : (uint64_t)offset;
        return offset < 0 ? -1 : 0;
    case ZIP_SOURCE_TELL:
        return (zip_int64_t)archive->offset;
    case ZIP_SOURCE_STAT:
        ((zip_stat_t *)data)->size = total;
        ((zip_stat_t *)data)->valid |= ZIP_STAT_SIZE;
        return sizeof(zip_stat_t);
    case ZIP_SOURCE_ERROR:
        return zip_error_to_data(&archive->error, data, size);
    default:
        return 0;
    }
}

int zip_archive_fail(struct zip_archive *archive, zip_error_t *error, struct problem *problem)
{
    int code = archive->failure.code;
    archive->failure.code = 0;
    if (code) {
        return problem_set(problem, code, "%s", archive->failure.text);
    }
    return problem_set(problem, zip_error_code_zip(error) == ZIP_ER_MEMORY ? ENOMEM : EBADMSG, "%s",
                       zip_error_strerror(error));
}

static int open_zip(struct zip_archive *archive, struct problem *problem)
{
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source = zip_source_function_create(serve, archive, &error);
    archive->zip = source ? zip_open_from_source(source, ZIP_RDONLY, &error) : NULL;
    int result = archive->zip ? 0 : zip_archive_fail(archive, &error, problem);
    if (!archive->zip) {
        zip_source_free(source);
    }
    zip_error_fini(&error);
    return result;
}

static void put32(uint8_t *out, uint64_t value)
{
    for (int i = 0; i < 4; i++) {
        out[i] = (uint8_t)(value >> 8 * i);
    }
}

static bool has_vms_field(const uint8_t *fields, size_t size)
{
    for (size_t at = 0; at + 4 <= size; at += 4 + (size_t)little16(fields + at + 2)) {
        if (zip_field_is_vms(little16(fields + at))) {
            return true;
        }
    }
    return false;
}

/* Adds a directory entry for the local header at `sound_end`, and moves that on. */
static int add_entry(struct zip_archive *archive, struct block_reader *reader,
                     struct problem *problem)
{
    const uint8_t *local = NULL;
    uint64_t offset = archive->sound_end;
    int result = block_peek(reader, offset, LOCAL_SIZE, &local, problem);
    if (result < 0 || memcmp(local, "PK\3\4", 4) != 0 || offset > UINT32_MAX / 2) {
        return result < 0 ? result : -EBADMSG;
    }
    size_t name_size = little16(local + 26);
    size_t rest = name_size + little16(local + 28);
    if ((result = block_peek(reader, offset, LOCAL_SIZE + rest, &local, problem)) < 0) {
        return result;
    }
    if ((local[6] & SIZES_FOLLOW) && little32(local + 18) == 0) {
        return -EBADMSG;
    }
    bool is_vms = has_vms_field(local + LOCAL_SIZE + name_size, rest - name_size);
    uint8_t central[CENTRAL_SIZE] = {'P', 'K', 1,
                                     2,   20,  is_vms ? ZIP_OPSYS_OPENVMS : ZIP_OPSYS_UNIX};
    memcpy(central + 6, local + 4, LOCAL_SIZE - 4);
    put32(central + 42, offset);
    archive->sound_end +=
        LOCAL_SIZE + rest + little32(local + 18) + (local[6] & SIZES_FOLLOW ? 16 : 0);
    result = buffer_append(&archive->directory, central, sizeof central);
    return result < 0 ? result : buffer_append(&archive->directory, local + LOCAL_SIZE, rest);
}

static int rebuild_directory(struct zip_archive *archive, struct problem *problem)
{
    CLEANUP(block_reader_finish) struct block_reader reader;
    block_reader_init(&reader, &archive->source);
    int result = 0;
    uint64_t count = 0;
    while (count < UINT16_MAX && (result = add_entry(archive, &reader, problem)) == 0) {
        count++;
    }
    if (count == 0 || (result < 0 && result != -EBADMSG)) {
        return result;
    }
    archive->is_rebuilt = true;
    if (archive->sound_end > archive->source.size) {
        archive->sound_end = archive->source.size;
    }
    archive->source = source_slice(&archive->source, 0, archive->sound_end);
    uint8_t end[END_SIZE] = {'P', 'K', 5, 6};
    put32(end + 8, count << 16 | count);
    put32(end + 12, archive->directory.size);
    put32(end + 16, archive->sound_end);
    return buffer_append(&archive->directory, end, sizeof end);
}

int zip_archive_create(const struct source *source, struct zip_archive **archive,
                       struct problem *problem)
{
    struct zip_archive *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "cannot read the ZIP file");
    }
    made->source = *source;
    zip_error_init(&made->error);
    int result = open_zip(made, problem);
    if (result == -EBADMSG && (result = rebuild_directory(made, problem)) == 0) {
        result = open_zip(made, problem);
    }
    if (result < 0) {
        zip_archive_destroy(made);
        return result;
    }
    *archive = made;
    return 0;
}

void zip_archive_destroy(struct zip_archive *archive)
{
    if (archive) {
        zip_discard(archive->zip);
        zip_error_fini(&archive->error);
        buffer_finish(&archive->directory);
        free(archive);
    }
}
