#include "xlat/container/terse_codes.h"

#include "xlat/base/cleanup.h"
#include "xlat/container/block.h"
#include "xlat/container/bytes.h"

#include <string.h>
#include <sys/param.h>

enum {
    CODES = 4096,
    FIRST_ENTRY = TERSE_RECORD_MARK + 1,
    QUEUE_HEAD = 0, /* no entry has this code, so it closes the ring */
    BLANK = 0x40 + 1,
    BATCH_SIZE = 32 * 1024,
};

#define LENGTH_MAX ((uint64_t)1 << 60)

struct decoding {
    struct terse_job *job;
    struct block_reader reader;
    uint64_t codes_read;

    /* An entry is its two halves joined. Under PACK, the right one is a plain symbol. */
    uint16_t left[CODES];
    uint16_t right[CODES];
    uint16_t uses[CODES];   /* for SPACK */
    uint64_t length[CODES]; /* the same */
    uint16_t older[CODES];
    uint16_t younger[CODES];

    uint16_t stack[CODES];
    uint16_t batch[BATCH_SIZE + CODES];
    size_t batched;
};

/* Returns the next code, or a negative errno. */
static int read_code(struct decoding *decoding, struct problem *problem)
{
    uint64_t index = decoding->codes_read++;
    uint64_t offset = TERSE_HEADER_SIZE + index + index / 2;
    const uint8_t *bytes = NULL;
    int result = block_peek(&decoding->reader, offset, 2, &bytes, problem);
    decoding->job->offset = offset + 2;
    return result < 0 ? result : index % 2 ? big16(bytes) & 0xFFF : big16(bytes) >> 4;
}

static int fail_code(const struct decoding *decoding, struct problem *problem)
{
    return block_damage(problem, decoding->job->offset - 2, "the compressed data is damaged");
}

static int flush(struct decoding *decoding, struct problem *problem)
{
    size_t count = decoding->batched;
    decoding->batched = 0;
    struct terse_job *job = decoding->job;
    return job->sink && count ? job->sink(job->context, decoding->batch, count, problem) : 0;
}

static void leave_queue(struct decoding *decoding, uint16_t entry)
{
    decoding->younger[decoding->older[entry]] = decoding->younger[entry];
    decoding->older[decoding->younger[entry]] = decoding->older[entry];
}

static void join_queue(struct decoding *decoding, uint16_t entry)
{
    uint16_t youngest = decoding->older[QUEUE_HEAD];
    decoding->older[entry] = youngest;
    decoding->younger[entry] = QUEUE_HEAD;
    decoding->younger[youngest] = decoding->older[QUEUE_HEAD] = entry;
}

static void make_youngest(struct decoding *decoding, uint16_t entry)
{
    leave_queue(decoding, entry);
    join_queue(decoding, entry);
}

/* At the start, entries are taken from the top, and those below are still runs of blanks. */
static bool is_short_blank_run(const struct decoding *decoding, int code)
{
    return code >= FIRST_ENTRY && (uint64_t)code + decoding->codes_read + 8 < CODES;
}

static int decode_pack(struct decoding *decoding, struct problem *problem)
{
    for (uint16_t entry = CODES - 1; entry >= FIRST_ENTRY; entry--) {
        decoding->left[entry] = entry == FIRST_ENTRY ? BLANK : entry - 1;
        decoding->right[entry] = BLANK;
        join_queue(decoding, entry);
    }
    uint16_t unfinished = QUEUE_HEAD;
    for (int code, previous = 0; (code = read_code(decoding, problem)) != 0; previous = code) {
        if (code < 0) {
            return code;
        }
        if (decoding->job->is_wary && is_short_blank_run(decoding, previous) &&
            is_short_blank_run(decoding, code)) {
            return fail_code(decoding, problem);
        }
        uint16_t taken = decoding->younger[QUEUE_HEAD];
        make_youngest(decoding, taken);
        size_t depth = 0;
        uint16_t symbol = (uint16_t)code;
        for (; symbol >= FIRST_ENTRY; symbol = decoding->left[symbol]) {
            if (depth == CODES - 1) {
                return fail_code(decoding, problem);
            }
            make_youngest(decoding, symbol);
            decoding->stack[depth++] = symbol;
        }
        decoding->right[unfinished] = symbol;
        decoding->job->count += depth + 1;
        decoding->batch[decoding->batched++] = symbol;
        while (depth > 0) {
            decoding->batch[decoding->batched++] = decoding->right[decoding->stack[--depth]];
        }
        decoding->left[taken] = (uint16_t)code;
        unfinished = taken;
        int result = decoding->batched >= BATCH_SIZE ? flush(decoding, problem) : 0;
        if (result != 0) {
            return result;
        }
    }
    return 0;
}

static uint64_t length_of(const struct decoding *decoding, uint16_t code)
{
    return code < FIRST_ENTRY ? 1 : decoding->length[code];
}

static int put_pair(struct decoding *decoding, uint16_t code, struct problem *problem)
{
    struct terse_job *job = decoding->job;
    job->count = MIN(job->count + length_of(decoding, code), LENGTH_MAX);
    decoding->stack[0] = code;
    /* An entry that is in use is never replaced, so none is its own part, and the stack holds. */
    for (size_t depth = job->sink != NULL; depth > 0;) {
        code = decoding->stack[--depth];
        for (; code >= FIRST_ENTRY; code = decoding->left[code]) {
            decoding->stack[depth++] = decoding->right[code];
        }
        decoding->batch[decoding->batched++] = code;
        int result = decoding->batched >= BATCH_SIZE ? flush(decoding, problem) : 0;
        if (result != 0) {
            return result;
        }
    }
    return 0;
}

static void use_half(struct decoding *decoding, uint16_t code)
{
    if (code >= FIRST_ENTRY && decoding->uses[code]++ == 0) {
        leave_queue(decoding, code);
    }
}

static void drop_half(struct decoding *decoding, uint16_t code)
{
    if (code >= FIRST_ENTRY && --decoding->uses[code] == 0) {
        join_queue(decoding, code);
    }
}

static int decode_spack(struct decoding *decoding, struct problem *problem)
{
    uint16_t unused = FIRST_ENTRY;
    for (int code, previous = 0; (code = read_code(decoding, problem)) != 0; previous = code) {
        if (code < 0 || code >= unused) {
            return code < 0 ? code : fail_code(decoding, problem);
        }
        uint16_t taken = QUEUE_HEAD;
        if (previous && unused < CODES) {
            taken = unused++;
        } else if (previous) {
            taken = decoding->younger[QUEUE_HEAD];
            leave_queue(decoding, taken);
            drop_half(decoding, decoding->left[taken]);
            drop_half(decoding, decoding->right[taken]);
        }
        if (previous && (taken == code || taken == previous)) {
            return fail_code(decoding, problem);
        }
        int result = put_pair(decoding, (uint16_t)code, problem);
        if (result != 0) {
            return result;
        }
        if (previous) {
            uint16_t left = decoding->left[taken] = (uint16_t)previous;
            uint16_t right = decoding->right[taken] = (uint16_t)code;
            decoding->length[taken] =
                MIN(length_of(decoding, left) + length_of(decoding, right), LENGTH_MAX);
            use_half(decoding, left);
            use_half(decoding, right);
            join_queue(decoding, taken);
        }
    }
    return 0;
}

int terse_decode(struct terse_job *job, struct problem *problem)
{
    AUTO_FREE struct decoding *decoding = calloc(1, sizeof *decoding);
    if (!decoding) {
        return problem_system(problem, ENOMEM, "cannot expand the TERSE file");
    }
    decoding->job = job;
    job->count = 0;
    block_reader_init(&decoding->reader, &job->source);
    int result = (job->is_spack ? decode_spack : decode_pack)(decoding, problem);
    block_reader_finish(&decoding->reader);
    /* What came before damage is worth having. */
    int flushed = result == 0 || result == -EBADMSG ? flush(decoding, problem) : 0;
    return flushed != 0 ? flushed : result;
}
