#include "xlat/detect/candidate.h"

#include <math.h>
#include <sys/param.h>

enum {
    SCORE_MIN = 8,
    LEAD_MIN = 2,
    CARDS_MIN = 12,
};

static bool may_be_unit(const struct candidate *whole, const struct candidate *part)
{
    return whole->lrecl % part->lrecl == 0 && part->bonus >= whole->bonus;
}

static double share_aligned(const struct candidate *candidate)
{
    return (double)candidate->aligned / (double)MAX(candidate->compared, 1);
}

/* A multiple of the true length scores about as well, and far better if lines come in a cycle. */
static const struct candidate *unit_of(const struct candidate *list, const struct candidate *best)
{
    const struct candidate *unit = best;
    for (const struct candidate *each = list; each < best; each++) {
        if (may_be_unit(best, each) && each->lines && 4 * each->field_starts < best->field_starts &&
            4 * each->line_starts > 5 * best->line_starts &&
            (unit == best || each->score > unit->score)) {
            unit = each;
        }
    }
    for (const struct candidate *each = list; each < unit; each++) {
        if (may_be_unit(unit, each) && each->score > 0.93 * unit->score) {
            return each;
        }
    }
    return unit;
}

/* Whether columns line up in `whole` that do not in its part. */
static bool has_better_columns(const struct candidate *whole, const struct candidate *part)
{
    return whole->lrecl % part->lrecl == 0 && whole->bonus >= part->bonus &&
           whole->score > (part->lrecl < LINE_MIN ? 0.5 : 0.7) * part->score &&
           whole->as_fields > fmax(part->as_fields, 0) + LEAD_MIN &&
           10 * whole->field_starts >= 9 * whole->records && share_aligned(whole) >= 0.5 &&
           share_aligned(whole) > 1.15 * share_aligned(part);
}

/* Whether nearly every field stands under its like. */
static bool is_table(const struct candidate *candidate)
{
    return share_aligned(candidate) >= 0.9;
}

/* Fields pass for lines with indents, above all if they are short. Finds the record around them. */
static const struct candidate *record_of(const struct candidate *unit, const struct candidate *end)
{
    for (const struct candidate *each = unit + 1; each < end; each++) {
        bool many_fields = is_table(each) && each->compared >= 5 * each->records &&
                           each->score > 1.25 * unit->score && unit->bonus == 0;
        bool fields = unit->lrecl < LINE_MIN ? share_aligned(each) >= 0.8 : many_fields;
        if (each->records > 2 && fields && has_better_columns(each, unit)) {
            return each;
        }
    }
    return unit;
}

/* Whether `whole` may be several lines of `part`: it won only as a usual length, or beat one. */
static bool may_join_lines(const struct candidate *whole, const struct candidate *part)
{
    if (part->bonus > whole->bonus) {
        return part->score > 0.65 * whole->score && part->line_starts >= whole->line_starts &&
               part->field_starts <= whole->field_starts;
    }
    return part->bonus < whole->bonus && part->lrecl >= LINE_MIN &&
           part->line_starts > whole->line_starts &&
           part->score - part->bonus > 0.9 * (whole->score - whole->bonus);
}

/* Whether a multiple or a part of the chosen length casts doubt on it. */
static bool is_rival(const struct candidate *other, const struct candidate *chosen)
{
    bool cuts_words =
        other->lrecl < chosen->lrecl && other->run_on >= 4 && 3 * other->run_on > other->full;
    if (other == chosen || chosen->bonus == BONUS_HINT || cuts_words) {
        return false;
    }
    /* Cards are so common that only a table, or half cards with hardly a blank one, can vie. */
    if (chosen->bonus == BONUS_CARD && other->bonus == 0 && chosen->records >= CARDS_MIN &&
        (other->lrecl > chosen->lrecl ? !is_table(other)
                                      : 8 * other->blank_records > other->records)) {
        return false;
    }
    return has_better_columns(other, chosen) ||
           (chosen->lrecl % other->lrecl == 0 && may_join_lines(chosen, other));
}

/*
 * Whether `whole` is a cycle of cards, or of records of the length that was given. A full one and
 * the next look like one longer line, but for the clean break between them.
 */
static bool is_cycle_of(const struct candidate *whole, const struct candidate *part)
{
    if (part->bonus < BONUS_CARD || part->bonus <= whole->bonus ||
        10 * part->blank_records > part->records) {
        return false;
    }
    bool padded = whole->lrecl % part->lrecl == 0 && part->records >= CARDS_MIN &&
                  !is_table(whole) && 4 * part->line_starts > 3 * part->records &&
                  part->as_lines > 0.7 * whole->as_lines;
    bool filled = 8 * part->full > part->records && part->line_starts > 0 &&
                  part->field_starts <= part->full &&
                  10 * (part->full + part->line_starts) >= 9 * part->records &&
                  (part->bonus == BONUS_HINT || 10 * part->run_on <= part->full);
    return padded || filled;
}

size_t candidate_choose(const struct candidate *list, size_t count)
{
    const struct candidate *best = list;
    for (const struct candidate *each = list; each < list + count; each++) {
        best = each->score > best->score ? each : best;
    }
    if (count == 0 || best->score < SCORE_MIN) {
        return 0;
    }
    for (const struct candidate *each = list; each < best; each++) {
        if (is_cycle_of(best, each)) {
            return each->lrecl;
        }
    }
    const struct candidate *unit = unit_of(list, best);
    const struct candidate *chosen = record_of(unit, list + count);
    if (chosen->lrecl < LINE_MIN && chosen->as_fields < 0 && chosen->bonus == 0) {
        return 0;
    }
    for (const struct candidate *each = list; each < list + count; each++) {
        if ((each->lrecl % unit->lrecl != 0 && each->score > best->score - LEAD_MIN) ||
            is_rival(each, chosen)) {
            return 0;
        }
    }
    return chosen->lrecl;
}
