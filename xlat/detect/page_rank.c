/* Says which pages the evidence speaks for, and whether it does so clearly. */
#include "xlat/detect/page_guesser.h"
#include "xlat/detect/pages.h"

#include <string.h>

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
    for (size_t i = 1; i < guesser->count; i++) {
        const struct page_reader *reader = &guesser->readers[i];
        if (page_is_candidate(reader, script) && (!reader->page.is_euro || scores[i].euro)) {
            set |= UINT64_C(1) << i;
        }
    }
    return set;
}

/* The pages that need not be listed after the one at `index`. */
static uint64_t pages_like(const struct page_guesser *guesser, const struct page_evidence *evidence,
                           size_t index, bool by_language)
{
    const char *letters = guesser->readers[index].page.letters;
    uint64_t set = 0;
    for (size_t i = 0; i < guesser->count; i++) {
        bool alike = evidence->of[i].reading == evidence->of[index].reading ||
                     (by_language && !strcmp(guesser->readers[i].page.letters, letters));
        set |= (uint64_t)alike << i;
    }
    return set;
}

static void weigh_rival(const struct page_score *first, const struct page_score *rival,
                        struct likely_pages *likely)
{
    bool ties = rival->lead == first->lead && (rival->lettered || likely->clear);
    likely->contested |= ties || rival->lead > first->lead;
    /* Other letters that fit as well would garble just the words that are the evidence. */
    likely->clear &= rival->spelling == first->spelling || rival->spelled < first->spelled ||
                     rival->lead + LEAD_MIN <= first->lead;
}

void page_rank(const struct page_guesser *guesser, const struct page_evidence *evidence,
               enum script script, struct likely_pages *likely)
{
    *likely = (struct likely_pages){.any_latin = evidence->words == 0 && script == SCRIPT_LATIN};
    uint64_t left = possible_pages(guesser, evidence, script);
    if (!left) {
        return;
    }
    size_t best = best_of(guesser, evidence, left, true);
    const struct page_score *first = &evidence->of[best];
    likely->clear = beats_preferred(&guesser->readers[best].page, first);
    /* Rare ideographs are as good in one language as in another, so each gets a page. */
    bool any_language = script == SCRIPT_SHIFTED && !likely->clear && best != 0;
    for (;;) {
        likely->names[likely->count++] = guesser->readers[best].page.name;
        left &= ~pages_like(guesser, evidence, best, any_language);
        if (!left || likely->count == PAGES_LISTED_MAX) {
            return;
        }
        best = best_of(guesser, evidence, left, false);
        if (!any_language &&
            evidence->of[best].lead < first->lead - 2 - (long)evidence->words / 4) {
            return;
        }
        weigh_rival(first, &evidence->of[best], likely);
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
