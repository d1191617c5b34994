/*
 * Short ranges are aligned exactly, by dynamic programming. A longer one is first split at lines
 * from the longest common subsequence of its rare lines, as in a patience diff.
 */
#include "xlat/view/line_diff.h"

#include "xlat/base/buffer.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>

enum {
    EXACT_MAX = 256, /* lines on each side */
    PART_MIN = 64,   /* new lines between two splits */
    RARE_MAX = 8,    /* times in the old range */
    DEPTH_MAX = 32,
    LIKENESS_MAX = 64,
};

/* One equal pair outweighs all changed ones, and one of those all likeness. */
#define SCORE_EQUAL (UINT32_C(1) << 23)
#define SCORE_CHANGED (UINT32_C(1) << 14)

enum move {
    MOVE_PAIR,
    MOVE_DELETE,
    MOVE_INSERT,
};

struct diff {
    const struct diff_line *old;
    const struct diff_line *now;
    uint32_t *partners;
    uint8_t moves[EXACT_MAX][EXACT_MAX];
};

struct range {
    size_t old, old_end;
    size_t now, now_end;
};

/* A pair of equal lines, at the end of a chain of them. */
struct link {
    uint32_t old;
    uint32_t now;
    uint32_t before; /* the index of a link; nothing for the first of a chain */
};

struct occurrence {
    uint64_t hash;
    uint32_t line;
};

struct diff_line diff_line_of(const uint8_t *data, size_t size)
{
    struct diff_line line = {0xCBF29CE484222325U, {0}};
    uint16_t pair = 0;
    for (size_t i = 0; i < size; i++) {
        line.hash = (line.hash ^ data[i]) * 0x100000001B3U;
        pair = (uint16_t)(pair << 8 | data[i]);
        uint32_t bit = pair * UINT32_C(0x9E3779B1) >> 25;
        line.pairs[bit / 64] |= UINT64_C(1) << bit % 64;
    }
    return line;
}

static uint32_t count_bits(uint64_t low, uint64_t high)
{
    return (uint32_t)(__builtin_popcountll(low) + __builtin_popcountll(high));
}

static uint32_t score_of(const struct diff_line *a, const struct diff_line *b, bool by_likeness)
{
    if (a->hash == b->hash || !by_likeness) {
        return a->hash == b->hash ? SCORE_EQUAL : SCORE_CHANGED;
    }
    uint32_t both = count_bits(a->pairs[0] & b->pairs[0], a->pairs[1] & b->pairs[1]);
    uint32_t either = count_bits(a->pairs[0] | b->pairs[0], a->pairs[1] | b->pairs[1]);
    return SCORE_CHANGED + (3 * both > either ? (LIKENESS_MAX - 1) * both / either : 0);
}

/* Aligns the start of a range, and takes its first `count` new lines from it. */
static void align_exactly(struct diff *diff, struct range *range, size_t count, bool by_likeness)
{
    size_t old_count = size_min(range->old_end - range->old, EXACT_MAX);
    size_t now_count = size_min(range->now_end - range->now, EXACT_MAX);
    uint32_t best[EXACT_MAX + 1] = {0}; /* for the rest from each old line on */
    for (size_t i = now_count; i-- > 0;) {
        uint32_t diagonal = 0;
        for (size_t j = old_count; j-- > 0;) {
            uint32_t paired = diagonal + score_of(&diff->old[range->old + j],
                                                  &diff->now[range->now + i], by_likeness);
            uint32_t skipped = best[j + 1] >= best[j] ? best[j + 1] : best[j];
            diff->moves[i][j] = paired >= skipped        ? MOVE_PAIR
                                : best[j + 1] >= best[j] ? MOVE_DELETE
                                                         : MOVE_INSERT;
            diagonal = best[j];
            best[j] = paired >= skipped ? paired : skipped;
        }
    }
    size_t j = 0;
    for (size_t i = 0; i < count;) {
        enum move move = j < old_count ? diff->moves[i][j] : MOVE_INSERT;
        diff->partners[range->now + i] =
            move == MOVE_PAIR ? (uint32_t)(range->old + j) : DIFF_UNPAIRED;
        i += move != MOVE_DELETE;
        j += move != MOVE_INSERT;
    }
    range->old += j;
    range->now += count;
}

static int compare_occurrences(const void *left, const void *right)
{
    const struct occurrence *a = left;
    const struct occurrence *b = right;
    return a->hash != b->hash ? (a->hash < b->hash ? -1 : 1) : (a->line < b->line ? -1 : 1);
}

/* The index of the first occurrence whose hash is not less. */
static size_t find_hash(const struct occurrence *sorted, size_t count, uint64_t hash)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (sorted[middle].hash < hash) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

/* Hunt and Szymanski's search: for each length, the chain that ends at the earliest old line. */
struct chains {
    struct link *links;
    uint32_t link_count;
    uint32_t *ends;
    size_t length;
};

static void extend_chains(struct chains *chains, uint32_t old, uint32_t now)
{
    size_t low = 0;
    for (size_t high = chains->length; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (chains->links[chains->ends[middle]].old < old) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    if (low == chains->length || chains->links[chains->ends[low]].old > old) {
        chains->links[chains->link_count] =
            (struct link){old, now, low ? chains->ends[low - 1] : 0};
        chains->ends[low] = chains->link_count++;
        chains->length += low == chains->length;
    }
}

/* Finds the chains of a range. Returns 1 if it has equal lines at all, 0 if not, or -ENOMEM. */
static int find_chains(const struct diff *diff, const struct range *range, struct chains *chains)
{
    size_t old_count = range->old_end - range->old;
    size_t now_count = range->now_end - range->now;
    struct occurrence *sorted = malloc(old_count * sizeof *sorted);
    chains->links = malloc(now_count * RARE_MAX * sizeof *chains->links);
    chains->ends = malloc(now_count * sizeof *chains->ends);
    if (!sorted || !chains->links || !chains->ends) {
        free(sorted);
        return -ENOMEM;
    }
    for (size_t i = 0; i < old_count; i++) {
        sorted[i] = (struct occurrence){diff->old[range->old + i].hash, (uint32_t)(range->old + i)};
    }
    qsort(sorted, old_count, sizeof *sorted, compare_occurrences);
    bool any_equal = false;
    for (size_t now = range->now; now < range->now_end; now++) {
        uint64_t hash = diff->now[now].hash;
        size_t first = find_hash(sorted, old_count, hash);
        size_t end = first;
        while (end < old_count && end - first <= RARE_MAX && sorted[end].hash == hash) {
            end++;
        }
        any_equal |= end > first;
        for (bool rare = end - first <= RARE_MAX; rare && end > first;) {
            extend_chains(chains, sorted[--end].line, (uint32_t)now);
        }
    }
    free(sorted);
    return any_equal;
}

static bool has_both_sides(const struct range *range)
{
    return range->old < range->old_end && range->now < range->now_end;
}

static bool is_short(const struct range *range)
{
    return range->old_end - range->old <= EXACT_MAX && range->now_end - range->now <= EXACT_MAX;
}

/* Pairs the leading lines, or only those that are equal. */
static void pair_leading(struct diff *diff, struct range *range, bool only_equal)
{
    while (has_both_sides(range) &&
           (!only_equal || diff->old[range->old].hash == diff->now[range->now].hash)) {
        diff->partners[range->now++] = (uint32_t)range->old++;
    }
}

static int align(struct diff *diff, struct range range, unsigned depth);

/* Splits a range along its longest chain, from the end. */
static int align_parts(struct diff *diff, struct range range, const struct chains *chains,
                       unsigned depth)
{
    const struct link *link = &chains->links[chains->ends[chains->length - 1]];
    int result = 0;
    for (size_t left = chains->length; result == 0 && left > 0; left--) {
        if (range.now_end - link->now >= PART_MIN || left == 1) {
            result = align(diff, (struct range){link->old, range.old_end, link->now, range.now_end},
                           depth);
            range.old_end = link->old;
            range.now_end = link->now;
        }
        link = &chains->links[link->before];
    }
    return result < 0 ? result : align(diff, range, depth);
}

static int align(struct diff *diff, struct range range, unsigned depth)
{
    pair_leading(diff, &range, true);
    while (has_both_sides(&range) &&
           diff->old[range.old_end - 1].hash == diff->now[range.now_end - 1].hash) {
        diff->partners[--range.now_end] = (uint32_t)--range.old_end;
    }
    if (has_both_sides(&range) && !is_short(&range) && depth < DEPTH_MAX) {
        struct chains chains = {0};
        int any_equal = find_chains(diff, &range, &chains);
        int result = chains.length > 0 ? align_parts(diff, range, &chains, depth + 1) : any_equal;
        free(chains.links);
        free(chains.ends);
        if (result < 0 || chains.length > 0) {
            return result;
        }
        pair_leading(diff, &range, any_equal);
    }
    /* With nothing but common lines to go by, the second half of each part is only a guide. */
    while (has_both_sides(&range)) {
        size_t count = range.now_end - range.now;
        align_exactly(diff, &range, count <= EXACT_MAX ? count : EXACT_MAX / 2, false);
        pair_leading(diff, &range, true);
    }
    return 0;
}

/* Where more lines replace fewer, or the reverse, pairs those that are most alike. */
static void pair_by_likeness(struct diff *diff, size_t old_count, size_t now_count)
{
    struct range changed = {0};
    for (size_t now = 0; now <= now_count; now++) {
        size_t old = now < now_count ? diff->partners[now] : old_count;
        if (now < now_count &&
            (old == DIFF_UNPAIRED || diff->old[old].hash != diff->now[now].hash)) {
            continue;
        }
        changed.old_end = old;
        changed.now_end = now;
        if (is_short(&changed) && old - changed.old != now - changed.now) {
            align_exactly(diff, &changed, now - changed.now, true);
        }
        changed = (struct range){.old = old + 1, .now = now + 1};
    }
}

int line_diff(struct diff_side old, struct diff_side now, uint32_t *partners)
{
    struct diff *diff = calloc(1, sizeof *diff);
    if (!diff) {
        return -ENOMEM;
    }
    diff->old = old.lines;
    diff->now = now.lines;
    diff->partners = partners;
    for (size_t i = 0; i < now.count; i++) {
        partners[i] = DIFF_UNPAIRED;
    }
    int result = align(diff, (struct range){0, old.count, 0, now.count}, 0);
    if (result == 0) {
        pair_by_likeness(diff, old.count, now.count);
    }
    free(diff);
    return result;
}
