#include "xlat/table/pairs.h"

#include "xlat/table/scan.h"

#include <errno.h>
#include <stdbool.h>

static bool is_line_end(const char *text)
{
    return *text == '\0' || *text == '#';
}

static int read_code(const char **text, uint32_t *code, struct problem *problem)
{
    const char *at = *text;
    if (at[0] != '0' || (at[1] != 'x' && at[1] != 'X')) {
        return scan_expected(at, "a code that starts with 0x, such as 0xc1", problem);
    }
    at += 2;
    if (scan_digit(*at) < 0) {
        return scan_expected(at, "a hexadecimal digit after 0x", problem);
    }
    for (*code = 0; scan_digit(*at) >= 0; at++) {
        if (*code > UINT32_MAX >> 4) {
            return problem_set(problem, EINVAL, "a code has more than four bytes");
        }
        *code = *code << 4 | (uint32_t)scan_digit(*at);
    }
    *text = scan_blanks(at);
    if (*text == at && *at != '-' && !is_line_end(at)) {
        return scan_expected(at, "a hexadecimal digit or a space", problem);
    }
    return 0;
}

static int read_range(const char **text, struct code_range *range, struct problem *problem)
{
    *range = (struct code_range){0};
    int result = read_code(text, &range->first, problem);
    range->last = range->first;
    if (result == 0 && **text == '-') {
        *text = scan_blanks(*text + 1);
        result = read_code(text, &range->last, problem);
    }
    if (result == 0 && range->first > range->last) {
        return problem_set(problem, EINVAL,
                           "the range 0x%02x-0x%02x runs backwards; put the lower code first",
                           range->first, range->last);
    }
    return result;
}

static int read_pair(const char *text, struct code_pair *pair, struct problem *problem)
{
    int result = read_range(&text, &pair->from, problem);
    if (result == 0) {
        result = read_range(&text, &pair->to, problem);
    }
    if (result == 0 && !is_line_end(text)) {
        return scan_expected(text, "only a # comment after the two codes", problem);
    }
    return result;
}

int pairs_next(struct textfile *file, const char *name, struct code_pair *pair,
               struct problem *problem)
{
    for (const char *line; (line = textfile_next_line(file));) {
        line = scan_blanks(line);
        if (is_line_end(line)) {
            continue;
        }
        if (read_pair(line, pair, problem) < 0) {
            problem_prefix(problem, "%s:%zu", name, file->line);
            return -EINVAL;
        }
        return 1;
    }
    return 0;
}
