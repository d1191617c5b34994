#include "xlat/view/encode_rows.h"

#include "xlat/copybook/row_reader.h"
#include "xlat/view/row_writer.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A row's text may have this much for each byte of a record, for each cell, and beyond that. */
enum {
    TEXT_FOR_BYTE = 8,
    TEXT_FOR_CELL = 256,
    TEXT_BESIDE = 1024 * 1024,
};

struct row_encoder {
    struct row_reader *reader;
    struct row_writer writer;
    uint64_t from_stored;
    struct buffer unended; /* the start of a line */
    int line_end;          /* LF or CR; 0 until the first has been seen */
    size_t row_size_max;

    uint64_t lines; /* that have been started */
    uint64_t row_line;
    uint64_t row_offset;
    uint64_t last_row_line; /* of the row that was last stored */
    uint64_t refused_line;  /* if it is not that of the present row; else 0 */

    bool watching;
    struct buffer expected; /* what the present line will be shown as */
};

/* Adds a line end to `expected`, after a header or a row. */
static int expect(struct encoder *encoder, int result, struct problem *problem)
{
    const struct format *format = encoder->format;
    return encoder_trouble(
        result < 0 ? result
                   : buffer_append(&encoder->rows->expected, format->eol, format->eol_size),
        problem);
}

static int refuse_last_row(struct row_encoder *rows, const struct problem *why,
                           struct problem *problem)
{
    rows->refused_line = rows->last_row_line;
    return problem_set(problem, EILSEQ, "%s", why->text);
}

static int take_row(void *context, const struct row *row, struct problem *problem)
{
    struct encoder *encoder = context;
    struct row_encoder *rows = encoder->rows;
    struct row_writer *writer = &rows->writer;
    if (writer->unless_last.code) {
        return refuse_last_row(rows, &writer->unless_last, problem);
    }
    rows->last_row_line = rows->row_line;
    int result = row_writer_put(writer, encoder->label, row, problem);
    encoder->label = LABEL_NONE;
    if (result < 0 || !rows->watching || encoder->altered) {
        return result;
    }
    return expect(encoder,
                  row_print(&writer->amender.fresh, &writer->packer.record, &rows->expected),
                  problem);
}

int row_encoder_create(struct encoder *encoder, const struct source *old, bool watching)
{
    const struct format *format = encoder->format;
    const struct row_layout *layout = format->rows;
    struct row_encoder *rows = encoder->rows = calloc(1, sizeof *rows);
    if (!rows) {
        return -ENOMEM;
    }
    bool in_middle = encoder->shown > 0;
    row_writer_init(&rows->writer, format, &encoder->writer, old, !in_middle);
    rows->from_stored = in_middle ? encoder->writer.offset : 0;
    rows->line_end = in_middle ? format->eol[format->eol_size - 1] : 0;
    rows->row_size_max = TEXT_FOR_BYTE * size_min(format->framing.capacity, RECORD_SIZE_MAX) +
                         TEXT_FOR_CELL * layout->cells + TEXT_BESIDE;
    rows->row_offset = encoder->shown;
    rows->watching = watching;
    const struct row_reader_ops *ops = layout->columns ? &row_reader_csv : &row_reader_json;
    int result = ops->create(layout, in_middle, &rows->reader);
    if (result == 0) {
        rows->reader->take = take_row;
        rows->reader->context = encoder;
    }
    return result;
}

void row_encoder_destroy(struct row_encoder *rows)
{
    if (rows) {
        if (rows->reader) {
            rows->reader->ops->destroy(rows->reader);
        }
        row_writer_finish(&rows->writer);
        buffer_finish(&rows->unended);
        buffer_finish(&rows->expected);
        free(rows);
    }
}

/* Where storing can be taken up again, if that is at the present offset. */
static uint64_t label_here(const struct encoder *encoder)
{
    const struct row_encoder *rows = encoder->rows;
    const struct format *format = encoder->format;
    bool usual_end = rows->line_end == format->eol[format->eol_size - 1];
    return rows->reader->resumable && usual_end && !rows->writer.first && !format->rows->uses_last
               ? encoder->shown
               : LABEL_NONE;
}

static bool starts_with(struct chunk text, const char *start)
{
    return text.size >= strlen(start) && memcmp(text.data, start, strlen(start)) == 0;
}

/* `line` has its end, unless it is `last`. */
static int take_line(struct encoder *encoder, struct chunk line, struct problem *problem)
{
    struct row_encoder *rows = encoder->rows;
    const struct row_layout *layout = encoder->format->rows;
    struct chunk text = line;
    int result = 0;
    rows->lines++;
    rows->expected.size = 0;
    if (!rows->reader->inside) {
        rows->row_line = rows->lines;
        rows->row_offset = encoder->shown;
        encoder->label = label_here(encoder);
    }
    if (encoder->shown == 0) {
        if (starts_with(text, "\xFF\xFE") || starts_with(text, "\xFE\xFF")) {
            return problem_set(problem, EILSEQ, "the text is UTF-16; save it as UTF-8");
        }
        text = chunk_after(text, starts_with(text, BYTE_ORDER_MARK) ? BYTE_ORDER_MARK_SIZE : 0);
        result = layout->columns
                     ? expect(encoder, row_print_header(layout, &rows->expected), problem)
                     : 0;
    }
    text.size -= !line.last;
    while (text.size > 0 && (text.data[text.size - 1] == '\r' ||
                             (line.last && text.data[text.size - 1] == '\x1A'))) {
        text.size--;
    }
    result =
        result < 0 ? result : rows->reader->ops->read(rows->reader, text.data, text.size, problem);
    encoder->altered |= rows->watching && (rows->expected.size != line.size ||
                                           memcmp(rows->expected.data, line.data, line.size) != 0);
    encoder->shown += line.size;
    return result;
}

/* The first line shows whether a CR alone ends lines, as an LF always does. Returns the size of
 * one, or 0. */
static size_t find_line(struct row_encoder *rows, struct chunk text)
{
    const struct buffer *unended = &rows->unended;
    bool after_cr = unended->size > 0 && unended->data[unended->size - 1] == '\r';
    for (size_t i = 0; !rows->line_end && i < text.size; i++) {
        rows->line_end = text.data[i] == '\n' ? '\n' : after_cr && text.data[i] != '\r' ? '\r' : 0;
        after_cr = text.data[i] == '\r';
    }
    const uint8_t *cr = rows->line_end == '\r' ? memchr(text.data, '\r', text.size) : NULL;
    const uint8_t *end = memchr(text.data, '\n', cr ? (size_t)(cr - text.data) : text.size);
    end = end ? end : cr;
    return end ? (size_t)(end - text.data) + 1 : 0;
}

static int take_unended(struct encoder *encoder, bool last, struct problem *problem)
{
    struct buffer *unended = &encoder->rows->unended;
    struct chunk line = {unended->data, unended->size, last};
    unended->size = 0;
    return take_line(encoder, line, problem);
}

static int take_lines(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    struct row_encoder *rows = encoder->rows;
    struct buffer *unended = &rows->unended;
    int result = 0;
    while (result == 0 && text.size > 0) {
        size_t size = find_line(rows, text);
        if (rows->line_end == '\r' && unended->size > 0 &&
            unended->data[unended->size - 1] == '\r') {
            result = take_unended(encoder, false, problem);
            continue;
        }
        size_t taken = size ? size : text.size;
        uint64_t before = rows->reader->inside ? encoder->shown - rows->row_offset : 0;
        if (before + unended->size + taken > rows->row_size_max) {
            rows->row_line = rows->reader->inside ? rows->row_line : rows->lines + 1;
            return problem_set(problem, EOVERFLOW,
                               "the row has more than %zu bytes, which no "
                               "record can need%s%s",
                               rows->row_size_max, rows->reader->inside ? "; " : "",
                               rows->reader->inside ? rows->reader->ops->unfinished : "");
        }
        if (size > 0 && unended->size == 0) {
            result = take_line(encoder, (struct chunk){text.data, size, false}, problem);
        } else if ((result = encoder_trouble(buffer_append(unended, text.data, taken), problem)) ==
                       0 &&
                   size > 0) {
            result = take_unended(encoder, false, problem);
        }
        text = chunk_after(text, taken);
    }
    return result;
}

/* Text that stops inside a line fails with -EILSEQ, since more of it may yet be written. */
static int end_text(struct encoder *encoder, struct problem *problem)
{
    struct row_encoder *rows = encoder->rows;
    bool unended = rows->unended.size > 0;
    int result = unended ? take_unended(encoder, true, problem) : 0;
    if (result == 0 && rows->reader->inside) {
        result = problem_set(problem, EILSEQ, "%s", rows->reader->ops->unfinished);
    }
    if (result == 0 && rows->writer.if_last.code) {
        result = refuse_last_row(rows, &rows->writer.if_last, problem);
    }
    encoder->label = unended ? LABEL_NONE : label_here(encoder);
    encoder->altered |= rows->writer.first && encoder->shown > 0;
    return result == -EOVERFLOW ? -(problem->code = EILSEQ) : result;
}

int encode_rows(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    struct row_encoder *rows = encoder->rows;
    struct problem cause;
    int result = take_lines(encoder, text, &cause);
    if (result == 0 && text.last) {
        result = end_text(encoder, &cause);
    }
    if (result == 0) {
        return 0;
    }
    uint64_t line = rows->refused_line ? rows->refused_line : rows->row_line;
    if (rows->from_stored > 0) {
        line += old_rows_count(&rows->writer.old, rows->from_stored) +
                (encoder->format->rows->columns != NULL);
    }
    return problem_set(problem, -result, "line %" PRIu64 ": %s", line, cause.text);
}
