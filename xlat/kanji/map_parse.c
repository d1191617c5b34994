/* UDC and EBCDIC-ISO tables: lines of two codes, or of two ranges. */
#include "xlat/base/cleanup.h"
#include "xlat/kanji/map.h"
#include "xlat/table/pairs.h"

#include <sys/param.h>
#include <unicode/uchar.h>

/* A range as a run of cells. Without a grid, codes simply count up. */
struct span {
    const struct kanji_grid *grid;
    int32_t first;
    int32_t count;
};

struct parser {
    struct kanji_map *map;
    const struct kanji_profile *profile;
    enum kanji_mode mode;
    const char *name;
    int32_t line;
    struct sparse from_lines; /* the line that has each code in its first column */
    struct sparse to_lines;   /* likewise for ranges in a UDC table's second column */
};

static int32_t span_code(struct span span, int32_t index)
{
    return span.grid ? (int32_t)kanji_grid_code(span.grid, span.first + index) : span.first + index;
}

/* 0 unless it lies in a grid. */
static int32_t span_rows(struct span span)
{
    if (!span.grid) {
        return 0;
    }
    int32_t row_size = kanji_grid_row_size(span.grid);
    return (span.first + span.count - 1) / row_size - span.first / row_size + 1;
}

/* This and the next two give a count of 0 if the range is not valid. */
static struct span span_in_grid(const struct kanji_grid *grid, struct code_range range)
{
    int32_t first = kanji_grid_cell(grid, range.first);
    int32_t last = kanji_grid_cell(grid, range.last);
    return (struct span){grid, first, first < 0 || last < 0 ? 0 : last - first + 1};
}

static struct span span_between(uint32_t lowest, uint32_t highest, struct code_range range)
{
    if (range.first < lowest || range.last > highest) {
        return (struct span){0};
    }
    return (struct span){NULL, (int32_t)range.first, (int32_t)(range.last - range.first + 1)};
}

static struct span span_of(const struct parser *parser, bool host, struct code_range range)
{
    const struct kanji_charset *charset = parser->profile->charset;
    if (parser->mode == KANJI_MODE_EBCDIC) {
        return span_between(0, UINT8_MAX, range);
    }
    if (host) {
        return span_in_grid(&parser->profile->system->cells, range);
    }
    if (charset->encoding == KANJI_ENCODING_UTF8) {
        return range.first < 0xD800 ? span_between(0xA0, 0xD7FF, range)
                                    : span_between(0xE000, UCHAR_MAX_VALUE, range);
    }
    struct span span = {0};
    for (size_t i = 0; charset->grids[i] && span.count == 0; i++) {
        span = span_in_grid(charset->grids[i], range);
    }
    return span;
}

static int refuse_range(const struct parser *parser, struct code_pair pair, bool first_column,
                        struct problem *problem)
{
    const struct kanji_profile *profile = parser->profile;
    struct code_range range = first_column ? pair.from : pair.to;
    if (parser->mode == KANJI_MODE_EBCDIC) {
        return problem_set(problem, EINVAL,
                           "0x%x is more than one byte; such codes belong in the UDC table",
                           range.last);
    }
    const char *from = kanji_profile_from(profile);
    const char *to = kanji_profile_to(profile);
    const char *side = first_column ? from : to;
    if (range.first == range.last) {
        return problem_set(problem, EINVAL,
                           "0x%x is no multibyte code of %s; the first column is %s and the "
                           "second %s",
                           range.first, side, from, to);
    }
    return problem_set(problem, EINVAL,
                       "0x%x-0x%x does not start and end on codes of one area of %s; the first "
                       "column is %s and the second %s",
                       range.first, range.last, side, from, to);
}

static int check_counts(const struct parser *parser, struct span from, struct span to,
                        struct problem *problem)
{
    if (from.count == to.count) {
        return 0;
    }
    /* Vendors' own tables pair whole rows, although the two sides' rows differ in length. */
    if (span_rows(from) == 0 || span_rows(from) != span_rows(to) ||
        MIN(from.count, to.count) == 1) {
        return problem_set(problem, EINVAL,
                           "the ranges are unequal: the first has %d codes and the second %d; "
                           "make them equally long",
                           from.count, to.count);
    }
    int32_t paired = MIN(from.count, to.count);
    kanji_profile_warn(parser->profile,
                       "%s:%d: the ranges have %d and %d codes; only those up to 0x%x and 0x%x "
                       "are paired",
                       parser->name, parser->line, from.count, to.count,
                       (unsigned)span_code(from, paired - 1), (unsigned)span_code(to, paired - 1));
    return 0;
}

static int claim(struct sparse *lines, struct span span, int32_t line, struct problem *problem)
{
    int result = 0;
    for (int32_t i = 0; result == 0 && i < span.count; i++) {
        int32_t code = span_code(span, i);
        int32_t earlier = sparse_get(lines, code);
        if (earlier != KANJI_NONE) {
            return problem_set(problem, EINVAL,
                               "this overlaps line %d, which also has 0x%02x; give each code once",
                               earlier, (unsigned)code);
        }
        result = sparse_set(lines, code, line);
    }
    return result;
}

static int pair_spans(const struct parser *parser, struct span host, struct span open)
{
    int result = 0;
    for (int32_t i = 0; result == 0 && i < MIN(host.count, open.count); i++) {
        int32_t code = span_code(open, i);
        if (parser->mode == KANJI_MODE_EBCDIC) {
            code = kanji_charset_from_iso(parser->profile->charset, code);
        }
        result = kanji_map_pair(parser->map, span_code(host, i), code);
    }
    return result;
}

static int add_line(struct parser *parser, struct code_pair pair, struct problem *problem)
{
    bool from_host = parser->profile->direction == KANJI_FROM_HOST;
    struct span from = span_of(parser, from_host, pair.from);
    struct span to = span_of(parser, !from_host, pair.to);
    if (from.count == 0 || to.count == 0) {
        return refuse_range(parser, pair, from.count == 0, problem);
    }
    int result = claim(&parser->from_lines, from, parser->line, problem);
    /* Lower case may share upper case's bytes, and single codes may share a stand-in. */
    if (result == 0 && parser->mode == KANJI_MODE_KANJI && to.count > 1) {
        result = claim(&parser->to_lines, to, parser->line, problem);
    }
    if (result == 0) {
        result = check_counts(parser, from, to, problem);
    }
    return result < 0 ? result : pair_spans(parser, from_host ? from : to, from_host ? to : from);
}

static int add_lines(struct parser *parser, struct textfile *file, struct problem *problem)
{
    struct code_pair pair;
    int result = 0;
    while ((result = pairs_next(file, parser->name, &pair, problem)) > 0) {
        parser->line = (int32_t)file->line;
        result = add_line(parser, pair, problem);
        if (result < 0) {
            problem_prefix(problem, "%s:%d", parser->name, parser->line);
            return result;
        }
    }
    if (result == 0 && parser->line == 0 && parser->mode == KANJI_MODE_EBCDIC) {
        return problem_set(problem, EINVAL,
                           "%s: the table has no codes; check that it is the right file",
                           parser->name);
    }
    return result;
}

int kanji_map_parse(struct kanji_map *map, const struct kanji_profile *profile,
                    enum kanji_mode mode, struct textfile *file, const char *name,
                    struct problem *problem)
{
    AUTO_FREE struct parser *parser = calloc(1, sizeof *parser);
    if (!parser) {
        return problem_system(problem, ENOMEM, "%s", name);
    }
    parser->map = map;
    parser->profile = profile;
    parser->mode = mode;
    parser->name = name;
    int result = add_lines(parser, file, problem);
    sparse_finish(&parser->from_lines);
    sparse_finish(&parser->to_lines);
    return result;
}
