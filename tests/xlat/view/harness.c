#include "tests/xlat/view/harness.h"

#include "tests/support/memo.h"
#include "xlat/base/cleanup.h"
#include "xlat/view/decoder.h"
#include "xlat/view/format.h"
#include "xlat/view/view_memo.h"

#include <stdio.h>
#include <string.h>

const char *const harness_settings[] = {
    "stored=37",
    "stored=930,newline=lf",
    "stored=939,shown=Shift_JIS",
    "stored=37,unmappable=replace",
    "stored=37,recfm=fb,lrecl=12",
    "stored=37,recfm=fb,lrecl=12,notrim,eol=crlf",
    "stored=37,shown=ISO8859-1,recfm=fb,lrecl=200",
    "stored=37,recfm=fb,lrecl=5,overflow=wrap",
    "stored=930,recfm=fb,lrecl=16",
    "stored=930,recfm=vb,lrecl=11,overflow=wrap",
    "stored=930,shown=EUC-JP,recfm=fb,lrecl=7,overflow=truncate",
    "stored=37,recfm=fba,lrecl=13,salvage",
    "stored=37,recfm=vba,bdw,blksize=40,eol=crlf",
    "stored=37,recfm=vba,unmappable=replace",
    "stored=37,recfm=vb",
    "stored=37,recfm=vb,trim,bdw,blksize=64,salvage",
    "stored=930,recfm=vbs,blksize=15,trim,salvage",
    "stored=37,recfm=vbs,blksize=21,cc=asa,salvage",
    "stored=37,recfm=vb,rdw=be-data,salvage",
    "stored=37,recfm=vb,rdw=le,bdw",
    "stored=37,recfm=vb,rdw=le-data",
    "stored=37,recfm=vb,rdw=len4,trim,salvage",
    "stored=DEC-MCS,recfm=var,salvage",
    "recfm=var,cc=asa",
    "recfm=vfc,salvage",
    "recfm=fix,lrecl=13",
    "stored=DEC-MCS,recfm=stm",
    "recfm=stmcr",
    "recfm=fb,lrecl=12",
    "stored=DEC-MCS,recfm=vb,eol=crlf",
    "stored=DEC-MCS,recfm=fb,lrecl=12,eol=crlf",
    "stored=37,recfm=fb,lrecl=12,eol=cr",
    "stored=37,recfm=fba,lrecl=13,eol=cr",
    "stored=37,recfm=fb,lrecl=20,seq=hide,salvage",
    "stored=930,recfm=fb,lrecl=28,seq=ibmi",
    "stored=37,recfm=fb,lrecl=20,seq=hide,notrim",
    "stored=DEC-MCS,recfm=fb,lrecl=92,seq=ibmi",
    "stored=37,recfm=vbs,blksize=19,seq=hide,trim,salvage",
    "stored=37,recfm=vb,rdw=ftp,salvage",
    "stored=37,recfm=vbm,rdw=ftp",
    "recfm=mf,salvage",
    "stored=37,recfm=mf,lrecl=5000,seq=hide",
    "stored=37,recfm=fbm,lrecl=13,salvage",
    "stored=37,recfm=vbm,bdw,blksize=40,eol=crlf,unmappable=replace",
    "stored=37,recfm=vbm,lrecl=9,overflow=wrap",
    "stored=DEC-MCS,recfm=var,blockpad,owneol,salvage",
    "stored=DEC-MCS,recfm=vfc,blockpad,owneol,trim",
    "recfm=vfc,noprn",
    "recfm=var,cc=asa,blockpad,owneol",
    "recfm=stm,blockpad,owneol",
    "recfm=fix,lrecl=13,blockpad",
};
const size_t harness_settings_count = COUNT_OF(harness_settings);

static const char *last_settings = "";

void harness_fail(const char *what, const char *file, int line)
{
    fprintf(stderr, "%s:%d: under %s: %s does not hold\n", file, line, last_settings, what);
    abort();
}

struct bytes bytes_of(const struct buffer *buffer)
{
    return buffer->data ? (struct bytes){buffer->data, buffer->size} : BYTES("");
}

bool bytes_equal(struct bytes a, struct bytes b)
{
    return a.size == b.size && memcmp(a.data, b.data, a.size) == 0;
}

void bytes_add(struct buffer *buffer, struct bytes bytes)
{
    REQUIRE(buffer_append(buffer, bytes.data, bytes.size) == 0);
}

const struct format *harness_format(const char *settings)
{
    static struct {
        char settings[128];
        struct format *format;
    } made[128];
    size_t i = 0;
    while (made[i].format && strcmp(made[i].settings, settings) != 0) {
        REQUIRE(++i < COUNT_OF(made));
    }
    last_settings = made[i].settings;
    if (!made[i].format) {
        struct settings parsed = {0};
        struct problem problem;
        snprintf(made[i].settings, sizeof made[i].settings, "%s", settings);
        if (settings_parse(&parsed, settings, &problem) < 0 ||
            settings_check(&parsed, &problem) < 0 ||
            format_create(&parsed, &made[i].format, &problem) < 0) {
            harness_fail(problem.text, __FILE__, __LINE__);
        }
        made[i].format->fingerprint = digest_with((struct digest){0}, settings, strlen(settings));
    }
    return made[i].format;
}

static void read_all(const struct view *view, const struct source *source, struct buffer *text)
{
    size_t size = view_size(view);
    REQUIRE(buffer_reserve(text, size + 1) == 0);
    REQUIRE(view_read(view, source, text->data, size + 1, 0, NULL) == (ssize_t)size);
    text->size = size;
}

static void sample_append(struct view_sample *sample, struct bytes stored)
{
    bytes_add(&sample->stored, stored);
    sample->source = source_of_memory(sample->stored.data, sample->stored.size);
}

void sample_init(struct view_sample *sample, const struct format *format, struct bytes stored)
{
    *sample = (struct view_sample){.format = format};
    sample_append(sample, stored);
    REQUIRE(view_create(format, &sample->source, &sample->view, NULL) == 0);
    read_all(sample->view, &sample->source, &sample->text);
}

struct view *harness_recall(const struct format *format, struct view *view, uint64_t stored_size)
{
    CLEANUP(buffer_finish) struct buffer kept = {0};
    struct memo memo = memo_of_buffer(&kept);
    view_keep(view, &memo);
    view_destroy(view);
    view = view_recall(format, stored_size, &memo);
    REQUIRE(view);
    return view;
}

void sample_finish(struct view_sample *sample)
{
    view_destroy(sample->view);
    buffer_finish(&sample->text);
    buffer_finish(&sample->stored);
}

static int collect(void *context, const uint8_t *data, size_t size)
{
    return buffer_append(context, data, size);
}

int storing_run(struct storing *storing, struct bytes text)
{
    struct encoder_setup setup = {.format = storing->format,
                                  .from = storing->from,
                                  .old = storing->old ? storing->old->source : (struct source){0},
                                  .sink = collect,
                                  .context = &storing->stored};
    struct encoder *encoder;
    REQUIRE(encoder_create(&setup, &encoder) == 0);
    int result = 0;
    while (result == 0 && storing->accepted < text.size) {
        size_t size = storing->write_size ? storing->write_size : text.size;
        size = storing->accepted == 0 && storing->first_write ? storing->first_write : size;
        size = size_min(size, text.size - storing->accepted);
        result = encoder_write(encoder, text.data + storing->accepted, size, &storing->problem);
        storing->accepted += result == 0 ? size : 0;
    }
    if (result == 0 && (result = encoder_finish(encoder, &storing->problem)) == 0) {
        storing->resume = encoder_resume_point(encoder);
        storing->altered = encoder_altered(encoder);
    }
    encoder_destroy(encoder);
    return result;
}

void storing_finish(struct storing *storing)
{
    buffer_finish(&storing->stored);
}

static struct bytes head(struct bytes bytes, uint64_t size)
{
    REQUIRE(size <= bytes.size);
    return (struct bytes){bytes.data, size};
}

static struct bytes tail(struct bytes bytes, uint64_t from)
{
    REQUIRE(from <= bytes.size);
    return (struct bytes){bytes.data + from, bytes.size - from};
}

static bool shows(const struct format *format, struct bytes stored, struct bytes text)
{
    struct view_sample sample;
    sample_init(&sample, format, stored);
    bool same = !view_damage(sample.view) && bytes_equal(bytes_of(&sample.text), text);
    sample_finish(&sample);
    return same;
}

/* The streaming decoder gives the view's text. */
static void check_decoder(const struct view_sample *sample, size_t step)
{
    struct decoder *decoder;
    struct buffer text = {0};
    struct problem problem;
    REQUIRE(decoder_create(sample->format, &sample->source, &decoder) == 0);
    for (ssize_t got = 1; got > 0; text.size += (size_t)got) {
        REQUIRE(buffer_reserve(&text, step) == 0);
        got = decoder_read(decoder, text.data + text.size, step, NULL);
        REQUIRE(got >= 0);
    }
    REQUIRE(decoder_damage(decoder, &problem) == (view_damage(sample->view) != NULL));
    REQUIRE(decoder_loss(decoder, &problem) == (view_loss(sample->view) != NULL) ||
            sample->format->holds_bom);
    REQUIRE(bytes_equal(bytes_of(&text), bytes_of(&sample->text)));
    decoder_destroy(decoder);
    buffer_finish(&text);
}

static bool same_message(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

/* Batches give the text and the defects that going record by record does. */
static void check_batches(const struct view_sample *sample, struct bytes stored)
{
    struct format singly = *sample->format;
    singly.batch_growth = 0;
    struct view_sample reference;
    sample_init(&reference, &singly, stored);
    REQUIRE(bytes_equal(bytes_of(&sample->text), bytes_of(&reference.text)));
    REQUIRE(same_message(view_damage(sample->view), view_damage(reference.view)));
    REQUIRE(same_message(view_loss(sample->view), view_loss(reference.view)));
    sample_finish(&reference);
}

static void check_read(const struct view_sample *sample, size_t offset, size_t size)
{
    AUTO_FREE uint8_t *part = malloc(size);
    ssize_t got = view_read(sample->view, &sample->source, part, size, offset, NULL);
    REQUIRE(got == (ssize_t)size_min(size, sample->text.size - offset));
    REQUIRE(memcmp(part, sample->text.data + offset, (size_t)got) == 0);
}

/* Cuts a view at a resume point, stores the rest of its text again, and extends it. */
static void check_resume_point(struct view_sample *sample, struct bytes stored, size_t offset)
{
    struct bytes text = bytes_of(&sample->text);
    struct storing rest = {.format = sample->format, .old = sample};
    REQUIRE(view_resume_point(sample->view, &sample->source, offset, &rest.from) == 0);
    REQUIRE(rest.from.shown <= offset);
    REQUIRE(shows(sample->format, head(stored, rest.from.stored), head(text, rest.from.shown)));
    REQUIRE(storing_run(&rest, tail(text, rest.from.shown)) == 0);
    bool stream = format_settings(sample->format)->record.recfm == RECFM_STREAM;
    REQUIRE(stream || text.size == 0 ||
            bytes_equal(bytes_of(&rest.stored), tail(stored, rest.from.stored)));

    view_cut(sample->view, &rest.from);
    sample->source.size = sample->stored.size = rest.from.stored;
    struct buffer again = {0};
    read_all(sample->view, &sample->source, &again);
    REQUIRE(bytes_equal(bytes_of(&again), head(text, rest.from.shown)));
    sample_append(sample, bytes_of(&rest.stored));
    REQUIRE(view_extend(sample->view, &sample->source, NULL) == 0);
    read_all(sample->view, &sample->source, &again);
    REQUIRE(bytes_equal(bytes_of(&again), text));
    buffer_finish(&again);
    storing_finish(&rest);
}

/* A plain copy of a file that may be written shows the same, but for blanks at the ends of lines.
 */
static void check_copy(const struct view_sample *sample)
{
    const struct settings *settings = format_settings(sample->format);
    struct storing copy = {.format = sample->format};
    copy.from.state.line_end = (uint8_t)view_line_end(sample->view);
    REQUIRE(storing_run(&copy, bytes_of(&sample->text)) == 0);
    bool pads_differently = format_codec(sample->format)->stateful && settings->record.recfm;
    REQUIRE(pads_differently ||
            shows(sample->format, bytes_of(&copy.stored), bytes_of(&sample->text)));
    storing_finish(&copy);
}

void harness_check_stored(const struct format *format, struct bytes stored, uint64_t seed)
{
    struct view_sample sample;
    sample_init(&sample, format, stored);
    size_t offset = seed % (sample.text.size + 1);
    if (seed % 2) {
        sample.view = harness_recall(format, sample.view, stored.size);
    }
    check_batches(&sample, stored);
    check_decoder(&sample, 1 + seed / 7 % (stored.size + 50));
    check_read(&sample, offset, 1 + seed / 11 % (stored.size + 1));
    if (!view_damage(sample.view) && !view_loss(sample.view)) {
        check_copy(&sample);
        check_resume_point(&sample, stored, offset);
    }
    sample_finish(&sample);
}

/* Storing again from the encoder's own resume point gives a file with the same text. */
static void check_resume(const struct storing *first, struct bytes text, struct bytes shown)
{
    CLEANUP(sample_finish) struct view_sample old;
    sample_init(&old, first->format, bytes_of(&first->stored));
    struct storing rest = {.format = first->format, .old = &old, .from = first->resume};
    REQUIRE(storing_run(&rest, tail(text, rest.from.shown)) == 0);
    struct buffer stored = {0};
    bytes_add(&stored, head(bytes_of(&first->stored), rest.from.stored));
    bytes_add(&stored, bytes_of(&rest.stored));
    REQUIRE(shows(first->format, bytes_of(&stored), shown));
    buffer_finish(&stored);
    storing_finish(&rest);
}

/* Whether `padded` is `plain` with more blanks at the ends of some lines. */
static bool equal_but_for_blanks(struct bytes padded, struct bytes plain)
{
    size_t at = 0;
    for (size_t i = 0; i < padded.size; i++) {
        if (at < plain.size && padded.data[i] == plain.data[at]) {
            at++;
        } else if (padded.data[i] != ' ' || at == plain.size || plain.data[at] != '\n') {
            return false;
        }
    }
    return at == plain.size;
}

static void check_replacing(const struct format *format, struct bytes text, struct bytes old,
                            struct bytes shown, uint64_t seed)
{
    struct view_sample replaced;
    sample_init(&replaced, format, old);
    struct storing edit = {.format = format, .old = &replaced, .write_size = 1 + seed % 97};
    REQUIRE(storing_run(&edit, text) == 0);
    if (!view_loss(replaced.view) && !view_damage(replaced.view)) {
        /* A kept record may show blanks before a shift code, which a new one would not. */
        struct view_sample edited;
        sample_init(&edited, format, bytes_of(&edit.stored));
        struct bytes kept = bytes_of(&edited.text);
        REQUIRE(!view_damage(edited.view) && (edit.altered || bytes_equal(kept, text)));
        REQUIRE(format_codec(format)->stateful ? equal_but_for_blanks(kept, shown)
                                               : bytes_equal(kept, shown));
        if (bytes_equal(kept, shown)) {
            check_resume(&edit, text, shown);
        }
        sample_finish(&edited);
    }
    storing_finish(&edit);
    sample_finish(&replaced);
}

void harness_check_text(const struct format *format, struct bytes text, struct bytes old,
                        uint64_t seed)
{
    struct storing whole = {.format = format};
    struct storing split = {.format = format, .write_size = 1 + seed % 13};
    int result = storing_run(&whole, text);
    REQUIRE(result == 0 || result == -EILSEQ || result == -EOVERFLOW);
    REQUIRE((storing_run(&split, text) == 0) == (result == 0));
    if (result == 0) {
        REQUIRE(bytes_equal(bytes_of(&whole.stored), bytes_of(&split.stored)));
        struct view_sample made;
        sample_init(&made, format, bytes_of(&whole.stored));
        struct bytes shown = bytes_of(&made.text);
        REQUIRE(!view_damage(made.view));
        REQUIRE((whole.altered && split.altered) || bytes_equal(shown, text));
        check_resume(&split, text, shown);
        check_replacing(format, text, old, shown, seed);
        size_t offset = seed / 13 % (text.size + 1);
        struct bytes piece = head(tail(text, offset), seed / 17 % (text.size - offset + 1));
        REQUIRE(encoder_check_piece(format, piece.data, piece.size, offset, NULL) == 0);
        sample_finish(&made);
    }
    storing_finish(&whole);
    storing_finish(&split);
}
