/* Reads the words that hold variant bytes in each page, and sees in which they make most sense. */
#include "xlat/detect/pages.h"

#include "xlat/base/cleanup.h"
#include "xlat/detect/plausibility.h"
#include "xlat/detect/tally.h"
#include "xlat/settings/codecs.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    SAMPLE_SIZE = 64 * 1024,
    EXCERPT_SIZE = 2048,
};

/* Among equals, the earlier is listed first. */
static const struct page {
    const char *name;
    const char *letters; /* what the languages that it is made for add to a-z */
    bool is_euro;        /* it is an earlier page, with € in place of ¤ */
} pages[] = {
    {"IBM-1047", WESTERN_LETTERS, false},
    {"IBM-037", WESTERN_LETTERS, false},
    {"IBM-500", WESTERN_LETTERS, false},
    {"IBM-273", "äöüß", false},
    {"IBM-297", "àâçèéêîôùû", false},
    {"IBM-280", "àèéìòù", false},
    {"IBM-284", "áéíñóúü", false},
    {"IBM-285", "", false},
    {"IBM-277", "åæø", false},
    {"IBM-278", "åäö", false},
    {"IBM-871", "áæðéíóöúýþ", false},
    {"IBM-870", "áăąâäćčďđéěęíîľłńňóôöőřśşšţťúůüűýźżž", false},
    {"IBM-1026", "çğıİöşü", false},
    {"IBM-1112", "āäąčēėęģīįķļņõöšūüųž", false},
    {"IBM-1140", WESTERN_LETTERS, true},
    {"IBM-1148", WESTERN_LETTERS, true},
    {"IBM-1141", "äöüß", true},
    {"IBM-1147", "àâçèéêîôùû", true},
    {"IBM-1144", "àèéìòù", true},
    {"IBM-1145", "áéíñóúü", true},
    {"IBM-1146", "", true},
    {"IBM-1142", "åæø", true},
    {"IBM-1143", "åäö", true},
    {"IBM-1149", "áæðéíóöúýþ", true},
    {"IBM-1025", "", false},
    {"IBM-875", "", false},
    {"IBM-424", "", false},
    {"IBM-420", "", false},
    {"IBM-838", "", false},
    {"IBM-939", "", false},
    {"IBM-930", "", false},
    {"IBM-935", "", false},
    {"IBM-937", "", false},
    {"IBM-933", "", false},
};

struct reader {
    struct page page;
    struct codec *codec;
};

struct page_guesser {
    char preferred[CODESET_NAME_SIZE];
    size_t count;
    struct reader readers[COUNT_OF(pages) + 1];
};

struct excerpt {
    uint8_t bytes[EXCERPT_SIZE];
    size_t size;
    size_t variants; /* the bytes in it that pages disagree on */
};

static int add_reader(struct page_guesser *guesser, struct page page, struct problem *problem)
{
    struct settings settings = {0};
    snprintf(settings.codeset.stored, sizeof settings.codeset.stored, "%s", page.name);
    struct reader *reader = &guesser->readers[guesser->count];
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
    struct page first = {made->preferred, "", false};
    for (size_t i = 0; i < COUNT_OF(pages); i++) {
        first.letters = strcmp(pages[i].name, preferred) ? first.letters : pages[i].letters;
    }
    int result = add_reader(made, first, problem);
    for (size_t i = 0; result == 0 && i < COUNT_OF(pages); i++) {
        /* A page that this build of ICU lacks is no candidate. */
        if (strcmp(pages[i].name, preferred) != 0 &&
            add_reader(made, pages[i], problem) == -ENOMEM) {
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

/* Turns line ends and descriptors into spaces. A descriptor's length has NULs beside it. */
static void blank_controls(uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bool is_length = i > 0 && i + 1 < size &&
                         ((data[i - 1] == 0 && (i < 2 || data[i + 1] < EBCDIC_TAB)) ||
                          (data[i + 1] == 0 && data[i - 1] < EBCDIC_TAB));
        data[i] = is_length ? 0 : data[i];
    }
    for (size_t i = 0; i < size; i++) {
        if (data[i] < EBCDIC_SPACE && data[i] != EBCDIC_SO && data[i] != EBCDIC_SI) {
            data[i] = EBCDIC_SPACE;
        }
    }
}

static void take_excerpt(const uint8_t *data, size_t size, struct excerpt *excerpt)
{
    for (size_t start = 0, end = 0; start < size && excerpt->size < EXCERPT_SIZE; start = end) {
        size_t variants = 0;
        bool shifted = false;
        while (end < size && (shifted || data[end] != EBCDIC_SPACE)) {
            shifted = data[end] == EBCDIC_SO || (shifted && data[end] != EBCDIC_SI);
            variants += shifted || byte_classes[data[end]] >= CLASS_VARIANT;
            end++;
        }
        end += end < size;
        if (variants > 0) {
            size_t length = MIN(end - start, EXCERPT_SIZE - excerpt->size);
            memcpy(excerpt->bytes + excerpt->size, data + start, length);
            excerpt->size += length;
            excerpt->variants += MIN(variants, length);
        }
    }
}

/* Returns LONG_MIN for a page that is out of the question. */
static long score_page(const struct reader *reader, const struct excerpt *excerpt,
                       enum script script)
{
    if (reader->codec->stateful != (script == SCRIPT_SHIFTED)) {
        return LONG_MIN;
    }
    char text[CODEC_GROWTH_MAX * EXCERPT_SIZE + 1];
    struct codec_state state = {0};
    struct step step =
        codec_decode(reader->codec, &state, (struct chunk){excerpt->bytes, excerpt->size, true},
                     (uint8_t *)text, sizeof text - 1);
    text[step.produced] = '\0';
    return reader->page.is_euro && !strstr(text, "€") ? LONG_MIN
                                                      : plausibility_of(text, reader->page.letters);
}

static void rank(const struct page_guesser *guesser, const struct excerpt *excerpt,
                 enum script script, struct likely_pages *likely)
{
    long scores[COUNT_OF(guesser->readers)] = {0};
    for (size_t i = 0; i < guesser->count; i++) {
        scores[i] = score_page(&guesser->readers[i], excerpt, script);
    }
    long least = LONG_MIN + 1;
    while (likely->count < PAGES_LISTED_MAX) {
        size_t best = 0;
        for (size_t i = 1; i < guesser->count; i++) {
            best = scores[i] > scores[best] ? i : best;
        }
        if (likely->count == 0 && scores[best] >= least) {
            least = scores[best] - 2 - (long)excerpt->variants / 4;
        } else if (likely->count > 0 && scores[best] < least) {
            break;
        }
        likely->names[likely->count++] = guesser->readers[best].page.name;
        scores[best] = LONG_MIN;
    }
}

int page_guess(const struct page_guesser *guesser, const struct source *source, enum script script,
               struct likely_pages *likely)
{
    AUTO_FREE uint8_t *sample = malloc(SAMPLE_SIZE);
    ssize_t size = sample ? source_read(source, sample, SAMPLE_SIZE, 0, NULL) : -ENOMEM;
    if (size < 0) {
        return (int)size;
    }
    struct excerpt excerpt = {0};
    blank_controls(sample, (size_t)size);
    take_excerpt(sample, (size_t)size, &excerpt);
    *likely = (struct likely_pages){.any_latin = excerpt.size == 0 && script != SCRIPT_SHIFTED};
    if (likely->any_latin) {
        likely->names[likely->count++] = guesser->preferred;
    } else {
        rank(guesser, &excerpt, script, likely);
    }
    return 0;
}
