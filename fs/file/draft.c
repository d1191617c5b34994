#include "fs/file/draft.h"

#include "fs/backing/disk.h"
#include "fs/file/file.h"
#include "fs/file/sizing.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sys/param.h>
#include <sys/statvfs.h>

enum {
    COPY_SIZE = 256 * 1024,
    SECTION_MIN = 128 * 1024,      /* a shorter text costs less to spill than to keep track of */
    SECTION_MAX = 2 * 1024 * 1024, /* a longer one is decoded more than once, to be spilled */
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
    flusher_finish(&draft->change.flusher);
    if (draft->unspilled.count == 0 || draft->unspilled.end.stored <= draft->change.from) {
        temporary_finish(&draft->staged);
    }
}

void draft_destroy(struct draft *draft)
{
    if (draft) {
        encoded_text_finish(&draft->unspilled);
        draft_stop_encoding(draft);
        temporary_finish(&draft->spill);
        holes_finish(&draft->holes);
        free(draft);
    }
}

/* The stored file as the change would leave it. */
static int read_changed(const struct source *source, void *buffer, size_t size, uint64_t offset,
                        struct problem *problem)
{
    const struct file *file = source->context;
    const struct change *change = &file->draft->change;
    uint64_t from = file->draft->staged.fd >= 0 ? change->from : UINT64_MAX;
    size_t head = offset < from ? (size_t)MIN(size, from - offset) : 0;
    struct source stored = source_of_file(file->fd, offset + head);
    ssize_t got = source_read(&stored, buffer, head, offset, problem);
    if (got >= 0 && head < size) {
        uint64_t at = offset + head - change_origin(change);
        struct source staged = source_of_file(change->staged->fd, at + size - head);
        got = source_read(&staged, (uint8_t *)buffer + head, size - head, at, problem);
    }
    return (int)MIN(got, 0);
}

/* Reads as much as lies in one place. */
static ssize_t read_part(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    const struct draft *draft = file->draft;
    const struct encoded_text *unspilled = &draft->unspilled;
    if (offset < draft->base.shown) {
        return file_read_view(file, out, (size_t)MIN(size, draft->base.shown - offset), offset);
    }
    if (offset < unspilled->start) {
        size = (size_t)MIN(size, unspilled->start - offset);
    } else if (offset < encoded_text_end(unspilled)) {
        struct source stored = {read_changed, .context = (void *)file,
                                .size = unspilled->end.stored};
        return encoded_text_read(unspilled, &stored, out, size, offset);
    }
    return io_read_at(draft->spill.fd, out, size, offset - draft->origin);
}

ssize_t draft_read(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    const struct draft *draft = file->draft;
    size = offset < draft->size ? (size_t)MIN(size, draft->size - offset) : 0;
    for (size_t done = 0; done < size;) {
        ssize_t got = read_part(file, out + done, size - done, offset + done);
        if (got <= 0) {
            return got < 0 ? got : -EIO;
        }
        done += (size_t)got;
    }
    return (ssize_t)size;
}

/* For text that lies elsewhere. The spill keeps the times that the writer gave it. */
static int copy_to_spill(const struct file *file, uint64_t offset, uint64_t end)
{
    const struct draft *draft = file->draft;
    struct stat st;
    if (offset >= end) {
        return 0;
    }
    if (fstat(draft->spill.fd, &st) != 0) {
        return -errno;
    }
    size_t room = (size_t)MIN(end - offset, offset < draft->base.shown ? COPY_SIZE : SECTION_MAX);
    AUTO_FREE uint8_t *buffer = malloc(room);
    int result = buffer ? 0 : -ENOMEM;
    while (result == 0 && offset < end) {
        ssize_t got = read_part(file, buffer, (size_t)MIN(end - offset, room), offset);
        if (got <= 0) {
            return got < 0 ? (int)got : -EIO;
        }
        result = disk_write(draft->spill.fd, buffer, (size_t)got, offset - draft->origin);
        offset += (uint64_t)got;
    }
    futimens(draft->spill.fd, (const struct timespec[]){st.st_atim, st.st_mtim});
    return result;
}

int draft_spill(struct file *file, uint64_t offset, uint64_t end, struct problem *problem)
{
    struct draft *draft = file->draft;
    struct encoded_text *unspilled = &draft->unspilled;
    int result = copy_to_spill(file, encoded_text_boundary(unspilled, offset),
                               MIN(end, encoded_text_end(unspilled)));
    if (result < 0) {
        return problem_system(problem, -result, "cannot keep the text");
    }
    draft->skips_spill = false;
    encoded_text_cut(unspilled, offset);
    if (unspilled->count == 0) {
        encoded_text_finish(unspilled);
    }
    if (!draft->encoder) {
        draft_stop_encoding(draft);
    }
    return 0;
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
        (result = copy_to_spill(file, point.shown, MIN(end, draft->base.shown))) < 0) {
        problem_system(problem, -result, "cannot keep the text");
    }
    if (result == 0) {
        view_cut(file->view, &point);
        file->view_is_cut = true;
        draft->base = draft->resume = point;
    }
    return result;
}

/* The text is to grow with NULs up to `end`. Unlike a hole on a disk, they must all be stored. */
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

/* Begins once, in the write that brings what this encoder has taken up to a section. */
static void consider_skipping_spill(struct file *file, size_t more)
{
    struct draft *draft = file->draft;
    struct encoded_text *unspilled = &draft->unspilled;
    uint64_t from = draft->encoded_from.shown;
    uint64_t size = draft->size - from;
    if (draft->skips_spill || unspilled->count > 0 || size >= SECTION_MIN ||
        size + more < SECTION_MIN || file->access_mode != O_RDWR) {
        return;
    }
    struct buffer tail = {0};
    if (buffer_reserve(&tail, (size_t)size) < 0 ||
        draft_read(file, tail.data, (size_t)size, from) < 0) {
        buffer_finish(&tail);
        return;
    }
    tail.size = (size_t)size;
    encoded_text_init(unspilled, file->decision.format, &draft->encoded_from, SECTION_MIN);
    unspilled->tail = tail;
    draft->skips_spill = true;
    draft->reserved = from;
}

/*
 * Does what a write up to `end` would do to the spill, but for the bytes. It takes the room, so
 * that a full disk cannot cost text that has been accepted, and moves the time.
 */
static bool reserve_spill(struct draft *draft, uint64_t end)
{
    if (end > draft->reserved) {
        uint64_t size = end - draft->reserved + SECTION_MIN;
        if (fallocate(draft->spill.fd, FALLOC_FL_KEEP_SIZE,
                      (off_t)(draft->reserved - draft->origin), (off_t)size) != 0) {
            return false;
        }
        draft->reserved += size;
    }
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, {.tv_nsec = UTIME_NOW}};
    return futimens(draft->spill.fd, times) == 0;
}

int draft_append(struct file *file, const struct write_request *request, struct problem *problem)
{
    struct draft *draft = file->draft;
    uint64_t end = draft->size + request->size;
    int result = 0;
    if (!draft->altered && encoder_reads_back(draft->encoder)) {
        consider_skipping_spill(file, request->size);
        if (draft->skips_spill && reserve_spill(draft, end)) {
            result =
                encoded_text_add(&draft->unspilled, draft->encoder, request->data, request->size);
        }
    }
    if (result < 0) {
        draft_stop_encoding(draft);
        return problem_system(problem, -result, "cannot store the text");
    }
    if (result > 0) {
        note_change(file, draft->size, end);
        return 0;
    }
    result = draft_spill(file, draft->size, UINT64_MAX, problem);
    return result < 0 ? result : draft_write(file, request, problem);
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
