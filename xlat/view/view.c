#include "xlat/view/view.h"

#include "xlat/base/cleanup.h"
#include "xlat/view/decoding.h"
#include "xlat/view/resume_search.h"
#include "xlat/view/scan.h"
#include "xlat/view/view_state.h"

#include <string.h>

enum {
    SCRATCH_SIZE = 16 * 1024
};

static const char cannot_read[] = "cannot read the stored file";

static int message_set(struct defect_message *message, uint64_t at, const struct problem *problem)
{
    *message = (struct defect_message){strdup(problem->text), at};
    return message->text ? 0 : -ENOMEM;
}

static void message_cut(struct defect_message *message, uint64_t stored)
{
    if (message->at >= stored) {
        free(message->text);
        message->text = NULL;
    }
}

static int keep_defects(struct view *view, const struct source *source,
                        const struct defects *defects)
{
    struct problem problem;
    int result = 0;
    if (defects->damage.found && !view->damage.text) {
        defect_describe_damage(&defects->damage, view->format, source, source->size, &problem);
        result = message_set(&view->damage, defects->damage.at, &problem);
    }
    if (result == 0 && defects->loss.found && !view->loss.text) {
        defect_describe_loss(&defects->loss, &problem);
        result = message_set(&view->loss, defects->loss.at, &problem);
    }
    if (result == 0 && defects->misfit.found && !view->misfit.text) {
        defect_describe_misfit(&defects->misfit, view->format, &problem);
        result = message_set(&view->misfit, defects->misfit.at, &problem);
    }
    return result;
}

static int check_start(const struct view *view, const struct source *source,
                       struct defects *defects, struct problem *problem)
{
    if (!view->format->holds_bom || !view->format->drops_bom) {
        return 0;
    }
    uint8_t start[BYTE_ORDER_MARK_SIZE];
    ssize_t got = view_read(view, source, start, sizeof start, 0, problem);
    if (got == sizeof start && memcmp(start, BYTE_ORDER_MARK, sizeof start) == 0) {
        defects->loss.found = false;
        defect_note(&defects->loss, 0,
                    "the first record starts with a byte-order mark, which is dropped when text "
                    "is stored; unmappable=replace accepts that");
    }
    return got < 0 ? (int)got : 0;
}

/* Reads from the last checkpoint of the index to the end. */
static int read_on(struct view *view, const struct source *source, struct problem *problem)
{
    bool from_start = view->index.count == 0;
    struct view_scan scan;
    view_scan_init(&scan, view->format, source, &view->index);
    int result = view_scan_run(&scan, problem);
    view->shown_size = scan.position.shown;
    if (scan.position.state.line_end != LINE_END_UNKNOWN) {
        view->line_end = scan.position.state.line_end;
    }
    if (result == 0 && from_start) {
        result = check_start(view, source, &scan.defects, problem);
    }
    return result < 0 ? result : keep_defects(view, source, &scan.defects);
}

int view_extend(struct view *view, const struct source *source, struct problem *problem)
{
    view->stored_size = view->shown_size = source->size;
    problem_clear(problem);
    bool nothing_to_learn = view->format->kind == FORMAT_BYTES && !view->format->codec->can_lose;
    int result = nothing_to_learn ? 0 : read_on(view, source, problem);
    return result < 0 ? problem_default(problem, result, cannot_read) : 0;
}

int view_create(const struct format *format, const struct source *source, struct view **view,
                struct problem *problem)
{
    struct view *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "cannot index the stored file");
    }
    made->format = format;
    int result = view_extend(made, source, problem);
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
        free(view->misfit.text);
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

const char *view_misfit(const struct view *view)
{
    return view->misfit.text;
}

uint64_t view_stored_size(const struct view *view)
{
    return view->stored_size;
}

bool view_is_assumed(const struct view *view)
{
    return view->is_assumed;
}

size_t view_memory(const struct view *view)
{
    return sizeof *view + view->index.capacity * sizeof(struct checkpoint) +
           (view->damage.text ? strlen(view->damage.text) : 0) +
           (view->loss.text ? strlen(view->loss.text) : 0) +
           (view->misfit.text ? strlen(view->misfit.text) : 0);
}

/* The part of `source` that the view covers. Returns false if that is not all there. */
static bool covered_part(const struct view *view, const struct source *source, struct source *part)
{
    *part = source_slice(source, 0, view->stored_size);
    return part->size == view->stored_size;
}

/* Goes on to checkpoint `number`, or to the end. Returns -ESTALE if the text is not as it says. */
static int check_fit(const struct view *view, struct decoding *decoding, size_t number)
{
    const struct checkpoint *wanted =
        number <= view->index.count ? view_index_at(&view->index, number) : NULL;
    const struct checkpoint *found = &decoding->position;
    int result = decoding_count(decoding, wanted ? wanted->cursor.offset : UINT64_MAX);
    bool fits = wanted ? found->shown == wanted->shown &&
                             found->cursor.offset == wanted->cursor.offset && !decoding->ended
                       : found->shown == view->shown_size;
    return result < 0 || fits ? result : -ESTALE;
}

ssize_t view_read(const struct view *view, const struct source *source, uint8_t *out, size_t size,
                  uint64_t offset, struct problem *problem)
{
    if (offset >= view->shown_size || size == 0) {
        return 0;
    }
    struct source part;
    if (!covered_part(view, source, &part)) {
        return problem_system(problem, EIO, "%s", cannot_read);
    }
    problem_clear(problem);
    size = view->shown_size - offset < size ? (size_t)(view->shown_size - offset) : size;
    const struct view_index *index = &view->index;
    const struct checkpoint *from = view_index_at(index, view_index_find(index, offset));
    CLEANUP(decoding_finish) struct decoding decoding;
    decoding_init(&decoding, view->format, &part, from, problem);
    size_t beyond = view_index_find(index, offset + size - 1) + 1;
    if (beyond <= index->count) {
        decoding_stop_at(&decoding, view_index_at(index, beyond)->cursor.offset);
    }
    uint8_t scratch[SCRATCH_SIZE];
    int result = decoding_skip(&decoding, offset - from->shown, scratch, sizeof scratch);
    ssize_t got = result < 0 ? result : decoding_read(&decoding, out, size);
    if (got >= 0) {
        result = got == (ssize_t)size ? check_fit(view, &decoding, beyond) : -ESTALE;
    }
    if (result == -ESTALE && got >= 0) {
        return problem_set(problem, ESTALE, "its text no longer has the size that was found");
    }
    return got < 0 || result < 0
               ? problem_default(problem, got < 0 ? (int)got : result, cannot_read)
               : got;
}

int view_resume_point(const struct view *view, const struct source *source, uint64_t offset,
                      struct resume_point *resume)
{
    struct source part;
    if (!covered_part(view, source, &part)) {
        return -EIO;
    }
    struct indexed_file file = {view->format, &view->index, &part};
    int result =
        resume_search(&file, offset < view->shown_size ? offset : view->shown_size, resume);
    resume->state.line_end = (uint8_t)view->line_end;
    return result;
}

void view_cut(struct view *view, const struct resume_point *resume)
{
    view->stored_size = resume->stored;
    view->shown_size = resume->shown;
    view_index_cut(&view->index, resume->stored);
    message_cut(&view->damage, resume->stored);
    message_cut(&view->loss, resume->stored);
    message_cut(&view->misfit, resume->stored);
}

int view_grow(struct view *view, const struct source *source, struct problem *problem)
{
    struct resume_point resume;
    int result = view_resume_point(view, source, view->shown_size, &resume);
    if (result < 0) {
        return problem_system(problem, -result, "%s", cannot_read);
    }
    view_cut(view, &resume);
    view->is_assumed = true;
    return view_extend(view, source, problem);
}

struct view *view_foresee(const struct format *format, uint64_t stored_size)
{
    uint64_t size = 0;
    struct view *view = format->even_line_size && format_foresees_size(format, stored_size, &size)
                            ? malloc(sizeof *view)
                            : NULL;
    if (!view) {
        return NULL;
    }
    *view = (struct view){.format = format, .stored_size = stored_size, .shown_size = size};
    const struct source unread = {.size = stored_size};
    struct view_scan scan;
    view_scan_init(&scan, format, &unread, &view->index);
    if (view_scan_skip(&scan) < 0) {
        view_destroy(view);
        return NULL;
    }
    return view;
}
