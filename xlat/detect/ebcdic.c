#include "xlat/detect/ebcdic.h"

#include "xlat/detect/ascii.h"
#include "xlat/detect/chain.h"
#include "xlat/detect/period.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    ALPHANUMERICS_MIN = 4,
    LINE_MAX_USUAL = 512,
    EBCDIC_LESS = 0x4C,
    EBCDIC_GREATER = 0x6E,
};

/* The bytes of a file that has no descriptors. */
struct bare_survey {
    struct tally tally;
    uint8_t last;       /* of the file */
    uint8_t last_graph; /* the last that is no space */
};

static size_t alphanumerics(const struct tally *tally)
{
    return tally->of[CLASS_LETTER] + tally->of[CLASS_DIGIT] + tally->of[CLASS_SHIFTED];
}

/* Says what a file is that is not EBCDIC text. */
static int dismiss(const struct sample *sample, const struct tally *tally, struct verdict *verdict)
{
    sample_dismiss(sample, verdict);
    if (verdict->kind == VERDICT_BINARY && alphanumerics(tally) > 2 * tally->of[CLASS_NATIONAL] &&
        4 * alphanumerics(tally) > tally->bytes) {
        verdict_set(verdict, VERDICT_FIELDS, "EBCDIC with binary fields, such as packed decimals");
    }
    return 0;
}

static enum script script_of(const struct tally *tally)
{
    return tally->of[CLASS_SHIFTED]                               ? SCRIPT_SHIFTED
           : 3 * tally->of[CLASS_NATIONAL] > alphanumerics(tally) ? SCRIPT_NATIONAL
                                                                  : SCRIPT_LATIN;
}

/* Whether the characters make words. `breaks` counts the ends of lines or records. */
static bool has_words(const struct tally *tally, size_t breaks)
{
    size_t plain = alphanumerics(tally);
    size_t national = tally->of[CLASS_NATIONAL];
    size_t signs = tally->of[CLASS_PUNCTUATION] - tally->ruled + tally->of[CLASS_VARIANT];
    size_t separators = tally->of[CLASS_SPACE] + tally->of[CLASS_TAB] + breaks;
    if (script_of(tally) == SCRIPT_NATIONAL) {
        return national >= 16 && 16 * tally->of[CLASS_SPACE] > plain + national;
    }
    return plain >= ALPHANUMERICS_MIN && separators > 0 && 12 * plain > signs &&
           plain > tally->of[CLASS_VARIANT];
}

/* Concludes for a file whose layout is described in `evidence`, and whose characters pass. */
static int accept(const struct tally *tally, size_t breaks, const char *evidence,
                  struct verdict *verdict)
{
    static const char *const scripts[] = {
        [SCRIPT_LATIN] = "",
        [SCRIPT_NATIONAL] = " in an alphabet other than Latin",
        [SCRIPT_SHIFTED] = " with double-byte characters",
    };
    verdict->script = script_of(tally);
    if (verdict->layout.recfm != RECFM_STREAM && verdict->script == SCRIPT_LATIN &&
        3 * tally->packed >= MAX(breaks, 1)) {
        return verdict_set(verdict, VERDICT_DOUBTFUL, "%s, with what look like packed decimals",
                           evidence);
    }
    return verdict_set(verdict, VERDICT_TEXT, "EBCDIC text%s: %s%s", scripts[verdict->script],
                       evidence,
                       verdict->layout.cc == CC_ASA ? ", with ASA carriage controls" : "");
}

static int accept_words(const struct tally *tally, size_t breaks, const char *evidence,
                        struct verdict *verdict)
{
    if (has_words(tally, breaks)) {
        return accept(tally, breaks, evidence, verdict);
    }
    verdict->script = script_of(tally);
    return verdict_set(verdict, VERDICT_DOUBTFUL,
                       "too few letters and digits to be sure that it is EBCDIC text");
}

static void count_piece(void *tally, const uint8_t *data, size_t size)
{
    tally_add_window(tally, data, size);
}

static int judge_chain(const struct sample *sample, const struct chain *chain,
                       struct verdict *verdict)
{
    struct tally last = {0};
    int found = sample_is_whole(sample) ? 1 : walk_visit_last(&chain->walk, count_piece, &last);
    if (found < 0) {
        return found;
    }
    if (!found || !tally_fits_records(&last, 2)) {
        return verdict_set(verdict, VERDICT_CUT,
                           "variable records of EBCDIC text, but the last is cut off or binary");
    }
    const struct layout *layout = &chain->layout;
    verdict->layout = *layout;
    verdict->layout.cc = asa_evidence_verdict(&chain->asa);
    return accept_words(&chain->tally, chain->records,
                        layout->recfm == RECFM_MF ? "it has a Micro Focus header"
                        : layout->rdw == RDW_FTP  ? "it has the headers of FTP's block mode"
                        : layout->bdw             ? "descriptors lead from block to block"
                                                  : "descriptors lead from record to record",
                        verdict);
}

static int dismiss_chain(const struct chain *chain, struct verdict *verdict)
{
    verdict->layout = chain->layout;
    if (alphanumerics(&chain->tally) > 2 * chain->tally.of[CLASS_NATIONAL]) {
        return verdict_set(verdict, VERDICT_FIELDS, "variable records with binary fields");
    }
    return verdict_set(verdict, VERDICT_OTHER_RECORDS, "variable records that are not EBCDIC text");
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
        return verdict_set(verdict, VERDICT_DOUBTFUL, "EBCDIC lines with many control bytes");
    }
    const char *evidence = "lines end in both NL (0x15) and LF (0x25)";
    if (!tally->of[CLASS_LF] || !tally->of[CLASS_NL]) {
        verdict->layout.newline = tally->of[CLASS_NL] ? NEWLINE_NL : NEWLINE_LF;
        evidence = tally->of[CLASS_NL] ? "lines end in NL (0x15)" : "lines end in LF (0x25)";
    }
    return accept_words(tally, lines, evidence, verdict);
}

static int judge_fixed(const struct sample *sample, const struct tally *tally, size_t lrecl,
                       struct verdict *verdict)
{
    size_t records = MAX(tally->bytes / lrecl, 1);
    if (!tally_fits_records(tally, records)) {
        return dismiss(sample, tally, verdict);
    }
    struct asa_evidence asa = {0};
    for (size_t at = 0; at < sample->size; at += lrecl) {
        asa_evidence_add(&asa, sample->head + at, MIN(lrecl, sample->size - at));
    }
    verdict->layout = (struct layout){RECFM_F, .lrecl = lrecl, .cc = asa_evidence_verdict(&asa)};
    char evidence[64];
    snprintf(evidence, sizeof evidence, "no line ends, and a record every %zu bytes", lrecl);
    return accept_words(tally, records, evidence, verdict);
}

/* Whether line ends are rare, or the file does not end in one: they may be bytes of fields. */
static bool may_be_records(const struct sample *sample, const struct tally *tally)
{
    enum byte_class last = byte_classes[sample->head[sample->size - 1]];
    bool closed = !sample_is_whole(sample) || last == CLASS_NL || last == CLASS_LF;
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

/* Whether it starts with a tag and ends with one, apart from padding, and has an end tag. */
static bool is_xml(const struct sample *sample, const struct bare_survey *survey)
{
    return sample->head[0] == EBCDIC_LESS && survey->last_graph == EBCDIC_GREATER &&
           tally_controls(&survey->tally) == tally_line_ends(&survey->tally) &&
           (memmem(sample->head, sample->size, "\x4C\x61", 2) ||
            memmem(sample->head, sample->size, "\x61\x6E", 2));
}

static int accept_xml(const struct bare_survey *survey, struct verdict *verdict)
{
    return accept_words(&survey->tally, 1, "an XML document on one line", verdict);
}

/* For a file that has neither line ends nor a record length. */
static int judge_unbroken(const struct sample *sample, const struct bare_survey *survey,
                          struct verdict *verdict)
{
    const struct tally *tally = &survey->tally;
    if (tally_controls(tally) > 0) {
        return dismiss(sample, tally, verdict);
    }
    if (sample_file_size(sample) < CARD_LRECL && survey->last != EBCDIC_SPACE &&
        alphanumerics(tally) >= 2 * ALPHANUMERICS_MIN && !tally->packed) {
        return accept_words(tally, 0, "one line, without a line end", verdict);
    }
    verdict->script = script_of(tally);
    if (has_words(tally, 0)) {
        return verdict_set(verdict, VERDICT_NO_LENGTH,
                           "EBCDIC without line ends, in which no record length stands out");
    }
    return verdict_set(verdict, VERDICT_DOUBTFUL,
                       "no line ends, and too few words to be sure that it is EBCDIC text");
}

/* For a file that may be fixed records. */
static int judge_periodic(const struct sample *sample, const struct bare_survey *survey,
                          const struct detect_hint *hint, struct verdict *verdict)
{
    const struct tally *tally = &survey->tally;
    bool has_lines = tally_line_ends(tally) > 0;
    bool xml = is_xml(sample, survey);
    size_t lrecl = 0;
    /* Records would end in padding. */
    if (!xml || survey->last == EBCDIC_SPACE || hint->certain) {
        int result =
            period_find(sample->head, sample->size, sample_file_size(sample), hint, &lrecl);
        if (result < 0) {
            return result;
        }
    }
    if (!lrecl && xml && !has_lines) {
        return accept_xml(survey, verdict);
    }
    if (!lrecl && !xml && is_scrap(sample, tally) && (has_lines || !tally_controls(tally))) {
        return verdict_set(verdict, VERDICT_DOUBTFUL, "too short to be told from other code pages");
    }
    if (has_lines) {
        return lrecl && are_fields(sample, tally, lrecl) ? dismiss(sample, tally, verdict)
                                                         : judge_lines(sample, tally, verdict);
    }
    return lrecl ? judge_fixed(sample, tally, lrecl, verdict)
                 : judge_unbroken(sample, survey, verdict);
}

static void note_end(struct bare_survey *survey, const uint8_t *data, size_t size)
{
    survey->last = data[size - 1];
    while (size > 1 && data[size - 1] == EBCDIC_SPACE) {
        size--;
    }
    survey->last_graph = data[size - 1];
}

static void survey_add(void *context, const uint8_t *data, size_t size)
{
    struct bare_survey *survey = context;
    tally_add_window(&survey->tally, data, size);
    note_end(survey, data, size);
}

static int judge_bare(const struct sample *sample, const struct detect_hint *hint,
                      struct verdict *verdict)
{
    struct bare_survey survey = {0};
    const struct tally *tally = &survey.tally;
    tally_add(&survey.tally, sample->head, sample->size, !sample_is_whole(sample));
    note_end(&survey, sample->head, sample->size);
    int result = sample_visit_rest(sample, survey_add, &survey);
    if (result < 0) {
        return result;
    }
    size_t lines = tally_line_ends(tally);
    bool utf8 = sample_is_utf8(sample);
    if ((lines ? tally->of[CLASS_STRAY] > lines : !tally_fits_records(tally, tally->bytes / 8)) ||
        (utf8 && (alphanumerics(tally) == 0 || (!lines && tally_controls(tally) > 0)))) {
        return dismiss(sample, tally, verdict);
    }
    if (utf8) {
        return verdict_set(verdict, sample->size < 8 && lines ? VERDICT_DOUBTFUL : VERDICT_UTF8,
                           "UTF-8 text");
    }
    if (is_percentage(tally) && tally->of[CLASS_STRAY] == 0) {
        return verdict_set(verdict, VERDICT_DOUBTFUL, "too short to be told from other code pages");
    }
    return lines > 0 && !may_be_records(sample, tally)
               ? judge_lines(sample, tally, verdict)
               : judge_periodic(sample, &survey, hint, verdict);
}

static bool is_text_chain(const struct chain *chain)
{
    return chain->layout.recfm && tally_fits_records(&chain->tally, chain->records);
}

/* Whether the first bytes are enough to tell that it is not EBCDIC text. */
static bool is_plainly_other(const struct sample *glance, const struct chain *chain,
                             struct tally *tally)
{
    if (chain->layout.recfm == RECFM_MF || is_text_chain(chain)) {
        return false;
    }
    if (chain->records > 2) {
        return tally_has_binary(&chain->tally);
    }
    tally_add(tally, glance->head, glance->size, true);
    size_t strays = tally->of[CLASS_STRAY];
    return 12 * strays > glance->size || (strays > 0 && sample_is_utf8(glance));
}

int ebcdic_judge(struct sample *sample, const struct detect_hint *hint, struct verdict *verdict)
{
    struct chain chain;
    struct tally tally = {0};
    chain_find(sample, &chain);
    if (is_plainly_other(sample, &chain, &tally)) {
        return chain.records > 2 ? dismiss_chain(&chain, verdict)
                                 : dismiss(sample, &tally, verdict);
    }
    if (!sample_is_whole(sample)) {
        int result = sample_read(sample, SAMPLE_HEAD_SIZE);
        if (result < 0) {
            return result;
        }
        chain_find(sample, &chain);
    }
    bool text = is_text_chain(&chain) && chain.records > 0;
    if (chain.layout.recfm == RECFM_MF && !(text && alphanumerics(&chain.tally) > 0)) {
        return ascii_judge_layout(sample, &chain.layout, "it has a Micro Focus header", verdict);
    }
    if (text) {
        return judge_chain(sample, &chain, verdict);
    }
    return chain.records > 2 ? dismiss_chain(&chain, verdict) : judge_bare(sample, hint, verdict);
}

int ebcdic_judge_layout(const struct sample *sample, const struct layout *layout,
                        const char *evidence, struct verdict *verdict)
{
    struct tally tally = {0};
    size_t records = 0;
    struct walk walk;
    walk_init(&walk, sample, layout);
    for (struct walk_step step; walk_next(&walk, &step); records += step.first) {
        size_t control = layout->cc == CC_MACHINE && step.first && step.size > 0;
        tally_add(&tally, step.data + control, step.size - control, step.cut);
    }
    if (layout->recfm == RECFM_F && layout->cc != CC_MACHINE) {
        int result = sample_visit_rest(sample, count_piece, &tally);
        if (result < 0) {
            return result;
        }
    }
    verdict->layout = *layout;
    if (walk.broken || !tally_fits_records(&tally, MAX(records, 2)) ||
        (script_of(&tally) == SCRIPT_NATIONAL && !has_words(&tally, records))) {
        return verdict_set(verdict, VERDICT_OTHER_RECORDS, "%s, but it is not EBCDIC text",
                           evidence);
    }
    return accept(&tally, records, evidence, verdict);
}
