#include "fs/format/file_format.h"

#include "xlat/base/io.h"
#include "xlat/view/view.h"

#include <errno.h>
#include <search.h>
#include <stdlib.h>

enum {
    PEEK_SIZE = 32 * 1024,
    PEEK_MAX = 1024 * 1024,
    TAG_TEXTS_MAX = 4096
};

static int find_line_end(const struct format *format, int fd, enum line_end *line_end)
{
    const struct settings *settings = format_settings(format);
    if (format_kind(format) == FORMAT_UNTOUCHED || settings->record.recfm != RECFM_STREAM ||
        settings->codeset.newline != NEWLINE_ANY) {
        return 0;
    }
    struct codec_state state = {0};
    for (uint64_t offset = 0; offset < PEEK_MAX && state.line_end == LINE_END_UNKNOWN;) {
        uint8_t block[PEEK_SIZE];
        ssize_t got = io_read_at(fd, block, sizeof block, offset);
        if (got <= 0) {
            return (int)got;
        }
        struct chunk chunk = {block, (size_t)got, got < PEEK_SIZE};
        offset += codec_measure(format_codec(format), &state, chunk, NULL).consumed;
    }
    *line_end = (enum line_end)state.line_end;
    return 0;
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(a, b);
}

/* Where there is no room for it, the text is "", and the tag is written afresh from the format. */
static const char *intern(struct formats *formats, const struct stored_tag *tag)
{
    char *text = strndup(tag->text, tag->size);
    pthread_mutex_lock(&formats->lock);
    char **found = text ? tfind(text, &formats->tag_texts, compare_texts) : NULL;
    if (text && !found && formats->tag_count < TAG_TEXTS_MAX) {
        found = tsearch(text, &formats->tag_texts, compare_texts);
        formats->tag_count++;
    }
    const char *interned = found ? *found : "";
    pthread_mutex_unlock(&formats->lock);
    if (interned != text) {
        free(text);
    }
    return interned;
}

int file_format_of(struct formats *formats, const char *path, int fd, struct file_format *form)
{
    *form = (struct file_format){0};
    struct stored_tag tag;
    int result = fd < 0 ? fd : classify_read_tag(formats, fd, &tag);
    if (result < 0) {
        return result == -EACCES ? 0 : result;
    }
    struct decision decision;
    result = classify_with(formats, path, fd, &tag, &decision, NULL);
    form->tag = tag.present ? intern(formats, &tag) : NULL;
    if (result < 0 || decision.open) {
        return result == -EBADMSG ? 0 : result;
    }
    form->format = decision.format;
    form->inferred = stored_tag_is_inferred(fd, &tag);
    return find_line_end(decision.format, fd, &form->line_end);
}

/* The tag that it had, if that means the same here; else none, if the name gives the format. */
static int choose_tag(const struct formats *formats, const char *path,
                      const struct file_format *form, struct stored_tag *tag,
                      struct problem *problem)
{
    *tag = (struct stored_tag){.present = form->tag, .size = form->tag ? strlen(form->tag) : 0};
    if (form->tag) {
        memcpy(tag->text, form->tag, tag->size);
    }
    struct decision decision;
    if (classify_with(formats, path, -1, tag, &decision, NULL) < 0 || decision.open ||
        decision.detected || !classify_alike(decision.format, form->format)) {
        return classify_pinning_tag(formats, path, form->format, tag, problem);
    }
    if (!form->tag) {
        classify_new_tag(formats, path, form->format, tag);
    }
    return 0;
}

int file_format_assign(const struct formats *formats, const char *path, int fd,
                       const struct file_format *form, struct problem *problem)
{
    struct stored_tag tag;
    int result = choose_tag(formats, path, form, &tag, problem);
    if (result == 0 && formats->tags != TAGS_OFF &&
        (result = classify_write_tag(fd, &tag, problem)) == 0) {
        stored_tag_set_inferred(fd, &tag, form->inferred);
    }
    struct decision decision;
    if (result != -EXDEV || classify_file(formats, path, fd, &decision, NULL) < 0) {
        return result;
    }
    if (decision.open || classify_alike(decision.format, form->format)) {
        return decision.open || decision.detected ? FORMAT_UNPINNED : 0;
    }
    problem_prefix(problem, "it would not read back as it was written; give it a rule, since");
    return -EXDEV;
}

bool file_format_hides_bytes(const struct format *format)
{
    return format->rows || format_keeps_numbers(format);
}

int file_format_fidelity(const struct format *format, const struct source *stored,
                         enum fidelity *fidelity)
{
    *fidelity = FIDELITY_WHOLE;
    if (format_kind(format) == FORMAT_UNTOUCHED) {
        return 0;
    }
    struct view *view = NULL;
    int result = view_create(format, stored, &view, NULL);
    if (result == 0 && (view_damage(view) || view_loss(view))) {
        *fidelity = view_damage(view) ? FIDELITY_DAMAGED : FIDELITY_LOSSY;
    }
    view_destroy(view);
    return result;
}
