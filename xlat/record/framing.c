#include "xlat/record/framing.h"

#include <string.h>

enum {
    PADDING_MAX = 128 * DISK_BLOCK
};

static const struct record_type *const types[] = {
    [RECFM_STREAM] = &record_text_line, [RECFM_F] = &record_fixed,
    [RECFM_V] = &record_variable,       [RECFM_VBS] = &record_variable,
    [RECFM_VAR] = &record_rms_variable, [RECFM_VFC] = &record_rms_vfc,
    [RECFM_FIX] = &record_fixed,        [RECFM_STM] = &record_delimited,
    [RECFM_STMCR] = &record_delimited,  [RECFM_MF] = &record_micro_focus,
};

void framing_init(struct framing *framing, const struct record_options *options,
                  const struct framing_bytes *bytes)
{
    const struct record_type *type = types[options->recfm];
    *framing = (struct framing){
        .type = type == &record_variable && options->rdw == RDW_FTP ? &record_ftp : type,
        .line_end = {bytes->cr, bytes->lf},
        .pad = bytes->space,
    };
    framing->type->prepare(framing, options, bytes);
}

size_t framing_trim(const struct framing *framing, const uint8_t *data, size_t size)
{
    const uint64_t blanks = framing->pad * UINT64_C(0x0101010101010101);
    for (uint64_t word; size >= sizeof word; size -= sizeof word) {
        memcpy(&word, data + size - sizeof word, sizeof word);
        if (word != blanks) {
            break;
        }
    }
    while (size > 0 && data[size - 1] == framing->pad) {
        size--;
    }
    return size;
}

bool framing_has_own_end(const struct framing *framing, const uint8_t *data, size_t size)
{
    const size_t end_size = sizeof framing->line_end;
    return framing->own_ends && !framing->type->delimited && size >= end_size &&
           memcmp(data + size - end_size, framing->line_end, end_size) == 0;
}

static bool is_zeros(const uint8_t *data, size_t size)
{
    return size > 0 && data[0] == 0 && data[size - 1] == 0 && memcmp(data, data + 1, size - 1) == 0;
}

bool framing_is_like_padding(const struct framing *framing, const uint8_t *data, size_t size)
{
    return framing->block_padded &&
           (framing->stride ? is_zeros(data, size)
                            : size == 0 && framing->type == &record_rms_variable);
}

int framing_locate_padding(struct window *window, const struct record_cursor *cursor,
                           struct segment *segment)
{
    if (window->end != WINDOW_SEQUENTIAL &&
        (window->end % DISK_BLOCK != 0 || window->end - cursor->offset > PADDING_MAX)) {
        return 0;
    }
    const uint8_t *data;
    ssize_t count = window_peek(window, cursor->offset, PADDING_MAX + 1, &data);
    if (count < 0) {
        return (int)count;
    }
    segment->filler =
        count <= PADDING_MAX && window->end % DISK_BLOCK == 0 && is_zeros(data, (size_t)count);
    segment->header = segment->filler ? (size_t)count : 0;
    return segment->filler;
}

int framing_locate_filler(struct window *window, const struct record_cursor *cursor, size_t size,
                          struct segment *segment)
{
    const uint8_t *data;
    ssize_t count = window_peek(window, cursor->offset, size, &data);
    if (count < (ssize_t)size) {
        segment->damage = "the file ends inside a record";
    } else {
        segment->filler = true;
        segment->header = size;
    }
    return count < 0 ? (int)count : 0;
}
