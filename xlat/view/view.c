#include "xlat/view/view.h"

#include "xlat/base/cleanup.h"
#include "xlat/view/index.h"
#include "xlat/view/resume_search.h"

#include <string.h>

enum {
    SCRATCH_SIZE = 16 * 1024
};

struct remark {
    char *text; /* NULL if there is nothing to say */
    uint64_t at;
};

struct view {
    const struct format *format;
    uint64_t stored_size;
    uint64_t shown_size;
    enum line_end line_end;
    struct view_index index;
    struct remark damage;
    struct remark loss;
};

static int remark_set(struct remark *remark, uint64_t at, const struct problem *problem)
{
    *remark = (struct remark){strdup(problem->text), at};
    return remark->text ? 0 : -ENOMEM;
}

static void remark_cut(struct remark *remark, uint64_t stored)
{
    if (remark->at >= stored) {
        free(remark->text);
        remark->text = NULL;
    }
}

static int keep_findings(struct view *view, int fd, const struct findings *findings)
{
    struct problem problem;
    int result = 0;
    if (findings->damage.found && !view->damage.text) {
        finding_describe_damage(&findings->damage, view->format, fd, view->stored_size, &problem);
        result = remark_set(&view->damage, findings->damage.at, &problem);
    }
    if (result == 0 && findings->loss.found && !view->loss.text) {
        finding_describe_loss(&findings->loss, &problem);
        result = remark_set(&view->loss, findings->loss.at, &problem);
    }
    return result;
}

static int check_start(const struct view *view, int fd, struct findings *findings)
{
    if (!view->format->holds_bom || !view->format->drops_bom) {
        return 0;
    }
    uint8_t start[BYTE_ORDER_MARK_SIZE];
    ssize_t got = view_read(view, fd, start, sizeof start, 0);
    if (got == sizeof start && memcmp(start, BYTE_ORDER_MARK, sizeof start) == 0) {
        findings->loss.found = false;
        finding_note(&findings->loss, 0,
                     "the first record starts with a byte-order mark, which is dropped when text "
                     "is stored; unmappable=replace accepts that");
    }
    return got < 0 ? (int)got : 0;
}

/* Reads from the last place of the index to the end. */
static int scan(struct view *view, int fd)
{
    const struct format *format = view->format;
    struct view_index *index = &view->index;
    struct findings findings;
    findings.damage.found = findings.loss.found = false;
    CLEANUP(decoding_finish) struct decoding decoding;
    decoding_init(&decoding, format, fd, view->stored_size, view_index_place(index, index->count));
    decoding.findings = &findings;
    bool from_start = index->count == 0;
    int result = 0;
    while (result == 0 && !decoding.ended) {
        result = decoding_count(&decoding,
                                format->kind == FORMAT_BYTES ? UINT64_MAX : view_index_next(index));
        if (result == 0 && !decoding.ended && decoding.place.cursor.offset < view->stored_size) {
            result = view_index_add(index, &decoding.place);
        } else if (result == 0) {
            result = decoding_count(&decoding, UINT64_MAX);
        }
    }
    view->shown_size = decoding.place.shown;
    if (decoding.place.state.line_end != LINE_END_UNKNOWN) {
        view->line_end = decoding.place.state.line_end;
    }
    if (result == 0 && from_start) {
        result = check_start(view, fd, &findings);
    }
    return result < 0 ? result : keep_findings(view, fd, &findings);
}

int view_extend(struct view *view, int fd, uint64_t size, struct problem *problem)
{
    view->stored_size = view->shown_size = size;
    bool nothing_to_learn = view->format->kind == FORMAT_BYTES && !view->format->codec->can_lose;
    int result = nothing_to_learn ? 0 : scan(view, fd);
    return result < 0 ? problem_system(problem, -result, "cannot read the stored file") : 0;
}

int view_create(const struct format *format, int fd, uint64_t size, struct view **view,
                struct problem *problem)
{
    struct view *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "cannot index the stored file");
    }
    made->format = format;
    int result = view_extend(made, fd, size, problem);
    if (result < 0) {
        view_destroy(made);
        return result;
    }
    *view = made;
    return 0;
}

void view_destroy(struct view *view)
{
    if (view) {
        view_index_finish(&view->index);
        free(view->damage.text);
        free(view->loss.text);
        free(view);
    }
}

uint64_t view_size(const struct view *view)
{
    return view->shown_size;
}

enum line_end view_line_end(const struct view *view)
{
    return view->line_end;
}

const char *view_damage(const struct view *view)
{
    return view->damage.text;
}

const char *view_loss(const struct view *view)
{
    return view->loss.text;
}

size_t view_memory(const struct view *view)
{
    return sizeof *view + view->index.capacity * sizeof(struct place) +
           (view->damage.text ? strlen(view->damage.text) : 0) +
           (view->loss.text ? strlen(view->loss.text) : 0);
}

ssize_t view_read(const struct view *view, int fd, uint8_t *out, size_t size, uint64_t offset)
{
    if (offset >= view->shown_size || size == 0) {
        return 0;
    }
    size = view->shown_size - offset < size ? (size_t)(view->shown_size - offset) : size;
    const struct view_index *index = &view->index;
    const struct place *from = view_index_place(index, view_index_find(index, offset));
    CLEANUP(decoding_finish) struct decoding decoding;
    decoding_init(&decoding, view->format, fd, view->stored_size, from);
    size_t beyond = view_index_find(index, offset + size - 1) + 1;
    if (beyond <= index->count) {
        decoding.window.horizon = view_index_place(index, beyond)->cursor.offset;
    }
    uint8_t scratch[SCRATCH_SIZE];
    int result = decoding_skip(&decoding, offset - from->shown, scratch, sizeof scratch);
    ssize_t got = result < 0 ? result : decoding_read(&decoding, out, size);
    return got >= 0 && (size_t)got < size ? -EIO : got;
}

int view_mark(const struct view *view, int fd, uint64_t offset, struct mark *mark)
{
    struct indexed_file file = {view->format, &view->index, fd, view->stored_size};
    int result = landmark_find(&file, offset < view->shown_size ? offset : view->shown_size, mark);
    mark->state.line_end = (uint8_t)view->line_end;
    return result;
}

void view_cut(struct view *view, const struct mark *mark)
{
    view->stored_size = mark->stored;
    view->shown_size = mark->shown;
    view_index_cut(&view->index, mark->stored);
    remark_cut(&view->damage, mark->stored);
    remark_cut(&view->loss, mark->stored);
}
