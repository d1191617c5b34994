#include "xlat/detect/detect.h"

#include "xlat/base/cleanup.h"
#include "xlat/detect/chain.h"
#include "xlat/detect/period.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    GLANCE_SIZE = 1024, /* all that is read of most files that are not EBCDIC */
    HEAD_SIZE = 64 * 1024,
    TAIL_SIZE = 33 * 1024, /* it holds the longest ordinary record */
    WINDOW_SIZE = 4096,
    WINDOWS = 4,
    ALPHANUMERICS_MIN = 4,
    LINE_MAX_USUAL = 512,
};

struct sample {
    const struct source *source;
    struct problem *problem;
    const uint8_t *head;
    size_t size;
    uint8_t *spare; /* TAIL_SIZE bytes, if the head is not the whole file */
    const struct detect_hint *hint;
};

__attribute__((format(printf, 3, 4))) static int
conclude(struct verdict *verdict, enum verdict_kind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(verdict->reason, sizeof verdict->reason, format, arguments);
    va_end(arguments);
    verdict->kind = kind;
    return 0;
}

static int read_part(const struct sample *sample, uint8_t *out, size_t size, uint64_t offset)
{
    ssize_t got = source_read(sample->source, out, size, offset, sample->problem);
    return got < 0 ? (int)got : 0;
}

static bool is_utf8(const struct sample *sample)
{
    size_t slack = sample->size < sample->source->size ? 3 : 0;
    return utf8_span(sample->head, sample->size) + slack >= sample->size;
}

static size_t alphanumerics(const struct tally *tally)
{
    return tally->of[CLASS_LETTER] + tally->of[CLASS_DIGIT] + tally->of[CLASS_SHIFTED];
}

/* Says what a file is that is not EBCDIC text. */
static int dismiss(const struct sample *sample, const struct tally *tally, struct verdict *verdict)
{
    const uint8_t *head = sample->head;
    bool has_nul = memchr(head, 0, sample->size) != NULL;
    const char *what = "binary data";
    if (!has_nul && is_utf8(sample)) {
        what = "ASCII or UTF-8 text";
    } else if (sample->size >= 2 &&
               (!memcmp(head, "\xFF\xFE", 2) || !memcmp(head, "\xFE\xFF", 2))) {
        what = "UTF-16 or UTF-32 text";
    } else if (!has_nul && memchr(head, ' ', sample->size) && memchr(head, '\n', sample->size) &&
               !memchr(head, 1, sample->size)) {
        what = "text in a code page that is not EBCDIC";
    } else if (alphanumerics(tally) > 2 * tally->of[CLASS_NATIONAL] &&
               4 * alphanumerics(tally) > tally->bytes) {
        what = "EBCDIC with binary fields, such as packed decimals";
    }
    return conclude(verdict, VERDICT_OTHER, "%s", what);
}

/* Weighs the characters, and finds their script. `breaks` counts the ends of lines or records. */
static enum verdict_kind weigh(const struct tally *tally, size_t breaks, enum script *script)
{
    size_t plain = alphanumerics(tally);
    size_t national = tally->of[CLASS_NATIONAL];
    size_t signs = tally->of[CLASS_PUNCTUATION] + tally->of[CLASS_VARIANT];
    size_t separators = tally->of[CLASS_SPACE] + tally->of[CLASS_TAB] + breaks;
    *script = tally->of[CLASS_SHIFTED] ? SCRIPT_SHIFTED
              : 3 * national > plain   ? SCRIPT_NATIONAL
                                       : SCRIPT_LATIN;
    if (*script == SCRIPT_NATIONAL) {
        bool has_words = national >= 16 && 16 * tally->of[CLASS_SPACE] > plain + national;
        return has_words ? VERDICT_TEXT : VERDICT_DOUBTFUL;
    }
    bool enough = plain >= ALPHANUMERICS_MIN && separators > 0 && 12 * plain > signs &&
                  plain > tally->of[CLASS_VARIANT];
    return enough ? VERDICT_TEXT : VERDICT_DOUBTFUL;
}

/* Concludes for a file whose layout is found, and is described in `evidence`. */
static int conclude_framed(const struct tally *tally, size_t breaks, const char *evidence,
                           struct verdict *verdict)
{
    static const char *const scripts[] = {
        [SCRIPT_LATIN] = "",
        [SCRIPT_NATIONAL] = " in an alphabet other than Latin",
        [SCRIPT_SHIFTED] = " with double-byte characters",
    };
    if (weigh(tally, breaks, &verdict->script) != VERDICT_TEXT) {
        return conclude(verdict, VERDICT_DOUBTFUL,
                        "too few letters and digits to be sure that it is EBCDIC text");
    }
    if (verdict->layout.recfm != RECFM_STREAM && verdict->script == SCRIPT_LATIN &&
        3 * tally->packed >= breaks) {
        return conclude(verdict, VERDICT_DOUBTFUL, "%s, with what look like packed decimals",
                        evidence);
    }
    return conclude(verdict, VERDICT_TEXT, "EBCDIC text%s: %s%s", scripts[verdict->script],
                    evidence, verdict->layout.cc ? ", with ASA carriage controls" : "");
}

static int judge_chain(const struct sample *sample, const struct chain *chain,
                       struct verdict *verdict)
{
    if (sample->size < sample->source->size) {
        int result = read_part(sample, sample->spare, TAIL_SIZE, sample->source->size - TAIL_SIZE);
        if (result < 0) {
            return result;
        }
        if (!chain_ends(chain, sample->spare, TAIL_SIZE)) {
            return conclude(verdict, VERDICT_OTHER,
                            "variable records of EBCDIC text, but the last is cut off or binary");
        }
    }
    verdict->layout = chain->layout;
    verdict->layout.cc = asa_evidence_suffices(&chain->controls) ? CC_ASA : CC_NONE;
    return conclude_framed(&chain->tally, MAX(chain->records, 1),
                           chain->layout.bdw ? "descriptors lead from block to block"
                                             : "descriptors lead from record to record",
                           verdict);
}

static int judge_lines(const struct sample *sample, const struct tally *tally,
                       struct verdict *verdict)
{
    size_t lines = tally_line_ends(tally);
    size_t strays = tally->of[CLASS_STRAY];
    if (strays > lines || 50 * strays > tally->bytes) {
        return dismiss(sample, tally, verdict);
    }
    if (8 * strays > lines || 200 * strays > tally->bytes) {
        return conclude(verdict, VERDICT_DOUBTFUL, "EBCDIC lines with many control bytes");
    }
    const char *evidence = "lines end in both NL (0x15) and LF (0x25)";
    if (!tally->of[CLASS_LF] || !tally->of[CLASS_NL]) {
        verdict->layout.newline = tally->of[CLASS_NL] ? NEWLINE_NL : NEWLINE_LF;
        evidence = tally->of[CLASS_NL] ? "lines end in NL (0x15)" : "lines end in LF (0x25)";
    }
    return conclude_framed(tally, lines, evidence, verdict);
}

static int judge_fixed(const struct sample *sample, const struct tally *tally, size_t lrecl,
                       struct verdict *verdict)
{
    struct asa_evidence controls = {0};
    for (size_t at = 0; at < sample->size; at += lrecl) {
        asa_evidence_add(&controls, sample->head + at, MIN(lrecl, sample->size - at));
    }
    verdict->layout =
        (struct layout){RECFM_F, lrecl, .cc = asa_evidence_suffices(&controls) ? CC_ASA : CC_NONE};
    char evidence[64];
    snprintf(evidence, sizeof evidence, "no line ends, and a record every %zu bytes", lrecl);
    return conclude_framed(tally, MAX(tally->bytes / lrecl, 1), evidence, verdict);
}

/* Adds pieces from the rest of a large file, the last of them from its very end. */
static int tally_rest(const struct sample *sample, struct tally *tally)
{
    uint64_t rest = sample->source->size - sample->size;
    size_t size = (size_t)MIN(rest, WINDOW_SIZE);
    for (uint64_t i = 0; rest > 0 && i < WINDOWS && i * size < rest; i++) {
        uint64_t offset = sample->source->size - size - (rest - size) / WINDOWS * i;
        int result = read_part(sample, sample->spare, size, offset);
        if (result < 0) {
            return result;
        }
        tally_add_window(tally, sample->spare, size);
    }
    return 0;
}

/* Whether line ends are rare, or the file does not end in one: they may be bytes of fields. */
static bool may_be_records(const struct sample *sample, const struct tally *tally)
{
    enum byte_class last = byte_classes[sample->head[sample->size - 1]];
    bool closed = sample->size < sample->source->size || last == CLASS_NL || last == CLASS_LF;
    return !closed || tally->bytes > LINE_MAX_USUAL * tally_line_ends(tally);
}

/* Whether the line ends keep to one column of records, or are too few to make their pattern. */
static bool are_fields(const struct sample *sample, const struct tally *tally, size_t lrecl)
{
    size_t aligned = 0;
    for (size_t at = lrecl; at < sample->size; at++) {
        enum byte_class found = byte_classes[sample->head[at]];
        aligned += (found == CLASS_NL || found == CLASS_LF) &&
                   sample->head[at] == sample->head[at - lrecl];
    }
    size_t lines = tally_line_ends(tally);
    return 2 * aligned >= lines || 2 * lines * lrecl < tally->bytes;
}

/* A few words of Chinese or Japanese can pass for a cut-off line with many accents and signs. */
static bool is_scrap(const struct sample *sample, const struct tally *tally)
{
    size_t unusual = tally->of[CLASS_NATIONAL] + tally->of[CLASS_VARIANT];
    return sample->size < LINE_MAX_USUAL && tally_line_ends(tally) < 2 &&
           (12 * unusual > alphanumerics(tally) ||
            tally->of[CLASS_PUNCTUATION] > alphanumerics(tally) / 2);
}

/* EBCDIC's LF is ASCII's percent sign, which may end one word of another code page. */
static bool is_percentage(const struct tally *tally)
{
    return tally->of[CLASS_LF] == 1 && tally->of[CLASS_NL] + tally->of[CLASS_SPACE] == 0 &&
           tally->of[CLASS_NATIONAL] > 0 && tally->bytes < LINE_MAX_USUAL;
}

static int judge_undescribed(const struct sample *sample, struct verdict *verdict)
{
    struct tally tally = {0};
    tally_add(&tally, sample->head, sample->size, sample->size < sample->source->size);
    int result = tally_rest(sample, &tally);
    size_t lines = tally_line_ends(&tally);
    if (result < 0 || (lines == 0 && tally_controls(&tally) > 0) || tally.of[CLASS_STRAY] > lines ||
        (is_utf8(sample) && alphanumerics(&tally) == 0)) {
        return result < 0 ? result : dismiss(sample, &tally, verdict);
    }
    if (is_utf8(sample)) {
        return conclude(verdict, sample->size < 8 && lines ? VERDICT_DOUBTFUL : VERDICT_OTHER,
                        "UTF-8 text");
    }
    if (is_percentage(&tally) && tally.of[CLASS_STRAY] == 0) {
        return conclude(verdict, VERDICT_DOUBTFUL, "too short to be told from other code pages");
    }
    if (lines > 0 && !may_be_records(sample, &tally)) {
        return judge_lines(sample, &tally, verdict);
    }
    size_t lrecl = 0;
    result = period_find(sample->head, sample->size, sample->source->size, sample->hint, &lrecl);
    if (result < 0) {
        return result;
    }
    if (!lrecl && is_scrap(sample, &tally)) {
        return conclude(verdict, VERDICT_DOUBTFUL, "too short to be told from other code pages");
    }
    if (lines > 0) {
        return lrecl && are_fields(sample, &tally, lrecl) ? dismiss(sample, &tally, verdict)
                                                          : judge_lines(sample, &tally, verdict);
    }
    if (lrecl) {
        return judge_fixed(sample, &tally, lrecl, verdict);
    }
    bool padded = sample->head[sample->size - 1] == EBCDIC_SPACE;
    if (sample->source->size < 80 && !padded && alphanumerics(&tally) >= 2 * ALPHANUMERICS_MIN &&
        !tally.packed) {
        return conclude_framed(&tally, 0, "one line, without a line end", verdict);
    }
    return conclude(verdict, VERDICT_DOUBTFUL, "%s",
                    weigh(&tally, 0, &verdict->script) == VERDICT_TEXT
                        ? "EBCDIC without line ends, in which no record length stands out"
                        : "no line ends, and too few words to be sure that it is EBCDIC text");
}

/* Reads the start of a file as variable records. Returns whether they hold nothing but text. */
static bool find_text_chain(const struct sample *sample, struct chain *chain)
{
    *chain = (struct chain){0};
    return chain_find(sample->head, sample->size, sample->source->size, chain) &&
           tally_controls(&chain->tally) == 0 && chain->records > 0;
}

static int dismiss_chain(const struct chain *chain, struct verdict *verdict)
{
    bool ebcdic = alphanumerics(&chain->tally) > 2 * chain->tally.of[CLASS_NATIONAL];
    return conclude(verdict, VERDICT_OTHER, "variable records %s",
                    ebcdic ? "with binary fields" : "that are not EBCDIC text");
}

static int judge(const struct sample *sample, struct verdict *verdict)
{
    struct chain chain;
    if (find_text_chain(sample, &chain)) {
        return judge_chain(sample, &chain, verdict);
    }
    return chain.records > 2 ? dismiss_chain(&chain, verdict) : judge_undescribed(sample, verdict);
}

/* Settles most files by their first bytes. Returns whether it has. */
static bool settle_at_a_glance(const struct sample *glance, struct verdict *verdict)
{
    struct chain chain = {0};
    if (chain_find(glance->head, glance->size, glance->source->size, &chain) &&
        tally_controls(&chain.tally) == 0) {
        return false;
    }
    if (chain.records > 2) {
        return dismiss_chain(&chain, verdict) == 0;
    }
    struct tally tally = {0};
    tally_add(&tally, glance->head, glance->size, true);
    size_t strays = tally.of[CLASS_STRAY];
    return (12 * strays > glance->size || (strays > 0 && is_utf8(glance))) &&
           dismiss(glance, &tally, verdict) == 0;
}

static int judge_source(const struct source *source, const struct detect_hint *hint,
                        struct verdict *verdict, struct problem *problem)
{
    uint64_t size = source->size;
    *verdict = (struct verdict){0};
    if (size == 0) {
        return conclude(verdict, VERDICT_OTHER, "empty");
    }
    uint8_t glance[GLANCE_SIZE];
    struct sample sample = {source, problem, glance, (size_t)MIN(size, GLANCE_SIZE), .hint = hint};
    int result = read_part(&sample, glance, sample.size, 0);
    if (result < 0 || settle_at_a_glance(&sample, verdict)) {
        return result;
    }
    if (size <= GLANCE_SIZE) {
        return judge(&sample, verdict);
    }
    sample.size = (size_t)MIN(size, HEAD_SIZE);
    AUTO_FREE uint8_t *head = malloc(sample.size + (size > HEAD_SIZE ? TAIL_SIZE : 0));
    if (!head) {
        return -ENOMEM;
    }
    sample.head = head;
    sample.spare = head + sample.size;
    result = read_part(&sample, head, sample.size, 0);
    return result < 0 ? result : judge(&sample, verdict);
}

int detect_source(const struct source *source, const struct detect_hint *hint,
                  struct verdict *verdict, struct problem *problem)
{
    problem_clear(problem);
    int result = judge_source(source, hint, verdict, problem);
    return result < 0 ? problem_default(problem, result, "reading it for detection") : 0;
}
