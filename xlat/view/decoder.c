#include "xlat/view/decoder.h"

#include "xlat/base/cleanup.h"
#include "xlat/view/decoding.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    POUR_SIZE = 256 * 1024
};

struct decoder {
    struct decoding decoding;
    struct defects defects;
    struct source whole; /* to search for advice; empty if the input cannot be read again */
};

int decoder_create(const struct format *format, const struct source *source,
                   struct decoder **decoder)
{
    struct decoder *made = calloc(1, sizeof *made);
    if (!made) {
        return -ENOMEM;
    }
    decoding_init(&made->decoding, format, source, &(struct checkpoint){0}, NULL);
    made->decoding.defects = &made->defects;
    made->whole = *source;
    *decoder = made;
    return 0;
}

int decoder_create_sequential(const struct format *format, int fd, struct decoder **decoder)
{
    struct stat status;
    bool seekable =
        lseek(fd, 0, SEEK_CUR) == 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode);
    struct source whole = source_of_file(fd, seekable ? (uint64_t)status.st_size : 0);
    int result = decoder_create(format, &whole, decoder);
    if (result == 0) {
        window_init_sequence(&(*decoder)->decoding.window, fd);
    }
    return result;
}

void decoder_destroy(struct decoder *decoder)
{
    if (decoder) {
        decoding_finish(&decoder->decoding);
        free(decoder);
    }
}

static ssize_t read_untouched(struct decoding *decoding, uint8_t *out, size_t size)
{
    const struct window *window = &decoding->window;
    ssize_t got;
    if (!window->sequential) {
        got = source_read(&window->source, out, size, decoding->position.shown, window->problem);
        decoding->position.shown += got > 0 ? (uint64_t)got : 0;
        return got;
    }
    do {
        got = read(window->source.fd, out, size);
    } while (got < 0 && errno == EINTR);
    return got < 0 ? -errno : got;
}

ssize_t decoder_read(struct decoder *decoder, uint8_t *out, size_t size, struct problem *problem)
{
    struct decoding *decoding = &decoder->decoding;
    problem_clear(problem);
    decoding->window.problem = problem;
    ssize_t got = decoding->format->kind == FORMAT_UNTOUCHED ? read_untouched(decoding, out, size)
                                                             : decoding_read(decoding, out, size);
    if (got < 0 && problem && !problem->code) {
        problem_set(problem, (int)-got, "%s", strerror((int)-got));
    }
    return got;
}

int decoder_pour(struct decoder *decoder, sink_fn *sink, void *context, struct problem *problem)
{
    CLEANUP(buffer_finish) struct buffer text = {0};
    if (buffer_reserve(&text, POUR_SIZE) < 0) {
        return problem_system(problem, ENOMEM, "cannot be read");
    }
    ssize_t got = 0;
    while ((got = decoder_read(decoder, text.data, POUR_SIZE, problem)) > 0) {
        int result = sink(context, text.data, (size_t)got);
        if (result < 0) {
            return problem_system(problem, -result, "cannot write");
        }
    }
    return (int)got;
}

bool decoder_damage(const struct decoder *decoder, struct problem *problem)
{
    if (decoder->defects.damage.found) {
        const struct source *whole = &decoder->whole;
        defect_describe_damage(&decoder->defects.damage, decoder->decoding.format, whole,
                               whole->size ? whole->size : decoder->decoding.window.end, problem);
    }
    return decoder->defects.damage.found;
}

bool decoder_loss(const struct decoder *decoder, struct problem *problem)
{
    if (decoder->defects.loss.found) {
        defect_describe_loss(&decoder->defects.loss, problem);
    }
    return decoder->defects.loss.found;
}

bool decoder_misfit(const struct decoder *decoder, struct problem *problem)
{
    if (decoder->defects.misfit.found) {
        defect_describe_misfit(&decoder->defects.misfit, decoder->decoding.format, problem);
    }
    return decoder->defects.misfit.found;
}
