/* The start of a file, by which it is judged. */
#pragma once

#include "xlat/detect/verdict.h"
#include "xlat/source/window.h"

enum {
    SAMPLE_GLANCE_SIZE = 1024, /* all that is read of most files that are not converted */
    SAMPLE_HEAD_SIZE = 64 * 1024,
};

struct sample {
    struct window window; /* it holds the head, and has the source and the problem */
    const uint8_t *head;
    size_t size;
};

/* It starts empty. */
void sample_init(struct sample *sample, const struct source *source, struct problem *problem);
void sample_finish(struct sample *sample);

/* Grows the head to `size` bytes, or to the whole file. */
int sample_read(struct sample *sample, size_t size);

static inline uint64_t sample_file_size(const struct sample *sample)
{
    return sample->window.source.size;
}

static inline bool sample_is_whole(const struct sample *sample)
{
    return sample->size == sample_file_size(sample);
}

bool sample_is_utf8(const struct sample *sample);

typedef void sample_piece_fn(void *context, const uint8_t *data, size_t size);

/* Hands over a few pieces of what follows the head. The last is from the very end. */
int sample_visit_rest(const struct sample *sample, sample_piece_fn *visit, void *context);

/* Gives a verdict its kind and its reason. Returns 0. */
int verdict_set(struct verdict *verdict, enum verdict_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Says whether the sample is text that is based on ASCII or Unicode, or else binary. Returns 0. */
int sample_dismiss(const struct sample *sample, struct verdict *verdict);
