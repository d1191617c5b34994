#include "xlat/detect/sample.h"

#include "xlat/codeset/unicode.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    REST_PIECE_SIZE = 4096,
    REST_PIECES = 4,
};

void sample_init(struct sample *sample, const struct source *source, struct problem *problem)
{
    *sample = (struct sample){0};
    window_init(&sample->window, source, problem);
    sample->window.horizon = 0;
}

void sample_finish(struct sample *sample)
{
    window_finish(&sample->window);
}

int sample_read(struct sample *sample, size_t size)
{
    ssize_t count = window_peek(&sample->window, 0, size, &sample->head);
    sample->size = count < 0 ? 0 : (size_t)count;
    return count < 0 ? (int)count : 0;
}

bool sample_is_utf8(const struct sample *sample)
{
    size_t slack = sample_is_whole(sample) ? 0 : 3;
    return utf8_span(sample->head, sample->size) + slack >= sample->size;
}

int sample_visit_rest(const struct sample *sample, sample_piece_fn *visit, void *context)
{
    uint64_t rest = sample_file_size(sample) - sample->size;
    size_t size = (size_t)MIN(rest, REST_PIECE_SIZE);
    for (uint64_t i = rest ? MIN((rest + size - 1) / size, REST_PIECES) : 0; i-- > 0;) {
        uint8_t piece[REST_PIECE_SIZE];
        uint64_t offset = sample_file_size(sample) - size - (rest - size) / REST_PIECES * i;
        ssize_t got =
            source_read(&sample->window.source, piece, size, offset, sample->window.problem);
        if (got < 0) {
            return (int)got;
        }
        visit(context, piece, size);
    }
    return 0;
}

int verdict_set(struct verdict *verdict, enum verdict_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(verdict->reason, sizeof verdict->reason, format, arguments);
    va_end(arguments);
    verdict->kind = kind;
    return 0;
}

int sample_dismiss(const struct sample *sample, struct verdict *verdict)
{
    const uint8_t *head = sample->head;
    size_t size = sample->size;
    bool has_nul = memchr(head, 0, size) != NULL;
    if (!has_nul && sample_is_utf8(sample)) {
        return verdict_set(verdict, VERDICT_UTF8, "ASCII or UTF-8 text");
    }
    if (size >= 2 && (!memcmp(head, "\xFF\xFE", 2) || !memcmp(head, "\xFE\xFF", 2))) {
        return verdict_set(verdict, VERDICT_UNICODE, "UTF-16 or UTF-32 text");
    }
    if (!has_nul && memchr(head, ' ', size) && memchr(head, '\n', size) && !memchr(head, 1, size)) {
        return verdict_set(verdict, VERDICT_LEGACY, "text in a code page that is not EBCDIC");
    }
    return verdict_set(verdict, VERDICT_BINARY, "binary data");
}
