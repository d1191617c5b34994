#include "xlat/view/view_memo.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/serial.h"
#include "xlat/view/view_state.h"

enum {
    /* A smaller file is read through as quickly as its index is fetched. */
    INDEXED_SIZE_MIN = 64 * 1024,
    THINNED_MAX = 40,
    WORDS = sizeof(struct checkpoint) / sizeof(uint32_t),
};

/* A checkpoint is kept as its words' changes from the one before, of which most are none. */
union checkpoint_words {
    struct checkpoint checkpoint;
    uint32_t words[WORDS];
};

static struct memo memo_of(const struct memo *file, const char *name, const struct format *format)
{
    bool is_known = !digest_equal(format->fingerprint, (struct digest){0});
    return is_known ? memo_about(file, name, &format->fingerprint, sizeof format->fingerprint)
                    : (struct memo){0};
}

static void put_index(struct serial_writer *writer, const struct view_index *index)
{
    serial_put(writer, index->thinned);
    serial_put(writer, index->count);
    union checkpoint_words last = {.words = {0}};
    for (size_t number = 1; number <= index->count; number++) {
        union checkpoint_words next;
        memcpy(&next, view_index_at(index, number), sizeof next);
        uint64_t changed = 0;
        for (size_t i = 0; i < WORDS; i++) {
            changed |= (uint64_t)(next.words[i] != last.words[i]) << i;
        }
        serial_put(writer, changed);
        for (size_t i = 0; i < WORDS; i++) {
            if (changed >> i & 1) {
                serial_put(writer, next.words[i] - last.words[i]);
            }
        }
        last = next;
    }
}

static void get_index(struct serial_reader *reader, struct view *view)
{
    view->index.thinned = (unsigned)serial_get(reader, THINNED_MAX);
    union checkpoint_words next = {.words = {0}};
    for (uint64_t left = serial_get(reader, reader->left); left > 0 && !reader->failed; left--) {
        uint64_t changed = serial_get(reader, (UINT64_C(1) << WORDS) - 1);
        for (size_t i = 0; i < WORDS; i++) {
            next.words[i] += changed >> i & 1 ? (uint32_t)serial_get(reader, UINT32_MAX) : 0;
        }
        const struct checkpoint *last = view_index_at(&view->index, view->index.count);
        const struct checkpoint *checkpoint = &next.checkpoint;
        reader->failed |= checkpoint->shown < last->shown || checkpoint->shown > view->shown_size ||
                          checkpoint->cursor.offset <= last->cursor.offset ||
                          checkpoint->cursor.offset >= view->stored_size ||
                          view_index_add(&view->index, checkpoint) < 0;
    }
}

static void put_message(struct serial_writer *writer, const struct defect_message *message)
{
    serial_put_text(writer, message->text);
    serial_put(writer, message->at);
}

static void get_message(struct serial_reader *reader, struct defect_message *message)
{
    message->text = serial_get_text(reader);
    message->at = serial_get(reader, UINT64_MAX);
}

void view_keep(const struct view *view, const struct memo *file)
{
    if (!view->damage.text && view->format->kind == FORMAT_RESIZING) {
        struct memo size = memo_of(file, "size", view->format);
        memo_keep_number(&size, view->shown_size);
    }
    if (!file->ops || file->stored_size < INDEXED_SIZE_MIN) {
        return;
    }
    struct serial_writer writer = {0};
    serial_put(&writer, view->stored_size);
    serial_put(&writer, view->shown_size);
    serial_put(&writer, view->line_end);
    put_message(&writer, &view->damage);
    put_message(&writer, &view->loss);
    put_message(&writer, &view->misfit);
    put_index(&writer, &view->index);
    struct memo memo = memo_of(file, "view", view->format);
    serial_keep(&writer, &memo);
}

struct view *view_recall(const struct format *format, uint64_t stored_size, const struct memo *file)
{
    if (file->stored_size < INDEXED_SIZE_MIN) {
        return NULL;
    }
    struct memo memo = memo_of(file, "view", format);
    CLEANUP(buffer_finish) struct buffer value = {0};
    struct view *view = memo_recall(&memo, &value) ? malloc(sizeof *view) : NULL;
    if (!view) {
        return NULL;
    }
    struct serial_reader reader = {value.data, value.size, false};
    *view = (struct view){.format = format, .is_assumed = true};
    view->stored_size = serial_get(&reader, INT64_MAX);
    view->shown_size = serial_get(&reader, INT64_MAX);
    view->line_end = (enum line_end)serial_get(&reader, LINE_END_LF);
    get_message(&reader, &view->damage);
    get_message(&reader, &view->loss);
    get_message(&reader, &view->misfit);
    get_index(&reader, view);
    if (!serial_is_done(&reader) || view->stored_size != stored_size) {
        view_destroy(view);
        return NULL;
    }
    return view;
}

bool view_recall_size(const struct format *format, const struct memo *file, uint64_t *size)
{
    struct memo memo = memo_of(file, "size", format);
    return memo_recall_number(&memo, size) && *size <= INT64_MAX;
}

void view_forget(const struct format *format, const struct memo *file)
{
    struct memo size = memo_of(file, "size", format);
    struct memo view = memo_of(file, "view", format);
    memo_forget(&size);
    memo_forget(&view);
}
