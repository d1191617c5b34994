/*
 * Each length that divides the file is scored by the bits that it would save in describing where
 * the gaps and the numbers are. It can help in two ways: a line's padding ends at the edge of a
 * record, or an indent after it; and fields stand under those of the record above.
 */
#include "xlat/detect/period.h"

#include "xlat/base/cleanup.h"
#include "xlat/detect/candidate.h"
#include "xlat/detect/tally.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

enum {
    LRECL_MIN = 8,
    INDENT_MAX = 32,
    FIRST_CAPITAL = 0xC1,
    SEQUENCE_DIGITS = 5, /* of eight columns, which may start with a name */
    CANDIDATES_MAX = 128,
};

/* In bits. */
enum {
    GAIN_NUMBER = 2, /* a number starts or ends under another */
    COST_ALIGNED = 3,
    COST_BLANK_RECORD = 2,
    COST_CUT_WORD = 4,
};

enum edge_kind {
    EDGE_NONE,
    EDGE_GAP, /* two or more spaces end */
    EDGE_NUMBER_START,
    EDGE_NUMBER_END,
};

struct edge {
    uint32_t at;
    uint32_t gap; /* the spaces before it, for EDGE_GAP */
    float bits;   /* what their count costs to describe without records */
};

struct text {
    const uint8_t *data;
    size_t size;
    size_t hinted;
    uint8_t *kinds; /* an enum edge_kind for each offset, up to and with `size` */
    struct edge *edges;
    size_t count;
};

static void find_edges(struct text *text, bool whole)
{
    uint32_t gap = 0;
    bool in_number = false;
    for (uint32_t at = 0; at < text->size + whole; at++) {
        enum byte_class found = at < text->size ? byte_classes[text->data[at]] : CLASS_STRAY;
        bool digit = found == CLASS_DIGIT;
        if (found != CLASS_SPACE && gap >= 2 && gap < at) {
            text->kinds[at] = EDGE_GAP;
            text->edges[text->count++] = (struct edge){at, gap, 2 + log2f((float)gap)};
        } else if (digit != in_number) {
            text->kinds[at] = digit ? EDGE_NUMBER_START : EDGE_NUMBER_END;
            text->edges[text->count++] = (struct edge){.at = at};
        }
        gap = found == CLASS_SPACE ? gap + 1 : 0;
        in_number = digit;
    }
}

static int bonus_of(const struct text *text, size_t lrecl)
{
    static const uint16_t usual[] = {72, 81, 120, 121, 128, 132, 133, 137, 255, 256, 512, 1024};
    for (size_t i = 0; i < COUNT_OF(usual) && lrecl != text->hinted; i++) {
        if (usual[i] == lrecl) {
            return BONUS_USUAL;
        }
    }
    return lrecl == text->hinted ? BONUS_HINT : lrecl == CARD_LRECL ? BONUS_CARD : 0;
}

static double indent_cost(size_t indent, size_t previous)
{
    if (indent == previous) {
        return indent == 0 ? 0.5 : 1.5;
    }
    return indent == 0 ? 1.5 : 2 + log2((double)indent) + (double)indent / 16;
}

static void weigh_edge(const struct text *text, const struct edge *edge, struct candidate *found)
{
    uint32_t lrecl = (uint32_t)found->lrecl;
    bool has_above = edge->at > lrecl;
    bool aligned = has_above && text->kinds[edge->at - lrecl] == text->kinds[edge->at];
    double gain = aligned ? GAIN_NUMBER : -0.5;
    if (edge->gap > 0) {
        gain = aligned ? edge->bits - COST_ALIGNED : -MIN(edge->gap / 8.0, 6);
    }
    found->as_fields += has_above ? gain : 0;
    found->compared += has_above;
    found->aligned += aligned;
    uint32_t column = edge->at % lrecl;
    if (edge->gap == 0 || edge->gap < column) {
        found->field_starts += edge->gap > 4;
        found->as_lines += edge->gap > 0 ? gain : 0;
        return;
    }
    uint32_t blank_records = (edge->gap - column) / lrecl;
    double cost = indent_cost(column, found->indent);
    found->as_lines +=
        edge->bits - (aligned ? MIN(cost, COST_ALIGNED) : cost) - COST_BLANK_RECORD * blank_records;
    found->line_starts += column < INDENT_MAX;
    found->field_starts += column >= INDENT_MAX;
    found->blank_records += blank_records;
    found->indent = column;
}

/* Whether the text that fills a record goes on at `at`, where the next would start. */
static bool runs_on(const struct text *text, size_t at)
{
    uint8_t last = text->data[at - 1];
    uint8_t next = text->data[at];
    if (next == EBCDIC_SPACE) {
        return at + 1 < text->size && text->data[at + 1] != EBCDIC_SPACE;
    }
    enum byte_class kind = byte_classes[next];
    return last == next || (kind == byte_classes[last] && kind == CLASS_DIGIT) ||
           (kind == byte_classes[last] && kind == CLASS_LETTER && next < FIRST_CAPITAL);
}

static struct candidate judge(const struct text *text, size_t lrecl)
{
    struct candidate found = {lrecl, text->size / lrecl, .bonus = bonus_of(text, lrecl)};
    for (const struct edge *edge = text->edges; edge < text->edges + text->count; edge++) {
        weigh_edge(text, edge, &found);
    }
    size_t ends = 0;
    for (size_t at = lrecl; at < text->size; at += lrecl) {
        bool is_full = text->data[at - 1] != EBCDIC_SPACE;
        ends++;
        found.full += is_full;
        found.run_on += is_full && runs_on(text, at);
        found.as_lines -= is_full && text->data[at] != EBCDIC_SPACE ? COST_CUT_WORD : 0;
    }
    found.score = found.bonus + fmax(found.as_lines, found.as_fields);
    found.lines = lrecl >= LINE_MIN && 8 * found.full <= ends && found.as_lines > 0 &&
                  found.line_starts > 3 * found.field_starts &&
                  4 * found.blank_records < 5 * found.line_starts;
    return found;
}

static bool is_number(const uint8_t *data, size_t size)
{
    while (size > 0 && byte_classes[data[size - 1]] == CLASS_DIGIT) {
        size--;
    }
    return size == 0;
}

/* Whether these are cards with rising sequence numbers in their last columns. */
static bool are_numbered_cards(const uint8_t *data, size_t size)
{
    /* Of one or two, it takes all eight columns, with a gap before them. */
    bool few = size < 3 * CARD_LRECL;
    bool halves = true;
    for (size_t end = CARD_LRECL; end <= size; end += CARD_LRECL) {
        const uint8_t *number = data + end - SEQUENCE_DIGITS;
        if (!is_number(number, SEQUENCE_DIGITS) ||
            (few && !(is_number(data + end - 8, 8) && !memcmp(data + end - 10, "\x40\x40", 2))) ||
            (end > CARD_LRECL && memcmp(number - CARD_LRECL, number, SEQUENCE_DIGITS) >= 0)) {
            return false;
        }
        halves &= is_number(number - CARD_LRECL / 2, SEQUENCE_DIGITS);
    }
    return !halves;
}

int period_find(const uint8_t *head, size_t size, uint64_t file_size,
                const struct detect_hint *hint, size_t *lrecl)
{
    size_t hinted = hint && hint->lrecl && file_size % hint->lrecl == 0 ? hint->lrecl : 0;
    if (hinted && hint->certain) {
        *lrecl = hinted;
        return 0;
    }
    if (!hinted && file_size % CARD_LRECL == 0 && are_numbered_cards(head, size)) {
        *lrecl = CARD_LRECL;
        return 0;
    }
    struct edge *edges = reallocarray(NULL, size + 1, sizeof *edges + 1);
    if (!edges) {
        return -ENOMEM;
    }
    struct text text = {head,  size, hinted, memset(edges + size + 1, EDGE_NONE, size + 1),
                        edges, 0};
    find_edges(&text, size == file_size);
    struct candidate list[CANDIDATES_MAX];
    size_t count = 0;
    for (size_t each = LRECL_MIN; each <= MIN(UNSPANNED_LRECL_MAX, size) && count < CANDIDATES_MAX;
         each++) {
        /* A file of one record is believed only if that has a usual length. */
        if (file_size % each == 0 && (each < file_size || bonus_of(&text, each) > 0)) {
            list[count++] = judge(&text, each);
        }
    }
    free(edges);
    *lrecl = candidate_choose(list, count);
    return 0;
}
