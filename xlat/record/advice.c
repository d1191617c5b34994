#include "xlat/record/advice.h"

#include "xlat/base/cleanup.h"
#include "xlat/record/reader.h"

#include <stdio.h>
#include <string.h>

enum {
    SAMPLE_SIZE = 64 * 1024,
    SAMPLE_RECORDS = 16, /* a layout must hold for as many, or to the end of the file */
    LRECL_MIN = 8,
    LRECL_MAX = 32760,
    LINE_SIZE_MAX = 512, /* on average, in what is taken for a stream */
};

/* Blocks come first, since a file of blocks is also a sound file of records. */
static const struct layout {
    const char *spelling;
    enum recfm recfm;
    enum rdw rdw;
    bool bdw;
} layouts[] = {
    {"recfm=vb,bdw", RECFM_V, RDW_IBM, true},
    {"recfm=vb (rdw=ibm, no bdw)", RECFM_V, RDW_IBM, false},
    {"recfm=vb,rdw=be-data,bdw", RECFM_V, RDW_BE_DATA, true},
    {"recfm=vb,rdw=be-data", RECFM_V, RDW_BE_DATA, false},
    {"recfm=vb,rdw=le,bdw", RECFM_V, RDW_LE, true},
    {"recfm=vb,rdw=le", RECFM_V, RDW_LE, false},
    {"recfm=vb,rdw=le-data,bdw", RECFM_V, RDW_LE_DATA, true},
    {"recfm=vb,rdw=le-data", RECFM_V, RDW_LE_DATA, false},
    {"recfm=vb,rdw=len4,bdw", RECFM_V, RDW_LEN4, true},
    {"recfm=vb,rdw=len4", RECFM_V, RDW_LEN4, false},
    {"recfm=vfc", RECFM_VFC, RDW_IBM, false},
    {"recfm=var", RECFM_VAR, RDW_IBM, false},
};

static const size_t usual_lengths[] = {80, 133, 132, 121, 120, 72, 81, 256, 128, 512};

/* Reads the start of the file. Returns whether it is sound; `records` counts those that are. */
static bool is_sound(const struct framing *framing, struct window *window, size_t *records)
{
    struct record_cursor cursor = {0};
    bool has_data = false;
    *records = 0;
    while (cursor.offset < SAMPLE_SIZE ||
           (*records < SAMPLE_RECORDS && cursor.offset < SAMPLE_RECORDS * SAMPLE_SIZE)) {
        struct piece piece;
        int result = record_read(framing, window, &cursor, &piece);
        if (result < 0 || piece.damage || piece.loss ||
            (framing->type->plausible_size && cursor.size > framing->type->plausible_size)) {
            return false;
        }
        if (result == 0) {
            break;
        }
        has_data |= piece.size > 0;
        *records += piece.last;
    }
    return has_data;
}

static const char *find_layout(const struct framing_bytes *bytes, struct window *window)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        struct record_options options = {
            .recfm = layouts[i].recfm, .rdw = layouts[i].rdw, .bdw = layouts[i].bdw};
        struct framing framing;
        size_t records;
        framing_init(&framing, &options, bytes);
        if (is_sound(&framing, window, &records)) {
            return layouts[i].spelling;
        }
    }
    return NULL;
}

static bool has_lines(const struct framing_bytes *bytes, const uint8_t *data, size_t size)
{
    static const struct record_options stream;
    struct framing framing;
    struct framing_bytes either = *bytes;
    either.either_line_end = true;
    framing_init(&framing, &stream, &either);
    size_t lines = 0;
    for (size_t i = 0; i < size; i++) {
        if (data[i] == 0) {
            return false;
        }
        lines += data[i] == framing.ending[0] || data[i] == framing.ending[1];
    }
    return lines > size / LINE_SIZE_MAX;
}

/* In thousandths: how often a byte is the same as the one a record before it. */
static size_t likeness(const uint8_t *data, size_t size, size_t length)
{
    size_t same = 0;
    for (size_t i = length; i < size; i++) {
        same += data[i] == data[i - length];
    }
    return size > length ? 1000 * same / (size - length) : 0;
}

/* The divisor of the file's size under which the columns line up best; 0 if there is none. */
static size_t find_length(const uint8_t *data, size_t sample, uint64_t size)
{
    size_t best = 0;
    size_t best_score = 0;
    for (size_t i = 0; i < COUNT_OF(usual_lengths); i++) {
        size_t score = likeness(data, sample, usual_lengths[i]) + 1;
        if (size % usual_lengths[i] == 0 && score > best_score) {
            best = usual_lengths[i];
            best_score = score;
        }
    }
    for (size_t length = LRECL_MIN; length <= size_min(sample / 2, LRECL_MAX); length++) {
        size_t score = size % length == 0 ? likeness(data, sample, length) : 0;
        if (score > best_score + best_score / 10) {
            best = length;
            best_score = score;
        }
    }
    return best;
}

static void advise_fixed(const struct framing *tried, const uint8_t *data, size_t sample,
                         uint64_t size, char advice[ADVICE_SIZE])
{
    size_t length = size == WINDOW_SEQUENTIAL ? 0 : find_length(data, sample, size);
    bool better = length && likeness(data, sample, length) >= likeness(data, sample, tried->stride);
    if (tried->stride && better) {
        snprintf(advice, ADVICE_SIZE, "lrecl=%zu would fit", length);
    } else if (tried->stride) {
        snprintf(advice, ADVICE_SIZE,
                 "no other length suits it better, so it may have been cut short");
    } else if (length) {
        snprintf(advice, ADVICE_SIZE,
                 "recfm=fb,lrecl=%zu would fit; if the records are variable, transfer the data set "
                 "again with its descriptors",
                 length);
    } else {
        snprintf(advice, ADVICE_SIZE,
                 "check recfm, rdw and bdw, and that the transfer kept the descriptors");
    }
}

void record_advise(const struct record_options *tried, const struct framing_bytes *bytes,
                   const struct source *source, uint64_t size, char advice[ADVICE_SIZE])
{
    struct framing framing;
    framing_init(&framing, tried, bytes);
    CLEANUP(window_finish) struct window window;
    window_init(&window, source, NULL);
    size_t records = 0;
    bool sound = !framing.stride && is_sound(&framing, &window, &records);
    const char *layout = sound ? NULL : find_layout(bytes, &window);
    const uint8_t *data;
    ssize_t count = window_peek(&window, 0, SAMPLE_SIZE, &data);
    size_t sample = count < 0 ? 0 : size_min((size_t)count, SAMPLE_SIZE);
    if (layout) {
        snprintf(advice, ADVICE_SIZE, "%s would fit", layout);
    } else if (sound || (records > 0 && !has_lines(bytes, data, sample))) {
        snprintf(
            advice, ADVICE_SIZE,
            "the records before it are sound, so transfer the file again, whole and in binary");
    } else if (has_lines(bytes, data, sample)) {
        snprintf(advice, ADVICE_SIZE, "the file has line ends, so recfm=stream would fit");
    } else {
        advise_fixed(&framing, data, sample, size, advice);
    }
}
