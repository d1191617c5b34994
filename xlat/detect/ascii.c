#include "xlat/detect/ascii.h"

#include "xlat/codeset/unicode.h"
#include "xlat/detect/asa.h"
#include "xlat/detect/walk.h"

#include <string.h>

enum {
    BYTES_PER_STRAY = 200,
    FEW_RECORDS = 2,
    PAIRS_MIN = 8,
    PRINT_CONTROL_SIZE = 2,
    SHORT_RECORD_MAX = 0x6FF, /* no two characters of a text read as such a length */
};

struct ascii_tally {
    size_t bytes;
    size_t strays; /* controls that text does not hold */
    size_t high;   /* bytes beyond ASCII */
    size_t runs;   /* of those */
    size_t odd_runs;
    size_t not_dec;  /* bytes to which DEC-MCS gives no character */
    size_t not_utf8; /* pieces */
};

/* What the records of a sample hold, if they are VAR and if they are VFC. */
struct rms_survey {
    struct ascii_tally var;
    struct ascii_tally vfc;
    struct asa_evidence asa;
    size_t records; /* those that hold data */
    size_t short_records;
    size_t empty;
    size_t empty_at_end;
    size_t controlled; /* records that start with two print controls */
    size_t line_ends;  /* those of them in which no text could stand for the controls */
};

static void count_text(void *context, const uint8_t *data, size_t size)
{
    /* From bell to SI, then SUB and escape. */
    static const bool is_text_control[' '] = {['\a' ... 0x0F] = true, [0x1A ... 0x1B] = true};
    static const bool is_not_dec[256] = {
        [0xA4] = true, [0xA6] = true, [0xAC ... 0xAF] = true, [0xB4] = true, [0xB8] = true,
        [0xBE] = true, [0xD0] = true, [0xDE] = true,          [0xF0] = true, [0xFE] = true};
    struct ascii_tally *tally = context;
    size_t run = 0;
    size_t high = tally->high;
    for (size_t i = 0; i <= size; i++) {
        uint8_t byte = i < size ? data[i] : ' ';
        if (byte >= 0x80) {
            run++;
            tally->not_dec += is_not_dec[byte];
            continue;
        }
        tally->high += run;
        tally->runs += run > 0;
        tally->odd_runs += run % 2;
        run = 0;
        tally->strays += byte < ' ' && !is_text_control[byte];
    }
    tally->bytes += size;
    tally->not_utf8 += tally->high > high && utf8_span(data, size) < size;
}

static bool is_text(const struct ascii_tally *tally)
{
    return BYTES_PER_STRAY * tally->strays <= tally->bytes;
}

static enum script script_of(const struct ascii_tally *tally)
{
    bool utf8 = tally->runs > 1 && 16 * tally->not_utf8 < tally->runs;
    bool pairs = tally->runs >= PAIRS_MIN && 8 * tally->odd_runs < tally->runs && tally->not_dec;
    return utf8 || pairs ? SCRIPT_MULTIBYTE : SCRIPT_ASCII;
}

static int accept(const struct ascii_tally *tally, const char *evidence, struct verdict *verdict)
{
    verdict->script = script_of(tally);
    return verdict_set(verdict, VERDICT_TEXT, "text%s: %s%s",
                       verdict->script == SCRIPT_MULTIBYTE
                           ? " in a multibyte code set, such as UTF-8 or DEC Kanji"
                           : "",
                       evidence, verdict->layout.cc ? ", with carriage controls" : "");
}

int ascii_judge_layout(const struct sample *sample, const struct layout *layout,
                       const char *evidence, struct verdict *verdict)
{
    struct ascii_tally tally = {0};
    struct walk walk;
    walk_init(&walk, sample, layout);
    for (struct walk_step step; walk_next(&walk, &step);) {
        /* NUL is one of Fortran's carriage controls. */
        size_t control = layout->cc && step.first && step.size > 0;
        count_text(&tally, step.data + control, step.size - control);
    }
    int result = walk.framing.stride ? sample_visit_rest(sample, count_text, &tally) : 0;
    verdict->layout = *layout;
    if (result < 0 || walk.broken || !is_text(&tally)) {
        return result < 0 ? result
                          : verdict_set(verdict, VERDICT_OTHER_RECORDS, "%s, but %s", evidence,
                                        walk.broken ? "its records do not fit" : "it is not text");
    }
    return accept(&tally, evidence, verdict);
}

/* Nothing, some new lines, a control character, or a skip to a printer's channel. */
static bool is_print_control(uint8_t byte)
{
    return byte < ' ' || (byte >= 0x80 && byte < 0xA0) || (byte >= 0xC0 && byte < 0xD0);
}

static void survey_add(struct rms_survey *survey, const struct walk_step *step)
{
    if (step->size == 0) {
        survey->empty++;
        survey->empty_at_end++;
        return;
    }
    survey->asa.refuted |= survey->empty > 0;
    survey->empty_at_end = 0;
    survey->records++;
    survey->short_records += step->size <= SHORT_RECORD_MAX && !step->cut;
    count_text(&survey->var, step->data, step->size);
    asa_evidence_add(&survey->asa, step->data, step->size);
    const uint8_t *data = step->data;
    if (step->size < PRINT_CONTROL_SIZE) {
        survey->controlled += step->cut;
    } else if (data[0] < 0xD0 && is_print_control(data[1])) {
        survey->controlled++;
        survey->line_ends +=
            is_print_control(data[0]) && (data[0] <= 1 || data[1] <= 1 || (data[1] & 0xF0) == 0x80);
        count_text(&survey->vfc, data + PRINT_CONTROL_SIZE, step->size - PRINT_CONTROL_SIZE);
    }
}

/* Returns what the records hold, and sets their layout; NULL if they are not RMS text. */
static const struct ascii_tally *find_rms(const struct sample *sample, bool blockpad,
                                          struct rms_survey *survey, struct walk *walk,
                                          struct layout *layout)
{
    *survey = (struct rms_survey){.asa.ascii = true};
    walk_init(walk, sample, &(struct layout){.recfm = RECFM_VAR});
    for (struct walk_step step; walk_next(walk, &step);) {
        survey_add(survey, &step);
    }
    bool blocks = sample_file_size(sample) % DISK_BLOCK == 0;
    if (walk->broken || survey->records == 0 || 2 * survey->short_records < survey->records ||
        survey->empty > DISK_BLOCK + 16 * survey->records ||
        (survey->records <= FEW_RECORDS && walk->fillers > (size_t)blocks)) {
        return NULL;
    }
    bool vfc = survey->controlled == survey->records && 2 * survey->line_ends > survey->records &&
               survey->empty == (blockpad && blocks ? survey->empty_at_end : 0);
    const struct ascii_tally *tally = vfc ? &survey->vfc : &survey->var;
    *layout = vfc ? (struct layout){.recfm = RECFM_VFC}
                  : (struct layout){.recfm = RECFM_VAR, .cc = asa_evidence_verdict(&survey->asa)};
    /* A few words of UTF-16 may start with what reads as their length. */
    bool convincing = survey->records > FEW_RECORDS || 5 * tally->high <= tally->bytes ||
                      (sample->head[0] != '\n' && sample->head[0] != ' ');
    return is_text(tally) && convincing ? tally : NULL;
}

static int dismiss(const struct sample *sample, struct verdict *verdict)
{
    sample_dismiss(sample, verdict);
    if (verdict->kind == VERDICT_BINARY && memchr(sample->head, '\n', sample->size) &&
        !memchr(sample->head, 0, sample->size)) {
        struct ascii_tally tally = {0};
        count_text(&tally, sample->head, sample->size);
        if (tally.strays == 0) {
            verdict_set(verdict, VERDICT_LEGACY, "text in a code page that is not EBCDIC");
        }
    }
    return 0;
}

/* Returns 1 if the first or the second record is short, which in other text neither would be. */
static int starts_with_lengths(const struct sample *sample)
{
    size_t first = sample->size < 2 ? UINT16_MAX : sample->head[0] | (size_t)sample->head[1] << 8;
    if (first <= SHORT_RECORD_MAX) {
        return 1;
    }
    uint8_t next[2];
    ssize_t got = source_read(&sample->window.source, next, sizeof next, 2 + first + first % 2,
                              sample->window.problem);
    return got < 0 ? (int)got : got == sizeof next && (next[0] | next[1] << 8) <= SHORT_RECORD_MAX;
}

int ascii_judge_rms(struct sample *sample, bool blockpad, struct verdict *verdict)
{
    int promising = starts_with_lengths(sample);
    if (promising <= 0) {
        return promising < 0 ? promising : dismiss(sample, verdict);
    }
    struct rms_survey survey;
    struct walk walk;
    struct layout layout;
    const struct ascii_tally *tally = find_rms(sample, blockpad, &survey, &walk, &layout);
    /* Records that are long, or have few strays, need more than a glance. */
    if (!walk.broken && !sample_is_whole(sample) && 16 * survey.vfc.strays <= survey.vfc.bytes) {
        int result = sample_read(sample, SAMPLE_HEAD_SIZE);
        if (result < 0) {
            return result;
        }
        tally = find_rms(sample, blockpad, &survey, &walk, &layout);
    }
    if (!tally) {
        return dismiss(sample, verdict);
    }
    struct ascii_tally last = {0};
    int found = sample_is_whole(sample) ? 1 : walk_visit_last(&walk, count_text, &last);
    if (found <= 0 || last.strays > PRINT_CONTROL_SIZE + last.bytes / BYTES_PER_STRAY) {
        return found < 0 ? found
                         : verdict_set(verdict, VERDICT_CUT,
                                       "RMS records of text, but the last is cut off");
    }
    verdict->layout = layout;
    return accept(tally,
                  layout.recfm == RECFM_VFC ? "RMS records, each with a length and print controls"
                                            : "RMS lengths lead from record to record",
                  verdict);
}
