/*
 * Micro Focus variable record sequential files. After a header of 128 bytes, each record starts at
 * a multiple of 4, with a big-endian word: 4 bits of type, and 12 or 28 of length.
 */
#include "xlat/record/writer.h"

#include <string.h>

enum {
    FILE_HEADER_SIZE = 128,
    AT_CONSTANT = 37,
    AT_ORGANIZATION = 39,
    AT_COMPRESSION = 41,
    AT_RECORDING_MODE = 48,
    AT_RECORD_MAX = 54,
    AT_RECORD_MIN = 58,
    SEQUENTIAL = 1,
    NARROW_MAX = 4094, /* the longest record of a file whose words have 2 bytes */
    ALIGNMENT = 4,
    TYPE_SHIFT = 4,
    TYPE_DATA = 4, /* those from 1 up to it are deleted records, and the system's own */
};

/* How the file's header starts, by the size of the words. */
static const uint8_t narrow_start[] = {0x30, 0x7E, 0x00, 0x00};
static const uint8_t wide_start[] = {0x30, 0x00, 0x00, 0x7C};

static uint32_t load(const uint8_t *bytes, size_t size)
{
    uint32_t word = 0;
    for (size_t i = 0; i < size; i++) {
        word = word << 8 | bytes[i];
    }
    return word;
}

static void store(uint32_t word, uint8_t *bytes, size_t size)
{
    for (; size > 0; word >>= 8) {
        bytes[--size] = (uint8_t)word;
    }
}

static size_t padding_after(uint64_t offset)
{
    return (size_t)(-offset % ALIGNMENT);
}

static void prepare_mf(struct framing *framing, const struct record_options *options,
                       const struct framing_bytes *bytes)
{
    (void)bytes;
    framing->capacity = options->lrecl ? options->lrecl : RECORD_SIZE_MAX;
    framing->header_limit = options->lrecl ? options->lrecl : NARROW_MAX;
}

/* Notes what the header says in the cursor. Returns what is wrong with it, or NULL. */
static const char *read_header(const uint8_t *header, size_t size, struct record_cursor *cursor)
{
    cursor->size_limit = RECORD_SIZE_MAX;
    cursor->wide = size >= sizeof wide_start && !memcmp(header, wide_start, sizeof wide_start);
    if (size < FILE_HEADER_SIZE ||
        (!cursor->wide && memcmp(header, narrow_start, sizeof narrow_start) != 0)) {
        return "the file does not start with a Micro Focus header";
    }
    if (header[AT_ORGANIZATION] > SEQUENTIAL) {
        return "the Micro Focus file is indexed or relative, and only sequential ones can be read";
    }
    if (header[AT_COMPRESSION] != 0) {
        return "the Micro Focus file has compressed records, which cannot be read";
    }
    uint32_t stated = load(header + AT_RECORD_MAX, sizeof stated);
    uint32_t most = cursor->wide ? RECORD_SIZE_MAX : NARROW_MAX + 1;
    cursor->size_limit = stated > 0 && stated < most ? stated : most;
    return NULL;
}

/* For a cursor in the middle of a file. Returns 1 if the header is sound, 0 if not, or an errno. */
static int fetch_header(const struct window *window, struct record_cursor *cursor)
{
    uint8_t header[FILE_HEADER_SIZE];
    ssize_t got = source_read(&window->source, header, sizeof header, 0, window->problem);
    return got < 0 ? (int)got : !read_header(header, (size_t)got, cursor);
}

static int locate_record(struct window *window, struct record_cursor *cursor, const uint8_t *data,
                         size_t count, struct segment *segment)
{
    size_t width = cursor->wide ? 4 : 2;
    if (count < width) {
        segment->damage = "the file ends inside a descriptor";
        return 0;
    }
    /* Some run-time systems pad a record of up to 4 bytes to 8. */
    if (count >= ALIGNMENT && !memcmp(data, "    ", ALIGNMENT)) {
        return framing_locate_filler(window, cursor, ALIGNMENT, segment);
    }
    unsigned type = data[0] >> TYPE_SHIFT;
    size_t size = load(data, width) & (UINT32_MAX >> (32 + TYPE_SHIFT - 8 * width));
    if (type == 0 || type > TYPE_DATA || size > RECORD_SIZE_MAX) {
        segment->damage = "the record descriptor is not valid";
    } else if (type != TYPE_DATA) {
        return framing_locate_filler(window, cursor, width + size + padding_after(width + size),
                                     segment);
    } else {
        *segment = (struct segment){.header = width,
                                    .size = size,
                                    .trailer = padding_after(width + size),
                                    .first = true,
                                    .last = true};
        if (size > cursor->size_limit) {
            segment->loss = "the record is longer than the file's header allows; make the file "
                            "anew with xlat store and a larger lrecl";
        }
    }
    return 0;
}

static int locate_mf(const struct framing *framing, struct window *window,
                     struct record_cursor *cursor, struct segment *segment)
{
    (void)framing;
    bool at_start = cursor->offset == 0;
    int result = at_start || cursor->size_limit ? 0 : fetch_header(window, cursor);
    const uint8_t *data;
    ssize_t count = result < 0 ? result
                               : window_peek(window, cursor->offset,
                                             at_start ? FILE_HEADER_SIZE : ALIGNMENT, &data);
    if (count < 0) {
        return (int)count;
    }
    if (!at_start) {
        return locate_record(window, cursor, data, (size_t)count, segment);
    }
    segment->damage = read_header(data, (size_t)count, cursor);
    return segment->damage ? 0 : framing_locate_filler(window, cursor, FILE_HEADER_SIZE, segment);
}

/* The old file's header stays, and so does the limit that its programs rely on. */
static int begin_mf(struct record_writer *writer, struct window *old)
{
    const struct framing *framing = writer->framing;
    struct record_cursor found = {0};
    int sound = fetch_header(old, &found);
    writer->wide = sound > 0 ? found.wide : framing->header_limit > NARROW_MAX;
    writer->capacity =
        size_min(framing->capacity, sound > 0 ? found.size_limit : framing->header_limit);
    if (sound <= 0 || writer->offset > 0) {
        return sound < 0 ? sound : 0;
    }
    return writer_copy(writer, old, 0, FILE_HEADER_SIZE);
}

static int write_header(struct record_writer *writer)
{
    uint8_t header[FILE_HEADER_SIZE] = {
        [AT_CONSTANT] = 0x3E, [AT_ORGANIZATION] = SEQUENTIAL, [AT_RECORDING_MODE] = 1};
    memcpy(header, writer->wide ? wide_start : narrow_start, sizeof wide_start);
    store((uint32_t)writer->capacity, header + AT_RECORD_MAX, sizeof(uint32_t));
    store(1, header + AT_RECORD_MIN, sizeof(uint32_t));
    return writer_append(writer, header, sizeof header);
}

/* The record before may have been kept without its padding. */
static int align(struct record_writer *writer)
{
    return writer_repeat(writer, ' ', padding_after(writer->offset));
}

static int write_mf(struct record_writer *writer, const uint8_t *data, size_t size)
{
    uint8_t word[4];
    size_t width = writer->wide ? 4 : 2;
    store((uint32_t)size, word, width);
    word[0] |= TYPE_DATA << TYPE_SHIFT;
    int result = writer->offset == 0 ? write_header(writer) : align(writer);
    result = result < 0 ? result : writer_append(writer, word, width);
    result = result < 0 ? result : writer_append(writer, data, size);
    return result < 0 ? result : align(writer);
}

static int keep_mf(struct record_writer *writer, struct window *window,
                   const struct record_cursor *from, const struct record_cursor *to)
{
    int result = align(writer);
    uint64_t start = from->offset > 0 ? from->offset : FILE_HEADER_SIZE;
    return result < 0 ? result : writer_copy(writer, window, start, to->offset);
}

const struct record_type record_micro_focus = {
    .prepare = prepare_mf,
    .locate = locate_mf,
    .begin_file = begin_mf,
    .write = write_mf,
    .keep = keep_mf,
    .plausible_size = UINT16_MAX,
};
