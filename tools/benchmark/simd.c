/* Times the inner loops on data that is in the cache, beside memcpy. XLATFS_KERNEL picks them. */
#include "xlat/simd/simd.h"
#include "xlat/base/cleanup.h"
#include "xlat/codeset/codec.h"
#include "xlat/settings/codecs.h"

#include <stdalign.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum {
    SMALL = 8 * 1024,   /* in and out fit the first cache together */
    LARGE = 128 * 1024, /* too long for the CPU to learn its branches by heart */
    CARD = 80,
    ROUNDS = 15,
    BYTES_PER_ROUND = 16 * 1024 * 1024,
};

struct work {
    alignas(64) uint8_t stored[LARGE];
    alignas(64) uint8_t shown[2 * LARGE];
    alignas(64) uint8_t out[2 * LARGE];
    size_t shown_size;
    uint32_t lengths[LARGE / CARD];
    struct byte_table table;
    struct codec *codec;
};

static void copy(struct work *work)
{
    static void *(*volatile const opaque_memcpy)(void *, const void *, size_t) = memcpy;
    opaque_memcpy(work->out, work->stored, SMALL);
}

static void map(struct work *work)
{
    simd()->map(&work->table, work->stored, work->out, SMALL);
}

static void trim(struct work *work)
{
    simd()->trim(work->stored, LARGE / CARD, CARD, CARD, 0x40, work->lengths);
}

static void measure(struct work *work)
{
    codec_measure(work->codec, &(struct codec_state){0}, (struct chunk){work->stored, LARGE, true},
                  &(struct codec_loss){0});
}

static void decode(struct work *work)
{
    struct chunk in = {work->stored, LARGE, true};
    work->shown_size =
        codec_decode(work->codec, &(struct codec_state){0}, in, work->shown, sizeof work->shown)
            .produced;
}

static void encode(struct work *work)
{
    struct chunk in = {work->shown, work->shown_size, true};
    codec_encode(work->codec, &(struct codec_state){0}, in, work->out, sizeof work->out,
                 &(bool){false}, NULL);
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Prints the median rate, in stored bytes. */
static void report(const char *name, const char *text, void (*run)(struct work *),
                   struct work *work, size_t size)
{
    double rates[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        double start = seconds();
        for (size_t done = 0; done < BYTES_PER_ROUND; done += size) {
            run(work);
        }
        rates[round] = BYTES_PER_ROUND / (seconds() - start) / 1e9;
    }
    qsort(rates, ROUNDS, sizeof rates[0], compare);
    printf("%s%s %.2f GB/s\n", name, text, rates[ROUNDS / 2]);
}

/* Lines of IBM-037 letters and spaces, with some letters in a hundred accented. */
static void make_text(struct work *work, long accents)
{
    srandom(1);
    for (size_t i = 0; i < LARGE; i++) {
        long draw = random() % 100;
        long byte = draw < accents ? 0x42 + random() % 8 : 0x81 + 16 * (random() % 2) + draw % 9;
        work->stored[i] = (uint8_t)(draw == 99 ? 0x15 : draw > 84 ? 0x40 : byte);
    }
}

/* IBM-037 to Latin-1. */
static void make_table(struct work *work)
{
    for (size_t i = 0; i <= UINT8_MAX; i++) {
        uint8_t utf8[CODEC_GROWTH_MAX];
        struct chunk in = {&(uint8_t){(uint8_t)i}, 1, true};
        codec_decode(work->codec, &(struct codec_state){0}, in, utf8, sizeof utf8);
        work->table.bytes[i] =
            (uint8_t)(utf8[0] < 0x80 ? utf8[0] : utf8[0] << 6 | (utf8[1] & 0x3F));
    }
    byte_table_prepare(&work->table);
}

int main(void)
{
    static struct work work;
    static const struct settings settings = {.codeset.stored = "IBM-037"};
    struct problem problem;
    if (codec_create(&settings, &work.codec, &problem) < 0) {
        fprintf(stderr, "bench-simd: %s\n", problem.text);
        return 1;
    }
    printf("variant %s\n", simd_name());
    make_table(&work);
    for (size_t i = 0; i < SMALL; i++) {
        work.stored[i] = (uint8_t)random();
    }
    report("memcpy", "", copy, &work, SMALL);
    report("map", "", map, &work, SMALL);
    for (long accents = 0; accents <= 3; accents += 3) {
        const char *text = accents ? "-accents" : "-ascii";
        make_text(&work, accents);
        report("map", text, map, &work, SMALL);
        report("measure", text, measure, &work, LARGE);
        report("decode", text, decode, &work, LARGE);
        report("encode", text, encode, &work, LARGE);
    }
    for (size_t at = 0; at + CARD <= LARGE; at += CARD) {
        size_t length = (size_t)random() % CARD;
        memset(work.stored + at + length, 0x40, CARD - length);
    }
    report("trim", "", trim, &work, LARGE);
    codec_destroy(work.codec);
    return 0;
}
