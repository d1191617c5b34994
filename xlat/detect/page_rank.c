/* Says which pages the evidence speaks for, and whether it does so clearly. */
#include "xlat/detect/page_guesser.h"
#include "xlat/detect/pages.h"

#include <limits.h>
#include <sys/param.h>

enum {
    TELLING_MIN = 3,
    CHANGED_PER_TELLING = 6,
    LEAD_MIN = 3,
};

static bool beats_preferred(const struct code_page *page, const struct page_score *score)
{
    long telling = score->spelled + score->bracketed;
    return (page->is_international ? telling : score->spelled) >= TELLING_MIN &&
           CHANGED_PER_TELLING * telling >= score->changed && telling > 2 * score->spoiled &&
           score->lead >= telling;
}

/* Whether the page at `index` is to be listed before the one at `other`. */
static bool ranks_before(const struct page_guesser *guesser, const struct page_evidence *evidence,
                         size_t index, size_t other, bool first)
{
    const struct page_score *scores = evidence->of;
    bool clear = beats_preferred(&guesser->readers[index].page, &scores[index]);
    if (first && clear != beats_preferred(&guesser->readers[other].page, &scores[other])) {
        return clear;
    }
    return (!first || clear || other != 0) && scores[index].lead > scores[other].lead;
}

/* The best of a set of pages, which must not be empty. */
static size_t best_of(const struct page_guesser *guesser, const struct page_evidence *evidence,
                      uint64_t set, bool first)
{
    size_t best = (size_t)__builtin_ctzll(set);
    for (size_t i = best + 1; i < guesser->count; i++) {
        best = (set >> i & 1) && ranks_before(guesser, evidence, i, best, first) ? i : best;
    }
    return best;
}

/* The set of pages that can show the text. */
static uint64_t possible_pages(const struct page_guesser *guesser,
                               const struct page_evidence *evidence, enum script script)
{
    const struct page_score *scores = evidence->of;
    uint64_t set = guesser->scripts >> script & 1;
    long fewest = LONG_MAX;
    for (size_t i = 1; i < guesser->count; i++) {
        const struct page_reader *reader = &guesser->readers[i];
        if (page_is_candidate(reader, script) && (!reader->page.is_euro || scores[i].euro)) {
            set |= UINT64_C(1) << i;
            fewest = MIN(fewest, scores[i].spoiled);
        }
    }
    /* Double-byte pages differ most in the codes that they lack. */
    for (size_t i = 1; script == SCRIPT_SHIFTED && i < guesser->count; i++) {
        if (!beats_preferred(&guesser->readers[i].page, &scores[i]) && scores[i].spoiled > fewest) {
            set &= ~(UINT64_C(1) << i);
        }
    }
    return set;
}

void page_rank(const struct page_guesser *guesser, const struct page_evidence *evidence,
               enum script script, struct likely_pages *likely)
{
    const struct page_score *scores = evidence->of;
    uint64_t left = possible_pages(guesser, evidence, script);
    *likely = (struct likely_pages){.any_latin = evidence->words == 0 && script == SCRIPT_LATIN};
    long first_lead = 0;
    size_t first = 0;
    while (left && likely->count < PAGES_LISTED_MAX) {
        size_t best = best_of(guesser, evidence, left, likely->count == 0);
        if (likely->count == 0) {
            first_lead = scores[best].lead;
            first = best;
            likely->clear = beats_preferred(&guesser->readers[best].page, &scores[best]);
        } else if ((likely->clear || script != SCRIPT_SHIFTED) &&
                   scores[best].lead < first_lead - 2 - (long)evidence->words / 4) {
            break;
        }
        bool ties = scores[best].lead == first_lead && (scores[best].lettered || likely->clear);
        likely->contested |= likely->count > 0 && (ties || scores[best].lead > first_lead);
        /* Other letters that fit as well would garble just the words that are the evidence. */
        likely->clear &= scores[best].spelling == scores[first].spelling ||
                         scores[best].spelled < scores[first].spelled ||
                         scores[best].lead + LEAD_MIN <= first_lead;
        likely->names[likely->count++] = guesser->readers[best].page.name;
        for (size_t i = 0; i < guesser->count; i++) {
            left &= ~((uint64_t)(scores[i].reading == scores[best].reading) << i);
        }
    }
}

uint64_t page_unopposed(const struct page_guesser *guesser, const struct page_evidence *evidence)
{
    uint64_t set = 0;
    for (size_t i = 0; i < guesser->count; i++) {
        const struct page_score *score = &evidence->of[i];
        bool unopposed = score->lead >= 0 && score->spoiled <= score->spelled + score->bracketed;
        set |= (uint64_t)unopposed << i;
    }
    return set;
}
