#include "fs/file/draft.h"

#include "fs/backing/disk.h"
#include "fs/file/file.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <inttypes.h>
#include <sys/param.h>
#include <sys/statvfs.h>

enum {
    COPY_SIZE = 256 * 1024,
    GAP_WORTH_CHECKING = 16 * 1024 * 1024
};

static struct draft *draft_allocate(uint64_t size)
{
    struct draft *draft = malloc(sizeof *draft);
    if (draft) {
        *draft = (struct draft){.spill = TEMPORARY_NONE, .staged = TEMPORARY_NONE, .size = size};
    }
    return draft;
}

struct draft *draft_create(const struct file *file)
{
    struct draft *draft = draft_allocate(view_size(file->view));
    if (draft) {
        draft->base.shown = draft->committed = draft->size;
        draft->changed_from = UINT64_MAX;
    }
    return draft;
}

struct draft *draft_create_from(struct temporary *spill, uint64_t size)
{
    struct draft *draft = draft_allocate(size);
    if (draft) {
        draft->spill = *spill;
        *spill = TEMPORARY_NONE;
    }
    return draft;
}

void draft_stop_encoding(struct draft *draft)
{
    encoder_destroy(draft->encoder);
    draft->encoder = NULL;
    temporary_finish(&draft->staged);
}

void draft_destroy(struct draft *draft)
{
    if (draft) {
        draft_stop_encoding(draft);
        temporary_finish(&draft->spill);
        holes_finish(&draft->holes);
        free(draft);
    }
}

static int copy_from_view(const struct file *file, uint64_t offset, uint64_t end)
{
    const struct draft *draft = file->draft;
    if (offset >= end) {
        return 0;
    }
    uint8_t *buffer = malloc((size_t)MIN(end - offset, COPY_SIZE));
    int result = buffer ? 0 : -ENOMEM;
    for (; result == 0 && offset < end; offset += COPY_SIZE) {
        size_t size = (size_t)MIN(end - offset, COPY_SIZE);
        struct source stored = file_source(file);
        ssize_t got = view_read(file->view, &stored, buffer, size, offset, NULL);
        if (got != (ssize_t)size) {
            result = got < 0 ? (int)got : -EIO;
        } else {
            result = disk_write(draft->spill.fd, buffer, size, offset - draft->origin);
        }
    }
    free(buffer);
    return result;
}

/* Gives the draft a spill that starts at `origin`, with what the old one held up to `end`. */
static int renew_spill(struct file *file, uint64_t origin, uint64_t end, struct problem *problem)
{
    struct draft *draft = file->draft;
    struct temporary spill = TEMPORARY_NONE;
    int result = file_open_temporary(file, &spill, problem);
    uint64_t from = draft->base.shown;
    if (result == 0 && draft->spill.fd >= 0 && end > from &&
        (result = disk_copy(draft->spill.fd, from - draft->origin, spill.fd, from - origin,
                            end - from)) < 0) {
        problem_system(problem, -result, "cannot keep the text");
    }
    if (result < 0) {
        temporary_finish(&spill);
        return result;
    }
    temporary_finish(&draft->spill);
    draft->spill = spill;
    draft->origin = origin;
    return 0;
}

int draft_reach(struct file *file, uint64_t offset, uint64_t end, struct problem *problem)
{
    struct draft *draft = file->draft;
    bool is_first = draft->spill.fd < 0;
    if (!is_first && offset >= draft->base.shown) {
        return 0;
    }
    struct resume_point point;
    struct source stored = file_source(file);
    int result = view_resume_point(file->view, &stored, MIN(offset, draft->base.shown), &point);
    if (result < 0) {
        return problem_system(problem, -result, "cannot read it");
    }
    /* Only the first spill starts late, so that none is copied twice. */
    if (is_first || draft->origin > point.shown) {
        result = renew_spill(file, is_first ? point.shown : 0, MIN(end, draft->size), problem);
    }
    if (result == 0 &&
        (result = copy_from_view(file, point.shown, MIN(end, draft->base.shown))) < 0) {
        problem_system(problem, -result, "cannot keep the text");
    }
    if (result == 0) {
        view_cut(file->view, &point);
        file->view_is_cut = true;
        draft->base = draft->resume = point;
    }
    return result;
}

ssize_t draft_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    const struct draft *draft = file->draft;
    size = offset < draft->size ? (size_t)MIN(size, draft->size - offset) : 0;
    size_t head = offset < draft->base.shown ? (size_t)MIN(size, draft->base.shown - offset) : 0;
    struct source stored = file_source(file);
    ssize_t got = head > 0 ? view_read(file->view, &stored, out, head, offset, NULL) : 0;
    if (got == (ssize_t)head && head < size) {
        ssize_t tail =
            io_read_at(draft->spill.fd, out + head, size - head, offset + head - draft->origin);
        got = tail < 0 ? tail : got + tail;
    }
    return got >= 0 && got != (ssize_t)size ? -EIO : got;
}

/* The text is to grow with NULs up to `end`. Unlike a hole on a disk, they all have to be stored.
 */
static int open_gap(struct file *file, uint64_t end, struct problem *problem)
{
    struct draft *draft = file->draft;
    if (end <= draft->size) {
        return 0;
    }
    struct statvfs disk;
    if (end - draft->size > GAP_WORTH_CHECKING && fstatvfs(file->fd, &disk) == 0 &&
        disk.f_blocks > 0 && (end - draft->size) / disk.f_frsize > disk.f_bfree) {
        return problem_set(problem, EFBIG, "offset %" PRIu64 ": more than the disk can hold", end);
    }
    if (file->files->linger && holes_add(&draft->holes, draft->size, end) < 0) {
        return problem_system(problem, ENOMEM, "cannot keep the text");
    }
    return 0;
}

static void note_change(struct file *file, uint64_t offset, uint64_t size)
{
    struct draft *draft = file->draft;
    draft->changed_from = MIN(draft->changed_from, MIN(offset, draft->size));
    draft->size = size;
    file->dirty = true;
}

int draft_write(struct file *file, const struct write_request *request, struct problem *problem)
{
    struct draft *draft = file->draft;
    uint64_t end = request->offset + request->size;
    int result = open_gap(file, request->offset, problem);
    if (result < 0) {
        return result;
    }
    result = holes_fill(&draft->holes, request->offset, end);
    if (result == 0) {
        result = disk_write(draft->spill.fd, request->data, request->size,
                            request->offset - draft->origin);
    }
    note_change(file, request->offset, MAX(draft->size, end));
    return result < 0 ? problem_system(problem, -result, "cannot keep the text") : 0;
}

int draft_resize(struct file *file, uint64_t size, struct problem *problem)
{
    struct draft *draft = file->draft;
    int result = open_gap(file, size, problem);
    if (result < 0) {
        return result;
    }
    result = holes_fill(&draft->holes, size, UINT64_MAX);
    if (result == 0 && ftruncate(draft->spill.fd, (off_t)(size - draft->origin)) != 0) {
        result = -errno;
    }
    note_change(file, size, size);
    return result < 0 ? problem_system(problem, -result, "cannot keep the text") : 0;
}
