#include "xlat/container/netdata.h"

#include "xlat/base/ebcdic.h"
#include "xlat/record/options.h"

#include <errno.h>
#include <string.h>

enum {
    SEGMENT_HEADER_SIZE = 2,
    SEGMENT_SIZE_MAX = 256,
    SEGMENT_FIRST = 0x80,
    SEGMENT_LAST = 0x40,
    SEGMENT_CONTROL = 0x20,
    SEGMENT_NUMBER = 0x10, /* it holds the number of the next record */
    SEGMENT_UNUSED = 0x0F,
    SEGMENTS_TO_TRUST = 12, /* after damage */

    RECORD_NUMBER_SIZE = 4,
    RUN_SIZE_MAX = 16 * 1024,
};

static bool is_segment(const uint8_t header[SEGMENT_HEADER_SIZE], bool is_first)
{
    return header[0] >= SEGMENT_HEADER_SIZE &&
           (header[1] & (SEGMENT_FIRST | SEGMENT_UNUSED)) == (is_first ? SEGMENT_FIRST : 0);
}

int netdata_read_record(struct block_reader *reader, uint64_t offset, struct block *block,
                        struct problem *problem)
{
    *block = (struct block){.offset = offset, .end = offset};
    int result = 0;
    for (bool is_first = true, is_last = false; result == 0 && !is_last; is_first = false) {
        const uint8_t *header = NULL;
        if ((result = block_peek(reader, block->end, SEGMENT_HEADER_SIZE, &header, problem)) < 0) {
            return result;
        }
        if (!is_segment(header, is_first)) {
            return block_damage(problem, block->end, "the chain of NETDATA segments is broken");
        }
        block->is_mark |= is_first && (header[1] & (SEGMENT_CONTROL | SEGMENT_NUMBER));
        block->end += SEGMENT_HEADER_SIZE;
        is_last = header[1] & SEGMENT_LAST;
        result = block_join(reader, block, header[0] - (size_t)SEGMENT_HEADER_SIZE, is_first,
                            is_last, problem);
    }
    return result;
}

bool netdata_unpack(const uint8_t *in, size_t in_size, uint8_t *out, size_t size)
{
    const uint8_t *end = in + in_size;
    while (end - in >= SEGMENT_HEADER_SIZE) {
        /* With a constant step, the next header's address does not wait for this one's length. */
        while (size >= CARD_LRECL && end - in > SEGMENT_HEADER_SIZE + CARD_LRECL + 1 &&
               in[0] == SEGMENT_HEADER_SIZE + CARD_LRECL) {
            memcpy(out, in + SEGMENT_HEADER_SIZE, CARD_LRECL);
            in += SEGMENT_HEADER_SIZE + CARD_LRECL;
            out += CARD_LRECL;
            size -= CARD_LRECL;
        }
        size_t step = in[0] - (size_t)SEGMENT_HEADER_SIZE;
        if (step > size || in[0] > end - in) {
            return false;
        }
        memcpy(out, in + SEGMENT_HEADER_SIZE, step);
        in += SEGMENT_HEADER_SIZE + step;
        out += step;
        size -= step;
    }
    return in == end && size == 0;
}

int netdata_control_number(const uint8_t *record, size_t size)
{
    static const uint8_t prefix[] = {0xC9, 0xD5, 0xD4, 0xD9, 0xF0};
    bool is_named = size >= NETDATA_NAME_SIZE && memcmp(record, prefix, sizeof prefix) == 0;
    return is_named && record[5] > EBCDIC_ZERO && record[5] <= EBCDIC_ZERO + 9
               ? record[5] - EBCDIC_ZERO
               : 0;
}

bool netdata_starts(const uint8_t bytes[NETDATA_START_SIZE])
{
    return bytes[0] >= NETDATA_START_SIZE && is_segment(bytes, true) &&
           (bytes[1] & SEGMENT_CONTROL) &&
           netdata_control_number(bytes + SEGMENT_HEADER_SIZE, NETDATA_NAME_SIZE) == 1;
}

/* Where bytes are lost inside a record, only the next one's header shows it. */
static int check_next(struct block_reader *reader, const struct block *record,
                      struct problem *problem)
{
    uint8_t copy[SEGMENT_HEADER_SIZE];
    const uint8_t *header = copy;
    if (window_at_hand(&reader->window, record->end) >= SEGMENT_HEADER_SIZE) {
        block_peek(reader, record->end, SEGMENT_HEADER_SIZE, &header, problem);
    } else {
        ssize_t got = source_read(&reader->source, copy, sizeof copy, record->end, problem);
        if (got < SEGMENT_HEADER_SIZE) {
            return got < 0 ? (int)got : 0;
        }
    }
    return is_segment(header, true)
               ? 0
               : block_damage(problem, record->end, "the chain of NETDATA segments is broken");
}

int netdata_check_record(struct block_reader *reader, uint64_t offset, struct block *block,
                         struct problem *problem)
{
    int result = netdata_read_record(reader, offset, block, problem);
    if (result < 0 || !block->is_mark) {
        return result < 0 ? result : check_next(reader, block, problem);
    }
    return block->size <= RECORD_NUMBER_SIZE || netdata_control_number(block->data, block->size) > 0
               ? 0
               : block_damage(problem, offset, "a control record does not have its name");
}

/* Returns 1 if sound records start here, or a control record after some. */
static int resumes_at(struct block_reader *reader, uint64_t offset, struct problem *problem)
{
    bool is_first = true;
    for (int i = 0; i < SEGMENTS_TO_TRUST; i++) {
        const uint8_t *bytes = NULL;
        int result = block_peek(reader, offset, NETDATA_START_SIZE, &bytes, problem);
        if (result < 0 || !is_segment(bytes, is_first)) {
            return result == -EBADMSG ? 0 : result;
        }
        if (bytes[1] & (SEGMENT_CONTROL | SEGMENT_NUMBER)) {
            return netdata_control_number(bytes + SEGMENT_HEADER_SIZE, NETDATA_NAME_SIZE) > 0;
        }
        is_first = bytes[1] & SEGMENT_LAST;
        offset += bytes[0];
    }
    return 1;
}

int netdata_skip_damage(struct block_reader *reader, struct block *record, struct problem *problem)
{
    /* Back into the last segment that was taken, which may have swallowed the start of another. */
    uint64_t at = record->end > record->offset + SEGMENT_SIZE_MAX ? record->end - SEGMENT_SIZE_MAX
                                                                  : record->offset;
    int result = 0;
    while (result == 0 && ++at < reader->source.size) {
        result = resumes_at(reader, at, problem);
    }
    record->end = at;
    return result < 0 ? result : 0;
}

void netdata_join_run(const struct block_reader *reader, struct block *record)
{
    if (!record->is_verbatim) {
        return;
    }
    const uint8_t *first = record->data - SEGMENT_HEADER_SIZE;
    size_t stride = SEGMENT_HEADER_SIZE + record->size;
    size_t at_hand = size_min(window_at_hand(&reader->window, record->offset), RUN_SIZE_MAX);
    size_t count = 1;
    while (count * stride + SEGMENT_HEADER_SIZE <= at_hand &&
           memcmp(first + count * stride, first, SEGMENT_HEADER_SIZE) == 0) {
        count++;
    }
    /* Nothing has vouched for the last of them yet. */
    if (count > 2) {
        *record = (struct block){record->offset, record->offset + (count - 1) * stride,
                                 .size = (count - 1) * record->size};
    }
}
