/*
 * Short ranges are aligned exactly, by dynamic programming. A longer one is first split at a line
 * from the longest common subsequence of its rare lines, as in a patience diff.
 */
#include "xlat/view/line_diff.h"

#include "xlat/base/buffer.h"
#include "xlat/base/cleanup.h"

#include <errno.h>
#include <stdbool.h>

enum {
    EXACT_MAX = 256, /* lines on each side */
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

static uint32_t score_of(const struct diff_line *a, const struct diff_line *b)
{
    if (a->hash == b->hash) {
        return SCORE_EQUAL;
    }
    uint32_t both = count_bits(a->pairs[0] & b->pairs[0], a->pairs[1] & b->pairs[1]);
    uint32_t either = count_bits(a->pairs[0] | b->pairs[0], a->pairs[1] | b->pairs[1]);
    return SCORE_CHANGED + (3 * both > either ? (LIKENESS_MAX - 1) * both / either : 0);
}

/* Aligns the start of a range, and takes its first `count` new lines from it. */
static void align_exactly(struct diff *diff, struct range *range, size_t count)
{
    size_t old_count = size_min(range->old_end - range->old, EXACT_MAX);
    size_t now_count = size_min(range->now_end - range->now, EXACT_MAX);
    uint32_t best[EXACT_MAX + 1] = {0}; /* for the rest from each old line on */
    for (size_t i = now_count; i-- > 0;) {
        uint32_t diagonal = 0;
        for (size_t j = old_count; j-- > 0;) {
            uint32_t paired =
                diagonal + score_of(&diff->old[range->old + j], &diff->now[range->now + i]);
            uint32_t skipped = best[j + 1] >= best[j] ? best[j + 1] : best[j];
            diff->moves[i][j] = paired >= skipped        ? MOVE_PAIR
                                : best[j + 1] >= best[j] ? MOVE_DELETE
                                                         : MOVE_INSERT;
            diagonal = best[j];
            best[j] = paired >= skipped ? paired : skipped;
        }
    }
    size_t j = 0;
    for (size_t i = 0; i < count && j < old_count;) {
        enum move move = diff->moves[i][j];
        if (move == MOVE_PAIR) {
            diff->partners[range->now + i] = (uint32_t)(range->old + j);
        }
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

/* Returns 1 with a pair to split at, 0 if there is none, or -ENOMEM. */
static int find_split(const struct diff *diff, const struct range *range, struct link *split,
                      bool *any_equal)
{
    size_t old_count = range->old_end - range->old;
    size_t now_count = range->now_end - range->now;
    AUTO_FREE struct occurrence *sorted = malloc(old_count * sizeof *sorted);
    AUTO_FREE struct link *links = malloc(now_count * RARE_MAX * sizeof *links);
    AUTO_FREE uint32_t *ends = malloc(now_count * sizeof *ends);
    if (!sorted || !links || !ends) {
        return -ENOMEM;
    }
    for (size_t i = 0; i < old_count; i++) {
        sorted[i] = (struct occurrence){diff->old[range->old + i].hash, (uint32_t)(range->old + i)};
    }
    qsort(sorted, old_count, sizeof *sorted, compare_occurrences);
    struct chains chains = {.links = links, .ends = ends};
    for (size_t now = range->now; now < range->now_end; now++) {
        uint64_t hash = diff->now[now].hash;
        size_t first = find_hash(sorted, old_count, hash);
        size_t end = first;
        while (end < old_count && end - first <= RARE_MAX && sorted[end].hash == hash) {
            end++;
        }
        *any_equal |= end > first;
        for (bool rare = end - first <= RARE_MAX; rare && end > first;) {
            extend_chains(&chains, sorted[--end].line, (uint32_t)now);
        }
    }
    if (chains.length == 0) {
        return 0;
    }
    *split = links[ends[chains.length - 1]];
    for (size_t i = chains.length / 2; i > 0; i--) {
        *split = links[split->before];
    }
    return 1;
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

static int align(struct diff *diff, struct range range, unsigned depth)
{
    pair_leading(diff, &range, true);
    while (has_both_sides(&range) &&
           diff->old[range.old_end - 1].hash == diff->now[range.now_end - 1].hash) {
        diff->partners[--range.now_end] = (uint32_t)--range.old_end;
    }
    if (has_both_sides(&range) && !is_short(&range) && depth < DEPTH_MAX) {
        struct link split;
        bool any_equal = false;
        int found = find_split(diff, &range, &split, &any_equal);
        if (found > 0) {
            found =
                align(diff, (struct range){range.old, split.old, range.now, split.now}, depth + 1);
            range.old = split.old;
            range.now = split.now;
            return found < 0 ? found : align(diff, range, depth + 1);
        }
        if (found < 0) {
            return found;
        }
        pair_leading(diff, &range, any_equal);
    }
    /* With nothing but common lines to go by, the second half of each part is only a guide. */
    while (has_both_sides(&range)) {
        size_t count = range.now_end - range.now;
        align_exactly(diff, &range, count <= EXACT_MAX ? count : EXACT_MAX / 2);
        pair_leading(diff, &range, true);
    }
    return 0;
}

int line_diff(struct diff_side old, struct diff_side now, uint32_t *partners)
{
    AUTO_FREE struct diff *diff = malloc(sizeof *diff);
    if (!diff) {
        return -ENOMEM;
    }
    diff->old = old.lines;
    diff->now = now.lines;
    diff->partners = partners;
    for (size_t i = 0; i < now.count; i++) {
        partners[i] = DIFF_UNPAIRED;
    }
    return align(diff, (struct range){0, old.count, 0, now.count}, 0);
}
