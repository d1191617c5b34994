#include "xlat/record/framing.h"

#include <string.h>

static const struct record_type *const types[] = {
    [RECFM_STREAM] = &record_text_line, [RECFM_F] = &record_fixed,
    [RECFM_V] = &record_variable,       [RECFM_VBS] = &record_variable,
    [RECFM_VAR] = &record_rms_variable, [RECFM_VFC] = &record_rms_vfc,
    [RECFM_FIX] = &record_fixed,        [RECFM_STM] = &record_delimited,
    [RECFM_STMCR] = &record_delimited,
};

void framing_init(struct framing *framing, const struct record_options *options,
                  const struct framing_bytes *bytes)
{
    *framing = (struct framing){.type = types[options->recfm], .pad = bytes->space};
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
