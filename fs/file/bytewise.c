/* Files in which each stored byte is one shown byte. Only the bytes that are written change. */
#include "fs/file/file.h"
#include "fs/file/staging.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    FILL_SIZE = 16 * 1024
};

static ssize_t bytewise_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    ssize_t got = staging_read(file, out, size, offset);
    if (got > 0) {
        format_show_bytes(file->decision.format, out, (size_t)got);
    }
    return got;
}

/* A gap must read as NULs, which a table may store as another byte. */
static int fill_gap(struct file *file, uint64_t end, struct problem *problem)
{
    uint64_t offset = staging_size(file);
    uint8_t filler = 0;
    int result = offset >= end ? 0
                               : format_store_bytes(file->decision.format, file->line_end,
                                                    &(uint8_t){0}, 1, offset, &filler, problem);
    for (; result == 0 && filler != 0 && offset < end; offset += FILL_SIZE) {
        uint8_t block[FILL_SIZE];
        memset(block, filler, sizeof block);
        struct write_request request = {block, (size_t)MIN(end - offset, FILL_SIZE), offset, false,
                                        false};
        result = staging_write(file, &request, problem);
    }
    return result;
}

/* What we write in place keeps the file fit for writing, so it need not be read through again. */
static int after_change(struct file *file, int result)
{
    if (!file->dirty) {
        file_restamp(file);
        file->digest = 0;
    }
    return result;
}

static int bytewise_write(struct file *file, const struct write_request *request,
                          struct problem *problem)
{
    uint8_t *bytes = malloc(request->size + 1);
    if (!bytes) {
        return problem_system(problem, ENOMEM, "cannot write to it");
    }
    int result = format_store_bytes(file->decision.format, file->line_end, request->data,
                                    request->size, request->offset, bytes, problem);
    if (result == 0) {
        result = fill_gap(file, request->offset, problem);
    }
    if (result == 0) {
        struct write_request stored = *request;
        stored.data = bytes;
        result = staging_write(file, &stored, problem);
    }
    free(bytes);
    return after_change(file, result);
}

static int bytewise_truncate(struct file *file, uint64_t size, struct problem *problem)
{
    int result = fill_gap(file, size, problem);
    if (result == 0) {
        result =
            staging_truncate(file, size, format_codec(file->decision.format)->can_refuse, problem);
    }
    return after_change(file, result);
}

const struct file_kind bytewise_kind = {
    .size = staging_size,
    .read = bytewise_read,
    .write = bytewise_write,
    .truncate = bytewise_truncate,
    .commit = staging_commit,
};
