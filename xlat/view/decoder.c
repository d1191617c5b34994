#include "xlat/view/decoder.h"

#include "xlat/view/decoding.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct decoder {
    struct decoding decoding;
    struct findings findings;
    bool whole_file; /* a regular file that is read from its start */
};

int decoder_create(const struct format *format, int fd, struct decoder **decoder)
{
    struct decoder *made = calloc(1, sizeof *made);
    if (!made) {
        return -ENOMEM;
    }
    decoding_init(&made->decoding, format, fd, WINDOW_SEQUENTIAL, &(struct place){0});
    made->decoding.findings = &made->findings;
    made->whole_file = lseek(fd, 0, SEEK_CUR) == 0;
    *decoder = made;
    return 0;
}

void decoder_destroy(struct decoder *decoder)
{
    if (decoder) {
        decoding_finish(&decoder->decoding);
        free(decoder);
    }
}

ssize_t decoder_read(struct decoder *decoder, uint8_t *out, size_t size)
{
    if (decoder->decoding.format->kind != FORMAT_UNTOUCHED) {
        return decoding_read(&decoder->decoding, out, size);
    }
    ssize_t got;
    do {
        got = read(decoder->decoding.window.fd, out, size);
    } while (got < 0 && errno == EINTR);
    return got < 0 ? -errno : got;
}

bool decoder_damage(const struct decoder *decoder, struct problem *problem)
{
    if (!decoder->findings.damage.found) {
        return false;
    }
    const struct window *window = &decoder->decoding.window;
    struct stat status;
    bool seekable =
        decoder->whole_file && fstat(window->fd, &status) == 0 && S_ISREG(status.st_mode);
    finding_describe_damage(&decoder->findings.damage, decoder->decoding.format,
                            seekable ? window->fd : -1,
                            seekable ? (uint64_t)status.st_size : window->end, problem);
    return true;
}

bool decoder_loss(const struct decoder *decoder, struct problem *problem)
{
    if (decoder->findings.loss.found) {
        finding_describe_loss(&decoder->findings.loss, problem);
    }
    return decoder->findings.loss.found;
}
