/*
 * FTP's block mode (RFC 959, 3.4.2): a flag byte and a big-endian length before each segment. The
 * file's end is flagged on its last record, as z/OS does, or in an empty segment after it.
 */
#include "xlat/record/writer.h"

#include <errno.h>

enum {
    HEADER_SIZE = 3,
    END_OF_RECORD = 0x80,
    END_OF_FILE = 0x40,
    SUSPECT = 0x20,
    RESTART_MARKER = 0x10,
    ENDS = END_OF_RECORD | END_OF_FILE,
    UNASSIGNED = 0x0F,
    RDW_SIZE = 4, /* the data set's lrecl counts it, though the transfer does not send it */
};

static size_t length_of(const uint8_t *header)
{
    return (size_t)header[1] << 8 | header[2];
}

static void prepare_ftp(struct framing *framing, const struct record_options *options,
                        const struct framing_bytes *bytes)
{
    (void)bytes;
    size_t most = options->recfm == RECFM_VBS ? RECORD_SIZE_MAX + RDW_SIZE : UNSPANNED_LRECL_MAX;
    size_t lrecl = options->lrecl ? options->lrecl : most;
    framing->capacity = lrecl - size_min(lrecl, RDW_SIZE);
}

static int locate_ftp(const struct framing *framing, struct window *window,
                      struct record_cursor *cursor, struct segment *segment)
{
    (void)framing;
    const uint8_t *data;
    ssize_t count = window_peek(window, cursor->offset, HEADER_SIZE, &data);
    if (count < HEADER_SIZE) {
        segment->damage = "the file ends inside a descriptor";
        return count < 0 ? (int)count : 0;
    }
    uint8_t flags = data[0];
    size_t length = length_of(data);
    bool only_ends_file = flags == END_OF_FILE && length == 0 && !cursor->in_record;
    bool after_end = cursor->end_flags && !only_ends_file;
    cursor->end_flags = 0;
    if ((flags & UNASSIGNED) || after_end) {
        segment->damage = after_end ? "more follows the record that is flagged as the last"
                                    : "the descriptor's flags are not those of FTP's block mode";
        return 0;
    }
    cursor->end_flags = flags & END_OF_FILE ? flags & ENDS : 0;
    if (only_ends_file || (flags & RESTART_MARKER)) {
        return framing_locate_filler(window, cursor, HEADER_SIZE + length, segment);
    }
    segment->header = HEADER_SIZE;
    segment->size = length;
    segment->first = !cursor->in_record;
    segment->last = flags & ENDS;
    if (flags & SUSPECT) {
        segment->loss = "the sender flagged the record as likely to have errors; transfer the data "
                        "set again, or accept that with unmappable=replace";
    }
    return 0;
}

/* The writer's block holds the latest record, since only what comes next settles its flags. */
static int release_record(struct record_writer *writer)
{
    size_t size = writer->block.size;
    writer->block.size = 0;
    int result = size > 0 ? writer_append(writer, writer->block.data, size) : 0;
    writer_note_boundary(writer);
    return result;
}

static void flag_end(struct buffer *record, uint8_t ends)
{
    uint8_t *header = record->data;
    while (header + HEADER_SIZE + length_of(header) < record->data + record->size) {
        header += HEADER_SIZE + length_of(header);
    }
    bool empty = record->size == HEADER_SIZE;
    header[0] = (uint8_t)((header[0] & ~ENDS) | ends | (empty ? END_OF_RECORD : 0));
}

static int write_ftp(struct record_writer *writer, const uint8_t *data, size_t size)
{
    int result = release_record(writer);
    for (bool last = false; result == 0 && !last;) {
        size_t step = size_min(size, UINT16_MAX);
        last = step == size;
        uint8_t header[] = {last ? END_OF_RECORD : 0, (uint8_t)(step >> 8), (uint8_t)step};
        result = buffer_append(&writer->block, header, sizeof header);
        result = result < 0 ? result : buffer_append(&writer->block, data, step);
        data += step;
        size -= step;
    }
    return result;
}

static int keep_ftp(struct record_writer *writer, struct window *window,
                    const struct record_cursor *from, const struct record_cursor *to)
{
    int result = release_record(writer);
    result = result < 0 ? result : writer_copy(writer, window, from->offset, to->start);
    if (result < 0) {
        return result;
    }
    const uint8_t *data;
    size_t size = (size_t)(to->offset - to->start);
    window->anchor = to->start;
    ssize_t count = window_peek(window, to->start, size, &data);
    if (count < (ssize_t)size) {
        return count < 0 ? (int)count : -EIO;
    }
    result = buffer_append(&writer->block, data, size);
    if (result == 0) {
        flag_end(&writer->block, END_OF_RECORD);
    }
    return result;
}

/* The end is flagged as the old file's was. */
static int end_ftp(struct record_writer *writer, struct window *old,
                   const struct record_cursor *last)
{
    static const uint8_t bare_end[HEADER_SIZE] = {END_OF_FILE};
    uint8_t ends = last ? last->end_flags : ENDS;
    int result = 0;
    writer->label = LABEL_NONE;
    if (writer->block.size > 0) {
        flag_end(&writer->block, ends ? ends : END_OF_RECORD);
        result = release_record(writer);
    } else if (writer->offset > 0 && ends) {
        result = writer_append(writer, bare_end, sizeof bare_end);
    }
    return result < 0 || !last || writer->offset == 0
               ? result
               : writer_copy(writer, old, last->offset, old->end);
}

const struct record_type record_ftp = {
    .prepare = prepare_ftp,
    .locate = locate_ftp,
    .write = write_ftp,
    .keep = keep_ftp,
    .end_file = end_ftp,
    .plausible_size = UINT16_MAX,
};
