#include "xlat/iconv/chain.h"

#include "xlat/base/suggest.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    PIVOT_SIZE = 64 * 1024
};

static const char byte_order_mark[] = {'\xEF', '\xBB', '\xBF'};

struct iconv_chain {
    struct iconv_step steps[2];
    size_t count;
    bool drops_bom; /* the input is UTF-8, and the output no form of Unicode */
    bool at_start;
    uint8_t pivot[PIVOT_SIZE];
};

int iconv_side_parse(struct iconv_side *side, const char *text, struct iconv_choices *choices,
                     struct problem *problem)
{
    size_t length = strcspn(text, ",/");
    *side = (struct iconv_side){0};
    if (length == 0 || length >= sizeof side->name) {
        return problem_set(problem, EINVAL, "'%.80s' is no code set; --list names them", text);
    }
    memcpy(side->name, text, length);
    for (const char *word = text + length; *(word += strspn(word, ",/")); word += length) {
        length = strcspn(word, ",/");
        if (length == strlen("swaplfnl") && !strncasecmp(word, "swaplfnl", length)) {
            side->swap = true;
        } else if (length == strlen("IGNORE") && !strncasecmp(word, "IGNORE", length)) {
            choices->omit = true;
        } else {
            return problem_set(problem, EINVAL,
                               "unknown suffix in '%.80s'; there are ,swaplfnl and //IGNORE", text);
        }
    }
    return 0;
}

static bool is_utf8(const struct iconv_side *side)
{
    const struct kanji_charset *charset = kanji_charset_find(side->name);
    return charset && charset->encoding == KANJI_ENCODING_UTF8;
}

/* The open side of a direct Kanji conversion; NULL if `host` and `open` make none. */
static const struct kanji_charset *kanji_pair(const struct iconv_side *host,
                                              const struct iconv_side *open)
{
    return codeset_kanji_system(host->name) && !open->swap ? kanji_charset_find(open->name) : NULL;
}

static int check_name(const char *name, struct problem *problem)
{
    char canonical[CODESET_NAME_SIZE];
    int result = codeset_canonical_name(name, canonical, problem);
    struct suggestion nearest = {.typed = name};
    for (size_t i = 0; kanji_charset_at(i); i++) {
        if (kanji_charset_at(i)->encoding != KANJI_ENCODING_UTF8) {
            suggestion_offer(&nearest, kanji_charset_at(i)->name);
        }
    }
    if (result < 0 && nearest.distance == 1) {
        problem_set(problem, EINVAL, "unknown code set '%s'; did you mean '%s'?", name,
                    nearest.best);
    }
    return result;
}

int iconv_chain_check(const struct iconv_side *from, const struct iconv_side *to,
                      struct problem *problem)
{
    if (kanji_pair(from, to) || kanji_pair(to, from)) {
        return 0;
    }
    const struct iconv_side *sides[] = {from, to};
    for (size_t i = 0; i < 2; i++) {
        const struct iconv_side *side = sides[i];
        const struct kanji_charset *charset = kanji_charset_find(side->name);
        if (charset && charset->low_trails) {
            return problem_set(problem, EINVAL,
                               "there is no conversion from %s to %s; %s converts only to and "
                               "from ibmkanji",
                               from->name, to->name, charset->name);
        }
        if (charset && side->swap) {
            return problem_set(problem, EINVAL, "%s has no NL and LF to swap; leave out ,swaplfnl",
                               side->name);
        }
        if (!charset && check_name(side->name, problem) < 0) {
            return -EINVAL;
        }
    }
    return 0;
}

static int add_steps(struct iconv_chain *chain, const struct iconv_side *from,
                     const struct iconv_side *to, const struct iconv_choices *choices,
                     struct problem *problem)
{
    struct iconv_step *steps = chain->steps;
    chain->count = 1;
    if (kanji_pair(from, to)) {
        return iconv_step_init_kanji(steps, from, kanji_pair(from, to), KANJI_FROM_HOST, choices,
                                     problem);
    }
    if (kanji_pair(to, from)) {
        return iconv_step_init_kanji(steps, to, kanji_pair(to, from), KANJI_TO_HOST, choices,
                                     problem);
    }
    if (is_utf8(from) && is_utf8(to)) {
        steps->omit = choices->omit;
        return 0;
    }
    if (is_utf8(from)) {
        return iconv_step_init(steps, to, true, choices, problem);
    }
    int result = iconv_step_init(steps, from, false, choices, problem);
    if (result < 0 || is_utf8(to)) {
        return result;
    }
    chain->count = 2;
    result = iconv_step_init(&steps[1], to, true, choices, problem);
    codeset_equivalents(&steps[1].equivalents, steps[1].codec, steps[0].codec);
    return result;
}

int iconv_chain_create(const struct iconv_side *from, const struct iconv_side *to,
                       const struct iconv_choices *choices, struct iconv_chain **chain,
                       struct problem *problem)
{
    struct iconv_chain *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "%s", from->name);
    }
    int result = add_steps(made, from, to, choices, problem);
    if (result < 0) {
        iconv_chain_destroy(made);
        return result;
    }
    const struct codec *target = made->steps[0].codec;
    made->drops_bom =
        is_utf8(from) && !is_utf8(to) && !(target && !strncmp(target->stored_name, "UTF", 3));
    *chain = made;
    return 0;
}

void iconv_chain_destroy(struct iconv_chain *chain)
{
    if (chain) {
        iconv_step_finish(&chain->steps[0]);
        iconv_step_finish(&chain->steps[1]);
        free(chain);
    }
}

void iconv_chain_start_input(struct iconv_chain *chain)
{
    chain->at_start = true;
    for (size_t i = 0; i < chain->count; i++) {
        struct iconv_step *step = &chain->steps[i];
        step->state.kanji.passed = 0;
        if (!step->encodes) {
            step->state = (struct iconv_state){0};
        }
    }
}

/*
 * Nothing stays in the pivot between calls. Where the second step stops early, the first goes back
 * and converts only as much, which also tells the place of an error in the input.
 */
static struct step run_both(struct iconv_chain *chain, struct chunk in, uint8_t *out, size_t room,
                            struct problem *problem)
{
    struct iconv_step *first = &chain->steps[0];
    struct iconv_step *second = &chain->steps[1];
    const struct iconv_state saved[] = {first->state, second->state};
    struct step decoded = iconv_step_run(first, in, chain->pivot, PIVOT_SIZE, problem);
    struct chunk text = {chain->pivot, decoded.produced,
                         decoded.error < 0 || (in.last && decoded.consumed == in.size)};
    struct step encoded = iconv_step_run(second, text, out, room, problem);
    if (encoded.consumed == 0 && encoded.error == 0 && decoded.consumed > CODEC_CARRY_MAX) {
        /* A letter waits for an accent, but only shift codes and omitted bytes follow it. */
        text.last = true;
        encoded = iconv_step_run(second, text, out, room, problem);
    }
    if (encoded.consumed == text.size) {
        return (struct step){decoded.error, decoded.consumed, encoded.produced};
    }
    first->state = saved[0];
    decoded = iconv_step_run(first, in, chain->pivot, encoded.consumed, NULL);
    if (decoded.produced < encoded.consumed) {
        /* It stopped inside a code that stands for two characters. */
        second->state = saved[1];
        text = (struct chunk){chain->pivot, decoded.produced, true};
        encoded.produced = iconv_step_run(second, text, out, room, NULL).produced;
    }
    return (struct step){encoded.error, decoded.consumed, encoded.produced};
}

struct step iconv_chain_run(struct iconv_chain *chain, struct chunk in, uint8_t *out, size_t room,
                            struct problem *problem)
{
    if (chain->at_start && chain->drops_bom) {
        size_t size = in.size < sizeof byte_order_mark ? in.size : sizeof byte_order_mark;
        bool marked = memcmp(in.data, byte_order_mark, size) == 0;
        if (marked && size < sizeof byte_order_mark && !in.last) {
            return (struct step){0};
        }
        chain->at_start = false;
        if (marked && size == sizeof byte_order_mark) {
            return (struct step){.consumed = size};
        }
    }
    return chain->count == 2 ? run_both(chain, in, out, room, problem)
                             : iconv_step_run(chain->steps, in, out, room, problem);
}

uint64_t iconv_chain_passed(const struct iconv_chain *chain)
{
    return chain->steps[0].state.kanji.passed + chain->steps[1].state.kanji.passed;
}

size_t iconv_chain_end(struct iconv_chain *chain, uint8_t *out)
{
    return iconv_step_end(&chain->steps[chain->count - 1], out);
}
