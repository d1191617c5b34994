#include "xlat/view/encoded_text.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/digest.h"
#include "xlat/view/decoding.h"

#include <string.h>

enum {
    TAIL_SECTIONS_MAX = 4 /* a tail that would fill more has lines or blocks too long to wait for */
};

struct text_section {
    struct resume_point from;
    size_t head_size; /* the part that came from the tail, which is digested by itself */
    struct digest digest;
};

void encoded_text_init(struct encoded_text *text, const struct format *format,
                       const struct resume_point *from, size_t section_min)
{
    *text = (struct encoded_text){format, section_min, from->shown, .end = *from};
}

void encoded_text_finish(struct encoded_text *text)
{
    free(text->sections);
    buffer_finish(&text->tail);
    *text = (struct encoded_text){0};
}

static struct digest digest_of(const uint8_t *head, size_t head_size, const uint8_t *rest,
                               size_t rest_size)
{
    return digest_with(digest_with((struct digest){0}, head, head_size), rest, rest_size);
}

static bool reserve_section(struct encoded_text *text)
{
    if (text->count == text->capacity) {
        size_t capacity = 2 * text->capacity + 16;
        struct text_section *sections = reallocarray(text->sections, capacity, sizeof *sections);
        if (!sections) {
            return false;
        }
        text->sections = sections;
        text->capacity = capacity;
    }
    return true;
}

int encoded_text_add(struct encoded_text *text, struct encoder *encoder, const uint8_t *data,
                     size_t size)
{
    struct buffer *tail = &text->tail;
    struct resume_point end = text->end;
    if (!encoder_reads_back(encoder)) {
        return 0;
    }
    int result = tail->size + size >= text->section_min ? encoder_flush(encoder, &end) : 0;
    if (result < 0) {
        return result;
    }
    size_t section_size = end.shown > text->end.shown ? (size_t)(end.shown - text->end.shown) : 0;
    size_t head_size = size_min(section_size, tail->size);
    size_t taken = section_size - head_size;
    if (tail->size + size - section_size > TAIL_SECTIONS_MAX * text->section_min ||
        buffer_reserve(tail, size - taken) < 0 || !reserve_section(text)) {
        return 0;
    }
    if (section_size > 0) {
        text->sections[text->count++] = (struct text_section){
            text->end, head_size, digest_of(tail->data, head_size, data, taken)};
        text->end = end;
        tail->size -= head_size;
        memmove(tail->data, tail->data + head_size, tail->size);
    }
    memcpy(tail->data + tail->size, data + taken, size - taken);
    tail->size += size - taken;
    return 1;
}

/* The tail counts as the section after the last. */
static const struct resume_point *start_of(const struct encoded_text *text, size_t index)
{
    return index < text->count ? &text->sections[index].from : &text->end;
}

static size_t find_section(const struct encoded_text *text, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = text->count; low < high;) {
        size_t middle = high - (high - low) / 2;
        if (start_of(text, middle)->shown <= offset) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

static int decode_section(const struct encoded_text *text, size_t index,
                          const struct source *stored, uint8_t *out, size_t size)
{
    const struct text_section *section = &text->sections[index];
    const struct source part = source_slice(stored, 0, start_of(text, index + 1)->stored);
    const struct checkpoint from = {
        .shown = section->from.shown,
        .cursor.offset = section->from.stored,
        .state = section->from.state,
    };
    CLEANUP(decoding_finish) struct decoding decoding;
    decoding_init(&decoding, text->format, &part, &from, NULL);
    ssize_t got = decoding_read(&decoding, out, size);
    if (got != (ssize_t)size) {
        return got < 0 ? (int)got : -EIO;
    }
    size_t head_size = section->head_size;
    struct digest digest = digest_of(out, head_size, out + head_size, size - head_size);
    return digest_equal(digest, section->digest) ? 0 : -EIO;
}

ssize_t encoded_text_read(const struct encoded_text *text, const struct source *stored,
                          uint8_t *out, size_t size, uint64_t offset)
{
    size_t index = find_section(text, offset);
    uint64_t start = start_of(text, index)->shown;
    size_t skip = (size_t)(offset - start);
    if (index == text->count) {
        size = size_min(size, text->tail.size - skip);
        memcpy(out, text->tail.data + skip, size);
        return (ssize_t)size;
    }
    size_t section_size = (size_t)(start_of(text, index + 1)->shown - start);
    CLEANUP(buffer_finish) struct buffer whole = {0};
    int result = buffer_reserve(&whole, section_size);
    if (result == 0) {
        result = decode_section(text, index, stored, whole.data, section_size);
    }
    if (result != 0) {
        return result;
    }
    size = size_min(size, section_size - skip);
    memcpy(out, whole.data + skip, size);
    return (ssize_t)size;
}

uint64_t encoded_text_boundary(const struct encoded_text *text, uint64_t offset)
{
    return start_of(text, find_section(text, offset))->shown;
}

void encoded_text_cut(struct encoded_text *text, uint64_t offset)
{
    size_t index = find_section(text, offset);
    text->end = *start_of(text, index);
    text->count = index;
    buffer_finish(&text->tail);
}
