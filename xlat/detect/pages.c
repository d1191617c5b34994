/* Reads the words that hold variant bytes in each page, and sees in which they make most sense. */
#include "xlat/detect/pages.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/hash.h"
#include "xlat/codeset/codeset.h"
#include "xlat/detect/page_guesser.h"
#include "xlat/detect/plausibility.h"
#include "xlat/detect/spelling.h"
#include "xlat/detect/tally.h"
#include "xlat/detect/walk.h"
#include "xlat/settings/codecs.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    WORDS_MAX = 200,          /* of one file */
    SHIFTED_WORDS_MAX = 1000, /* its Latin words must not crowd out the others */
};

_Static_assert(PAGE_LINE_SIZE > CODEC_GROWTH_MAX * PAGE_EXAMPLE_SIZE, "a line must fit");

struct weighing {
    const struct page_guesser *guesser;
    enum script script;
    struct page_evidence *own;
    struct page_evidence *pool;
    struct page_example *example;
};

static int add_reader(struct page_guesser *guesser, struct code_page page, struct problem *problem)
{
    struct settings settings = {0};
    snprintf(settings.codeset.stored, sizeof settings.codeset.stored, "%s", page.name);
    struct page_reader *reader = &guesser->readers[guesser->count];
    reader->page = page;
    int result = codec_create(&settings, &reader->codec, problem);
    guesser->count += result == 0;
    return result;
}

int page_guesser_create(const char *preferred, struct page_guesser **guesser,
                        struct problem *problem)
{
    struct page_guesser *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "loading the code pages");
    }
    snprintf(made->preferred, sizeof made->preferred, "%s", preferred);
    made->scripts = detect_scripts_of(preferred);
    struct code_page first = {.name = made->preferred, ""};
    const struct code_page *end = code_pages + code_page_count;
    for (const struct code_page *page = code_pages; page < end; page++) {
        first.letters = strcmp(page->name, preferred) ? first.letters : page->letters;
    }
    int result = add_reader(made, first, problem);
    for (const struct code_page *page = code_pages; result == 0 && page < end; page++) {
        /* A page that this build of ICU lacks is no candidate. */
        if (strcmp(page->name, preferred) != 0 && add_reader(made, *page, problem) == -ENOMEM) {
            result = -ENOMEM;
        }
    }
    if (result < 0) {
        page_guesser_destroy(made);
        return result;
    }
    *guesser = made;
    return 0;
}

void page_guesser_destroy(struct page_guesser *guesser)
{
    for (size_t i = 0; guesser && i < guesser->count; i++) {
        codec_destroy(guesser->readers[i].codec);
    }
    free(guesser);
}

static void read_as(const struct page_reader *reader, const uint8_t *data, size_t size,
                    char text[PAGE_LINE_SIZE])
{
    struct codec_state state = {0};
    struct step step = codec_decode(reader->codec, &state, (struct chunk){data, size, true},
                                    (uint8_t *)text, PAGE_LINE_SIZE - 1);
    text[step.produced] = '\0';
}

static void score_add(struct page_score *sum, const struct page_score *score)
{
    sum->lead += score->lead;
    sum->changed += score->changed;
    sum->spelled += score->spelled;
    sum->bracketed += score->bracketed;
    sum->spoiled += score->spoiled;
    sum->reading += score->reading;
    sum->spelling += score->spelling;
    sum->lettered |= score->lettered;
    sum->euro |= score->euro;
}

static struct page_score score_word(const struct code_page *page, const char *word,
                                    const char *preferred, long to_beat)
{
    struct page_score score = {.lead = plausibility_of(word, page->letters) - to_beat,
                               .reading = hash_string(word),
                               .euro = strstr(word, "€") != NULL};
    struct spelling spelling = spelling_compare(word, preferred, page->letters);
    score.lettered = spelling.lettered;
    score.changed = spelling.units;
    score.spelled = score.lead > 0 ? spelling.spelled : 0;
    score.spelling = score.spelled ? score.reading : 0;
    score.bracketed = spelling.bracketed;
    score.spoiled = spelling.spoiled;
    return score;
}

/* Returns whether the word is new to the evidence. */
static bool note_word(struct page_evidence *evidence, uint64_t hash)
{
    size_t bit = (hash >> 20) % (8 * sizeof evidence->seen);
    bool is_new = !(evidence->seen[bit / 8] & 1U << bit % 8);
    evidence->seen[bit / 8] |= (uint8_t)(1U << bit % 8);
    evidence->words += is_new;
    return is_new;
}

/* Returns the greatest lead that a page has in the word; LONG_MIN if it adds nothing. */
static long weigh_word(const struct weighing *weighing, const uint8_t *data, size_t size)
{
    const struct page_guesser *guesser = weighing->guesser;
    char preferred[PAGE_LINE_SIZE];
    read_as(&guesser->readers[0], data, size, preferred);
    uint64_t hash = hash_string(preferred);
    if (!note_word(weighing->own, hash)) {
        return LONG_MIN;
    }
    bool pooled = weighing->pool && note_word(weighing->pool, hash);
    long to_beat = plausibility_of(preferred, guesser->readers[0].page.letters);
    long lead = LONG_MIN;
    for (size_t i = 1; i < guesser->count; i++) {
        const struct page_reader *reader = &guesser->readers[i];
        char word[PAGE_LINE_SIZE];
        if (!page_is_candidate(reader, weighing->script)) {
            continue;
        }
        read_as(reader, data, size, word);
        if (strcmp(word, preferred) != 0) {
            struct page_score score = score_word(&reader->page, word, preferred, to_beat);
            score_add(&weighing->own->of[i], &score);
            if (pooled) {
                score_add(&weighing->pool->of[i], &score);
            }
            lead = MAX(lead, score.lead);
        }
    }
    return lead;
}

/* Keeps the line from its start, or from the word if it would not get that far. */
static void keep_example(struct page_example *example, const uint8_t *line, size_t size,
                         size_t word_start, size_t word_end)
{
    size_t start = 0;
    while (line[start] == EBCDIC_SPACE) {
        start++;
    }
    start = word_end - start > PAGE_EXAMPLE_SIZE ? word_start : start;
    example->size = MIN(size - start, PAGE_EXAMPLE_SIZE);
    while (line[start + example->size - 1] == EBCDIC_SPACE) {
        example->size--;
    }
    memcpy(example->bytes, line + start, example->size);
}

static void weigh_line(const struct weighing *weighing, const uint8_t *line, size_t size)
{
    size_t most = weighing->script == SCRIPT_SHIFTED ? SHIFTED_WORDS_MAX : WORDS_MAX;
    for (size_t start = 0, end = 0; start < size && weighing->own->words < most;
         start = end = end + 1) {
        bool varies = false;
        for (bool shifted = false; end < size && (shifted || line[end] != EBCDIC_SPACE); end++) {
            shifted = line[end] == SHIFT_OUT || (shifted && line[end] != SHIFT_IN);
            /* The Japanese pages differ in their small letters. */
            varies |= shifted || byte_classes[line[end]] >= CLASS_VARIANT ||
                      (weighing->script == SCRIPT_SHIFTED && line[end] < 0xC0 &&
                       weighing->own->words < WORDS_MAX);
        }
        long lead = varies ? weigh_word(weighing, line + start, MIN(end - start, PAGE_EXAMPLE_SIZE))
                           : LONG_MIN;
        if (lead > weighing->example->lead) {
            weighing->example->lead = lead;
            keep_example(weighing->example, line, size, start, end);
        }
    }
}

int page_weigh(const struct page_guesser *guesser, const struct source *source,
               const struct verdict *verdict, struct page_evidence *own, struct page_evidence *pool,
               struct page_example *example)
{
    *example = (struct page_example){.lead = LONG_MIN};
    CLEANUP(sample_finish) struct sample sample;
    sample_init(&sample, source, NULL);
    int result = sample_read(&sample, SAMPLE_HEAD_SIZE);
    if (result < 0 || sample.size == 0) {
        return result;
    }
    struct weighing weighing = {guesser, verdict->script, own, pool, example};
    struct walk walk;
    walk_init(&walk, &sample, &verdict->layout);
    for (struct walk_step step; walk_next(&walk, &step);) {
        for (size_t start = 0, end = 0; end <= step.size; end++) {
            uint8_t byte = end < step.size ? step.data[end] : 0;
            if (byte < EBCDIC_SPACE && byte != SHIFT_OUT && byte != SHIFT_IN) {
                weigh_line(&weighing, step.data + start, end - start);
                start = end + 1;
            }
        }
    }
    return 0;
}

static size_t index_of(const struct page_guesser *guesser, const char *name)
{
    size_t index = guesser->count - 1;
    while (index > 0 && strcmp(guesser->readers[index].page.name, name) != 0) {
        index--;
    }
    return index;
}

bool page_is_among(const struct page_guesser *guesser, const char *name, uint64_t set)
{
    return set >> index_of(guesser, name) & 1;
}

void page_show(const struct page_guesser *guesser, const char *name,
               const struct page_example *example, char line[PAGE_LINE_SIZE])
{
    read_as(&guesser->readers[index_of(guesser, name)], example->bytes, example->size, line);
    /* The example may end inside a character. */
    static const char replacement[] = "\xEF\xBF\xBD";
    char *last = line + strlen(line) - MIN(strlen(line), sizeof replacement - 1);
    if (example->size == PAGE_EXAMPLE_SIZE && !strcmp(last, replacement)) {
        *last = '\0';
    }
}
