/*
 * Each length that divides the file is scored by the bits that knowing it would save in predicting
 * whether the next byte is a space, a letter, a digit or something else. It helps in two ways:
 * lines start and end at the edges of records, and fields stand under those of the record above.
 */
#include "xlat/detect/period.h"

#include "xlat/base/cleanup.h"
#include "xlat/detect/tally.h"

#include <math.h>
#include <sys/param.h>

enum {
    LRECL_MIN = 8,
    LINE_MIN = 40, /* anything shorter is more often a field than a line */
    LRECL_SHORT = 2048,
    LRECL_MAX = 32760,
    SHORT_SAMPLE = 8192, /* what lengths up to LRECL_SHORT are judged on */
    CANDIDATES_MAX = 96,
};

/* In bits. */
enum {
    BONUS_HINT = 10,
    BONUS_CARD = 6,
    BONUS_USUAL = 4,
    BONUS_PADDED = 5,
    SCORE_MIN = 9,
    LEAD_MIN = 3,
};

/* What a byte is, and for spaces how long the run has become. The first KINDS are predicted. */
enum state {
    STATE_LETTER,
    STATE_DIGIT,
    STATE_OTHER,
    STATE_SPACE,
    STATE_SPACES_2,
    STATE_SPACES_3,
    STATE_GAP,
    STATES,
    KINDS = STATE_SPACE + 1,
    GAP_MIN = 8,
};

enum zone {
    ZONE_FIRST,
    ZONE_INDENT,
    ZONE_BODY,
    ZONE_LAST,
    ZONES,
};

/* The kind above, and whether the one before that agrees with this record; or no record above. */
enum {
    ABOVES = 2 * KINDS + 1
};

struct text {
    const uint8_t *states; /* states[-1] is valid */
    size_t size;
    uint64_t file_size;
    size_t hinted;
};

struct candidate {
    size_t lrecl;
    double edges; /* the bits saved by the edges alone */
    double score;
    bool lines; /* most of its records are one padded line, and not several fields */
    bool clean; /* its edges cut no word */
};

static void note_states(const uint8_t *data, size_t size, uint8_t *states)
{
    size_t run = 0;
    for (size_t i = 0; i < size; i++) {
        enum byte_class found = byte_classes[data[i]];
        run = found == CLASS_SPACE ? run + 1 : 0;
        states[i] = (uint8_t)(run >= GAP_MIN               ? STATE_GAP
                              : run > 0                    ? STATE_SPACE + MIN(run, 3) - 1
                              : found == CLASS_DIGIT       ? STATE_DIGIT
                              : found == CLASS_PUNCTUATION ? STATE_OTHER
                                                           : STATE_LETTER);
    }
}

static unsigned kind_of(uint8_t state)
{
    return MIN(state, (uint8_t)STATE_SPACE);
}

static double log_gamma(double x)
{
    int sign = 0;
    return lgamma_r(x, &sign);
}

/* The bits that an adaptive (Krichevsky-Trofimov) coder spends on kinds with these counts. */
static double cost_of(const uint32_t counts[KINDS])
{
    const double prior = 1.0 / KINDS;
    double nats = 0;
    uint32_t total = 0;
    for (size_t kind = 0; kind < KINDS; kind++) {
        nats += counts[kind] ? log_gamma(prior) - log_gamma(counts[kind] + prior) : 0;
        total += counts[kind];
    }
    return total ? (nats + log_gamma(total + 1.0)) / M_LN2 : 0;
}

/* The bits saved by telling `count` contexts apart, less one for saying so. */
static double saving_of(uint32_t (*contexts)[KINDS], size_t count)
{
    uint32_t merged[KINDS] = {0};
    double apart = 1;
    for (size_t i = 0; i < count; i++) {
        apart += cost_of(contexts[i]);
        for (size_t kind = 0; kind < KINDS; kind++) {
            merged[kind] += contexts[i][kind];
        }
    }
    return fmax(0, cost_of(merged) - apart);
}

static int bonus_of(const struct text *text, size_t lrecl)
{
    static const uint16_t usual[] = {72, 81, 120, 121, 128, 132, 133, 137, 255, 256, 512, 1024};
    for (size_t i = 0; i < COUNT_OF(usual) && lrecl != text->hinted; i++) {
        if (usual[i] == lrecl) {
            return BONUS_USUAL;
        }
    }
    return lrecl == text->hinted ? BONUS_HINT : lrecl == 80 ? BONUS_CARD : 0;
}

struct counts {
    uint32_t edges[STATES][ZONES][KINDS];
    uint32_t aboves[STATES][ABOVES][KINDS];
};

static void count_record(const uint8_t *states, size_t size, size_t lrecl, bool first,
                         struct counts *counts)
{
    enum zone zone = ZONE_FIRST;
    unsigned before = states[-1];
    bool agreed = false;
    for (size_t column = 0; column < size; column++) {
        unsigned kind = kind_of(states[column]);
        unsigned above = first ? KINDS : kind_of((states - lrecl)[column]);
        counts->edges[before][column + 1 == lrecl ? ZONE_LAST : zone][kind]++;
        counts->aboves[before][2 * above + agreed][kind]++;
        zone = zone != ZONE_BODY && kind == STATE_SPACE ? ZONE_INDENT : ZONE_BODY;
        agreed = above == kind;
        before = states[column];
    }
}

static struct candidate judge(const struct text *text, size_t lrecl)
{
    struct counts counts = {0};
    size_t ends = 0;
    size_t padded = 0;
    size_t cuts = 0;
    for (size_t at = 0; at < text->size; at += lrecl) {
        const uint8_t *states = text->states + at;
        count_record(states, MIN(lrecl, text->size - at), lrecl, at == 0, &counts);
        if (at + lrecl <= text->size) {
            ends++;
            padded += states[lrecl - 1] > STATE_SPACE;
        }
        cuts += at > 0 && states[-1] == STATE_LETTER && states[0] == STATE_LETTER;
    }
    struct candidate found = {lrecl, .score = bonus_of(text, lrecl), .clean = 8 * cuts <= ends};
    for (size_t state = 0; state < STATES; state++) {
        found.edges += saving_of(counts.edges[state], ZONES);
        found.score += saving_of(counts.aboves[state], ABOVES);
    }
    found.score += found.edges + BONUS_PADDED * (double)padded / (double)MAX(ends, 1);
    uint32_t starts = 0;
    uint32_t resumptions = 0;
    for (size_t kind = 0; kind < STATE_SPACE; kind++) {
        starts += counts.edges[STATE_GAP][ZONE_FIRST][kind];
        starts += counts.edges[STATE_GAP][ZONE_INDENT][kind];
        resumptions += counts.edges[STATE_GAP][ZONE_BODY][kind];
    }
    found.lines = starts > 3 * resumptions && 4 * padded > 3 * ends && lrecl >= LINE_MIN;
    return found;
}

/* Lines that repeat in a cycle make a multiple of their length score best. */
static bool is_cycle_of(const struct text *text, const struct candidate *whole,
                        const struct candidate *part)
{
    int preference = bonus_of(text, part->lrecl) - bonus_of(text, whole->lrecl);
    return whole->lrecl % part->lrecl == 0 && part->clean && part->edges > whole->edges &&
           (preference > 0 || (preference == 0 && part->lines));
}

static size_t choose(const struct text *text, const struct candidate *list, size_t count)
{
    const struct candidate *best = list;
    for (const struct candidate *each = list; each < list + count; each++) {
        best = each->score > best->score ? each : best;
    }
    if (count == 0 || best->score < SCORE_MIN) {
        return 0;
    }
    const struct candidate *chosen = best;
    for (const struct candidate *each = list; each < best; each++) {
        if (is_cycle_of(text, best, each) && each->edges > chosen->edges) {
            chosen = each;
        }
    }
    for (const struct candidate *each = list; each < list + count; each++) {
        bool explained = each == best || (each->lrecl % chosen->lrecl == 0 &&
                                          (each == chosen || each->edges < chosen->edges));
        if (!explained && each->score > best->score - LEAD_MIN) {
            return 0;
        }
    }
    return chosen->lrecl;
}

static size_t search(const struct text *text, size_t longest)
{
    struct candidate list[CANDIDATES_MAX];
    size_t count = 0;
    for (size_t lrecl = LRECL_MIN; lrecl <= MIN(longest, text->size); lrecl++) {
        if (text->file_size % lrecl == 0 && count < CANDIDATES_MAX) {
            list[count++] = judge(text, lrecl);
        }
    }
    return choose(text, list, count);
}

int period_find(const uint8_t *head, size_t size, uint64_t file_size,
                const struct detect_hint *hint, size_t *lrecl)
{
    size_t hinted = hint && hint->lrecl && file_size % hint->lrecl == 0 ? hint->lrecl : 0;
    if (hinted && hint->certain) {
        *lrecl = hinted;
        return 0;
    }
    AUTO_FREE uint8_t *states = malloc(size + 1);
    if (!states) {
        return -ENOMEM;
    }
    states[0] = STATE_GAP;
    struct text text = {states + 1, MIN(size, SHORT_SAMPLE), file_size, hinted};
    note_states(head, text.size, states + 1);
    *lrecl = search(&text, LRECL_SHORT);
    /* A few cards say little about a long record, of which they may also be the fields. */
    if (size > LRECL_SHORT && (*lrecl == 0 || (size > text.size && !bonus_of(&text, *lrecl)))) {
        text.size = size;
        note_states(head, size, states + 1);
        *lrecl = search(&text, LRECL_MAX);
    }
    return 0;
}
