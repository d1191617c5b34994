#include "xlat/record/sequence.h"

#include <string.h>
#include <time.h>

enum {
    IBMI_DIGITS = 6,
    IBMI_STEP = 100,   /* 0001.00, 0002.00 */
    ISPF_STEP = 10000, /* 000100, 000200, and two digits of modification level */
    ISPF_LEVELS = 100,
    DIGITS_MIN = 3,      /* fewer are more likely the end of a word */
    SPARE_STEPS = 1000,  /* a step is made smaller when no more would be left for later lines */
    UNKNOWN_FACTOR = 16, /* how much longer a text is taken to be than its known part */
};

/* Lines in a row that need numbers. */
struct run {
    size_t end;
    uint64_t count;
    uint64_t bound; /* the number that follows them; 0 if none limits them */
};

void sequence_init(struct sequence *sequence, enum seq seq, uint8_t zero, uint8_t blank)
{
    bool ibmi = seq == SEQ_IBMI;
    *sequence = (struct sequence){.width = ibmi ? IBMI_DIGITS : SEQ_HIDE_WIDTH,
                                  .zero = zero,
                                  .blank = blank,
                                  .default_step = ibmi ? IBMI_STEP : ISPF_STEP,
                                  .last_old = -1};
    time_t now = time(NULL);
    struct tm local;
    if (ibmi && localtime_r(&now, &local)) {
        const int parts[] = {local.tm_year % 100, local.tm_mon + 1, local.tm_mday};
        for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
            sequence->today[sequence->date_size++] = (uint8_t)(zero + parts[i] / 10);
            sequence->today[sequence->date_size++] = (uint8_t)(zero + parts[i] % 10);
        }
    }
}

static struct sequence_number parse(const struct sequence *sequence, const uint8_t *field)
{
    struct sequence_number number = {0};
    size_t at = sequence->width;
    for (uint64_t weight = 1; at > 0 && (uint8_t)(field[at - 1] - sequence->zero) < 10;
         weight *= 10) {
        number.value += weight * (uint8_t)(field[--at] - sequence->zero);
    }
    number.digits = sequence->width - at < DIGITS_MIN ? 0 : sequence->width - at;
    memcpy(number.prefix, field, at);
    return number;
}

static void print(const struct sequence *sequence, struct sequence_number number, uint8_t *field)
{
    size_t start = sequence->width - number.digits;
    memcpy(field, number.prefix, start);
    for (size_t at = sequence->width; at > start; number.value /= 10) {
        field[--at] = (uint8_t)(sequence->zero + number.value % 10);
    }
}

static bool same_series(const struct sequence_number *a, const struct sequence_number *b)
{
    return a->digits == b->digits && memcmp(a->prefix, b->prefix, sizeof a->prefix) == 0;
}

/* Boyer and Moore's vote, which needs no memory of the losers. */
static void vote(struct sequence *sequence, uint64_t from, uint64_t to)
{
    bool has_levels = to - from > 9 * ISPF_LEVELS;
    uint64_t step = has_levels ? (to / ISPF_LEVELS - from / ISPF_LEVELS) * ISPF_LEVELS : to - from;
    if (sequence->step_votes == 0) {
        sequence->step = step;
    }
    sequence->step_votes += step == sequence->step ? 1 : SIZE_MAX;
}

void sequence_observe(struct sequence *sequence, const uint8_t *field, bool stays)
{
    struct sequence_number number = parse(sequence, field);
    if (number.digits == 0) {
        sequence->seen_unnumbered = true;
        return;
    }
    if (same_series(&number, &sequence->seen) && number.value > sequence->seen.value) {
        vote(sequence, sequence->seen.value, number.value);
    }
    sequence->seen = number;
    if (stays) {
        sequence->last = number;
        sequence->last_old = (int64_t)number.value;
    } else if (sequence->last.digits == 0) {
        sequence->last = number;
        sequence->last.value = 0;
    }
}

/* Whether an old number rose from the one before. Disorder that was there is left alone. */
static bool rose(const struct sequence *sequence, const struct sequence_number *number,
                 int64_t from)
{
    return same_series(number, &sequence->last) && (int64_t)number->value > from;
}

/* The new lines from `start` on, and as many old ones as must move up to make room. */
static struct run find_run(const struct sequence *sequence, const struct numbered_line *lines,
                           size_t start, size_t known)
{
    struct run run = {.end = start};
    for (int64_t last_old = sequence->last_old; run.end < known; run.end++) {
        if (lines[run.end].fate == LINE_NEW) {
            run.count++;
            continue;
        }
        struct sequence_number number = parse(sequence, lines[run.end].field);
        if (number.digits == 0) {
            continue;
        }
        if (!rose(sequence, &number, last_old)) {
            break;
        }
        if (number.value > sequence->last.value + run.count ||
            (run.count == 0 && last_old < 0 && sequence->last.value == 0)) {
            run.bound = number.value;
            break;
        }
        last_old = (int64_t)number.value;
        run.count++;
    }
    return run;
}

static uint64_t power_of_ten_up_to(uint64_t most)
{
    uint64_t power = 1;
    while (power * 10 <= most) {
        power *= 10;
    }
    return power;
}

static uint64_t greatest_number(size_t digits)
{
    uint64_t limit = 1;
    for (; digits > 0; digits--) {
        limit *= 10;
    }
    return limit - 1;
}

static bool fits(const struct sequence *sequence, const struct run *run, uint64_t step)
{
    uint64_t greatest = greatest_number(sequence->last.digits);
    uint64_t spare = SPARE_STEPS * step < greatest / 10 ? SPARE_STEPS * step : greatest / 10;
    uint64_t bound = run->bound ? run->bound : greatest - spare;
    return sequence->last.value / step + run->count < bound / step;
}

/* The member's own step, or else the greatest power of ten that leaves room. */
static uint64_t choose_step(const struct sequence *sequence, const struct run *run)
{
    uint64_t step = sequence->step;
    if (step == 0) {
        uint64_t only = sequence->seen.value;
        step = only && only < sequence->default_step ? power_of_ten_up_to(only)
                                                     : sequence->default_step;
    }
    while (step > 1 && !fits(sequence, run, step)) {
        step = power_of_ten_up_to(step - 1);
    }
    return step;
}

/* Dates the line, and returns the number that it had. */
static struct sequence_number pass_line(struct sequence *sequence, struct numbered_line *line)
{
    struct sequence_number number = {0};
    if (line->fate != LINE_KEPT) {
        memcpy(line->field + sequence->width, sequence->today, sequence->date_size);
    }
    if (line->fate != LINE_NEW && (number = parse(sequence, line->field)).digits > 0) {
        sequence->last_old = (int64_t)number.value;
    }
    return number;
}

/* For a line of a run. An old one without a number is left so. */
static void renumber(struct sequence *sequence, struct numbered_line *line, uint64_t step)
{
    struct sequence_number *last = &sequence->last;
    if (pass_line(sequence, line).digits == 0 && line->fate != LINE_NEW) {
        return;
    }
    if (last->digits == 0) {
        memset(line->field, sequence->blank, sequence->width);
        return;
    }
    uint64_t next = (last->value / step + 1) * step;
    uint64_t greatest = greatest_number(last->digits);
    last->value = next < greatest ? next : greatest;
    print(sequence, *last, line->field);
}

void sequence_assign(struct sequence *sequence, struct numbered_line *lines, size_t count,
                     size_t known)
{
    if (sequence->last.digits == 0 && !sequence->seen_unnumbered) {
        sequence->last.digits = sequence->width;
    }
    for (size_t at = 0; at < count;) {
        struct run run = find_run(sequence, lines, at, known);
        if (run.end == known && count < known) {
            run.count *= UNKNOWN_FACTOR;
        }
        uint64_t step = run.count > 0 ? choose_step(sequence, &run) : 1;
        for (; at < run.end && at < count; at++) {
            renumber(sequence, &lines[at], step);
        }
        if (at < count) {
            sequence->last = pass_line(sequence, &lines[at++]);
        }
    }
}
