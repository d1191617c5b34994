#include "fs/file/sizing.h"

#include "fs/backing/stamp.h"
#include "fs/cache/file_memo.h"
#include "fs/file/file_cache.h"
#include "fs/file/handle.h"
#include "xlat/base/io.h"
#include "xlat/view/view_memo.h"

#include <errno.h>
#include <sched.h>
#include <unistd.h>

enum {
    /* A smaller file is read through in a moment: it is not sampled, and no thread steps aside. */
    LARGE_SIZE = 256 * 1024,
    RECALLED_SIZE_MIN = 16 * 1024, /* a smaller one is indexed sooner than the cache is asked */
    SAMPLE_END_SIZE = 2048,
    SAMPLE_PIECES = 8,
    SAMPLE_PIECE_SIZE = 512,
};

/* A digest of both ends of the first `size` bytes, and of pieces between them; 0 if it fails. */
static uint64_t take_sample(int fd, uint64_t size)
{
    struct digest digest = {0};
    for (uint64_t i = 0; i <= SAMPLE_PIECES + 1; i++) {
        uint8_t piece[SAMPLE_END_SIZE];
        size_t length = i == 0 || i > SAMPLE_PIECES ? SAMPLE_END_SIZE : SAMPLE_PIECE_SIZE;
        uint64_t offset = i > SAMPLE_PIECES ? size - length : size / (SAMPLE_PIECES + 1) * i;
        if (io_read_at(fd, piece, length, offset) != (ssize_t)length) {
            return 0;
        }
        digest = digest_with(digest, piece, length);
    }
    return digest.low;
}

bool file_has_only_grown(const struct file *file, const struct stat *st)
{
    if (file->kind != &text_kind || !file->view || file->view_is_cut || file->draft ||
        !file->sample || !same_inode(st, &file->st)) {
        return false;
    }
    bool is_as_it_was = file->view_is_provisional && stamp_of(st, "") == stamp_of(&file->st, "");
    return (st->st_size > file->st.st_size || is_as_it_was) &&
           take_sample(file->fd, view_stored_size(file->view)) == file->sample;
}

/* With more passes than cores, a request would otherwise wait for each one's turn to end. */
static int read_in_turns(const struct source *source, void *buffer, size_t size, uint64_t offset,
                         struct problem *problem)
{
    const struct file *file = source->context;
    if (file->files->is_ending) {
        return problem_system(problem, ECANCELED, "cannot read it");
    }
    if (source->size >= LARGE_SIZE && file->files->pass_count > file->files->cpu_count) {
        sched_yield();
    }
    struct source stored = file_source(file);
    return stored.read(&stored, buffer, size, offset, problem);
}

/*
 * A write moves the file's times when it starts, and reads do not wait for it. Looking for data
 * takes the lock that it holds, on the filesystems where that matters.
 */
static void await_writes(const struct file *file)
{
    lseek(file->fd, 0, SEEK_DATA);
}

/* Reads all that the view lacks. */
static int make_pass(struct file *file, struct problem *problem)
{
    struct source stored = {
        .read = read_in_turns, .context = file, .size = (uint64_t)file->st.st_size};
    int result = 0;
    if (!file->view) {
        result = view_create(file->decision.format, &stored, &file->view, problem);
    } else if (file->view_is_cut) {
        result = view_extend(file->view, &stored, problem);
    } else {
        result = view_grow(file->view, &stored, problem);
        file->view_is_provisional = true;
    }
    return result;
}

/* Those who have the file open may have been given a size or offsets that do not hold. */
static void drop_wrong_view(struct file *file)
{
    for (struct handle *handle = file->handles; handle; handle = handle->next) {
        handle->was_misled = true;
    }
    file->generation++;
    file_drop_view(file);
}

/* Unless it `may_skip` the pass, every byte is read. */
static int make_view(struct file *file, bool may_skip, struct problem *problem)
{
    const struct format *format = file->decision.format;
    uint64_t size = (uint64_t)file->st.st_size;
    if (may_skip && size >= LARGE_SIZE && format->even_line_size &&
        !format_has_meaningless_bytes(format) && (file->view = view_foresee(format, size))) {
        file->view_is_provisional = true;
        return 0;
    }
    struct memo memo = memo_of_file(&file->files->formats->memo, &file->st);
    if (may_skip && size >= RECALLED_SIZE_MIN && (file->view = view_recall(format, size, &memo))) {
        return 0;
    }
    int result = make_pass(file, problem);
    if (result == 0) {
        view_keep(file->view, &memo);
    }
    return result;
}

static int complete_view(struct file *file, bool may_skip, struct problem *problem)
{
    uint64_t size = (uint64_t)file->st.st_size;
    bool was_wrong = atomic_exchange(&file->node->has_wrong_view, false);
    if (was_wrong) {
        drop_wrong_view(file);
    }
    if (file->view && !file->view_is_cut &&
        (file->kind != &text_kind || view_stored_size(file->view) >= size)) {
        return 0;
    }
    struct files *files = file->files;
    bool is_long = size >= LARGE_SIZE + (file->view ? view_stored_size(file->view) : 0);
    if (is_long) {
        files->kernel.step_aside();
        files->pass_count++;
        await_writes(file);
    }
    file->sample = file->kind == &text_kind && size >= LARGE_SIZE ? take_sample(file->fd, size) : 0;
    int result =
        file->view ? make_pass(file, problem) : make_view(file, may_skip && !was_wrong, problem);
    if (is_long) {
        files->pass_count--;
        files->kernel.step_back();
    }
    file->view_is_cut = false;
    if (result < 0) {
        file_drop_view(file);
    } else if (view_line_end(file->view) != LINE_END_UNKNOWN) {
        file->line_end = view_line_end(file->view);
    }
    return result;
}

int file_complete_view(struct file *file, struct problem *problem)
{
    return complete_view(file, true, problem);
}

/* An append reads next to nothing, and would cut off text that the view does not know. */
static bool ends_as_indexed(const struct file *file)
{
    struct source stored = file_source(file);
    uint64_t size = view_size(file->view);
    return size > 0 && file->kind == &text_kind
               ? view_read(file->view, &stored, &(uint8_t){0}, 1, size - 1, NULL) == 1
               : !view_is_assumed(file->view);
}

int file_prove_view(struct file *file, struct problem *problem)
{
    if (!file->view || (!file->view_is_provisional && ends_as_indexed(file))) {
        return 0;
    }
    uint64_t size = view_size(file->view);
    file_drop_view(file);
    int result = complete_view(file, false, problem);
    if (result == 0 && view_size(file->view) != size) {
        file->generation++;
        file->node->pages_stamp = 0;
        file_expire_attributes(file);
    }
    return result;
}

/* Has the next load make a new view, and fails the handles that rest on this one. */
static void distrust_view(const struct file *file)
{
    struct node *node = file->node;
    if (atomic_exchange(&node->has_wrong_view, true)) {
        return;
    }
    struct memo memo = memo_of_file(&file->files->formats->memo, &file->st);
    view_forget(file->decision.format, &memo);
    files_note_size(file->files, node, 0, 0);
    node->pages_stamp = 0;
    file_note_problem(file, &(struct problem){EIO, "it has changed in a way that its size and "
                                                   "times did not show; open it again"});
}

ssize_t file_read_view(const struct file *file, uint8_t *out, size_t size, uint64_t offset)
{
    struct source stored = file_source(file);
    ssize_t got = view_read(file->view, &stored, out, size, offset, NULL);
    if (got != -ESTALE) {
        return got;
    }
    /* A change that the stamp shows is taken in by the next load, like any other. */
    struct stat st;
    if (view_is_assumed(file->view) || fstat(file->fd, &st) != 0 ||
        stamp_of(&st, "") == stamp_of(&file->st, "")) {
        distrust_view(file);
    }
    file_expire_attributes(file);
    return -EIO;
}

ssize_t handle_read(const struct handle *handle, uint8_t *out, size_t size, uint64_t offset)
{
    const struct file *file = handle->file;
    return handle->was_misled || (file->kind == &text_kind && file->node->has_wrong_view)
               ? -EIO
               : file->kind->read(file, out, size, offset);
}
