#include "xlat/record/advice.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/ebcdic.h"
#include "xlat/record/reader.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    SAMPLE_SIZE = 64 * 1024,
    SAMPLE_RECORDS = 16, /* a layout must hold for as many, or to the end of the file */
    LRECL_MIN = 8,
    LINE_SIZE_MAX = 512, /* on average, in what is taken for a stream */
    EVIDENCE_MIN = 250,  /* in thousandths */
};

/* Blocks come first, since a file of blocks is also a sound file of records. */
static const struct advised_layout {
    const char *spelling;
    enum recfm recfm;
    enum rdw rdw;
    bool bdw;
} layouts[] = {
    {"recfm=mf", RECFM_MF, RDW_IBM, false},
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
    {"recfm=vb,rdw=ftp", RECFM_V, RDW_FTP, false},
    {"recfm=vfc", RECFM_VFC, RDW_IBM, false},
    {"recfm=var", RECFM_VAR, RDW_IBM, false},
};

static const size_t usual_lengths[] = {80, 133, 132, 121, 120, 72, 81, 256, 128, 512};

/* The start of a file, as far as it is sound. */
struct sound_start {
    size_t records; /* those that hold data */
    uint64_t size;
    bool whole; /* no damage was met */
};

static struct sound_start read_start(const struct framing *framing, struct window *window)
{
    struct record_cursor cursor = {0};
    struct sound_start start = {0};
    while (cursor.offset < SAMPLE_SIZE ||
           (start.records < SAMPLE_RECORDS && cursor.offset < SAMPLE_RECORDS * SAMPLE_SIZE)) {
        struct piece piece;
        int result = record_read(framing, window, &cursor, &piece);
        if (result < 0 || piece.damage || piece.loss ||
            (framing->type->plausible_size && cursor.size > framing->type->plausible_size)) {
            return start;
        }
        if (result == 0) {
            break;
        }
        start.records += piece.last && cursor.size > 0;
        start.size += piece.size;
    }
    start.whole = true;
    return start;
}

/* A header may pass for a descriptor. Any two bytes are an RMS length, so those take more. */
static bool is_convincing(enum recfm recfm, struct sound_start start, uint64_t size)
{
    if (recfm != RECFM_VAR && recfm != RECFM_VFC) {
        return start.records > 2 || (start.records > 0 && (start.whole || size < LINE_SIZE_MAX));
    }
    bool short_records = start.size < start.records * LINE_SIZE_MAX / 2;
    return short_records && (start.records >= 4 * SAMPLE_RECORDS || size < LINE_SIZE_MAX ||
                             (start.whole && (size == DISK_BLOCK || start.size > size / 2)) ||
                             start.size > size / 4 * 3);
}

static const char *find_layout(const struct framing_bytes *bytes, struct window *window)
{
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        struct record_options options = {
            .recfm = layouts[i].recfm, .rdw = layouts[i].rdw, .bdw = layouts[i].bdw};
        struct framing framing;
        framing_init(&framing, &options, bytes);
        struct sound_start start = read_start(&framing, window);
        if (start.whole && is_convincing(options.recfm, start, window->end)) {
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

static bool ends_padding(const uint8_t *data, size_t at)
{
    uint8_t before = data[at - 1];
    return (before == ' ' || before == EBCDIC_SPACE) && before == data[at - 2];
}

/*
 * In thousandths: how well records of this length line up. Either padding ends where it does in
 * the record before, or bytes are the same as there. Runs of one byte line up anyhow, and are left
 * out.
 */
static long alignment(const uint8_t *data, size_t size, size_t length)
{
    long changes = 0;
    long same = 0;
    long gaps = 0;
    long same_gaps = 0;
    for (size_t i = length + 2; i < size; i++) {
        if (data[i] != data[i - 1]) {
            size_t above = i - length;
            bool changes_above = data[above] != data[above - 1];
            changes++;
            same += changes_above && data[i] == data[above];
            gaps += ends_padding(data, i);
            same_gaps += changes_above && ends_padding(data, i) && ends_padding(data, above);
        }
    }
    /* A few gaps speak only for the few records that they are in. */
    return MAX(1000 * same / (changes + 1),
               1000 * same_gaps / MAX(gaps + 1, (long)(size / length / 2)));
}

/* How far a length stands out from those near it. Programs line up at every multiple of 4 or 8. */
static long evidence_for(const uint8_t *data, size_t size, size_t length)
{
    long own = alignment(data, size, length);
    long rival = 0;
    for (size_t step = 1; own >= EVIDENCE_MIN && step <= 16 && step < length; step *= 2) {
        rival = MAX(rival, alignment(data, size, length + step));
    }
    return own - rival >= EVIDENCE_MIN ? own : 0;
}

/* The divisor of the file's size under which the columns line up best; 0 if none stands out. */
static size_t find_length(const uint8_t *data, size_t sample, uint64_t size)
{
    size_t best = 0;
    long best_score = 0;
    for (size_t i = 0; i < COUNT_OF(usual_lengths); i++) {
        long score = size % usual_lengths[i] ? 0 : evidence_for(data, sample, usual_lengths[i]);
        if (score > best_score) {
            best = usual_lengths[i];
            best_score = score;
        }
    }
    for (size_t length = LRECL_MIN; length <= size_min(sample / 3, UNSPANNED_LRECL_MAX); length++) {
        long score = size % length ? 0 : evidence_for(data, sample, length);
        if (score > best_score + best_score / 10 && (!best || length % best != 0)) {
            best = length;
            best_score = score;
        }
    }
    /* Lines that come in pairs line up best at twice their length. */
    bool cards = best % CARD_LRECL == 0 && 2 * alignment(data, sample, CARD_LRECL) > best_score;
    return best && cards ? CARD_LRECL : best;
}

static void advise_fixed(const struct framing *tried, const uint8_t *data, size_t sample,
                         uint64_t size, char advice[ADVICE_SIZE])
{
    size_t length = size == WINDOW_SEQUENTIAL ? 0 : find_length(data, sample, size);
    long own = tried->stride ? evidence_for(data, sample, tried->stride) : 0;
    if (tried->stride && length && evidence_for(data, sample, length) >= own) {
        snprintf(advice, ADVICE_SIZE, "lrecl=%zu would fit", length);
    } else if (own > 0) {
        snprintf(advice, ADVICE_SIZE,
                 "no other length suits it better, so it may have been cut short");
    } else if (length) {
        snprintf(advice, ADVICE_SIZE,
                 "recfm=fb,lrecl=%zu would fit; if the records are variable, transfer the data set "
                 "again with its descriptors",
                 length);
    } else {
        snprintf(advice, ADVICE_SIZE,
                 "nothing in the file points to another format; check its attributes and its "
                 "transfer, or give it the setting binary");
    }
}

void record_advise(const struct record_options *tried, const struct framing_bytes *bytes,
                   const struct source *source, uint64_t size, char advice[ADVICE_SIZE])
{
    struct framing framing;
    framing_init(&framing, tried, bytes);
    CLEANUP(window_finish) struct window window;
    window_init(&window, source, NULL);
    struct sound_start start = {0};
    if (!framing.stride) {
        start = read_start(&framing, &window);
    }
    bool convincing = is_convincing(tried->recfm, start, size);
    const char *layout = convincing && start.whole ? NULL : find_layout(bytes, &window);
    const uint8_t *data;
    ssize_t count = window_peek(&window, 0, SAMPLE_SIZE, &data);
    size_t sample = count < 0 ? 0 : size_min((size_t)count, SAMPLE_SIZE);
    if (layout) {
        snprintf(advice, ADVICE_SIZE, "%s would fit", layout);
    } else if (convincing && (start.whole || !has_lines(bytes, data, sample))) {
        snprintf(
            advice, ADVICE_SIZE,
            "the records before it are sound, so transfer the file again, whole and in binary");
    } else if (has_lines(bytes, data, sample)) {
        snprintf(advice, ADVICE_SIZE, "the file has line ends, so recfm=stream would fit");
    } else {
        advise_fixed(&framing, data, sample, size, advice);
    }
}
