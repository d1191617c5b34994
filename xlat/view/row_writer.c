#include "xlat/view/row_writer.h"

#include "xlat/record/delimited.h"

#include <errno.h>
#include <string.h>

static void learn_line_end(struct row_writer *rows)
{
    struct old_rows *old = &rows->old;
    struct whole_record line = {0};
    const uint8_t *ending;
    if (whole_record_read(old->format, &old->window, &old->joined, &line) <= 0) {
        return;
    }
    size_t size = (size_t)(line.to.offset - line.stored.size);
    if (size > 0 && size <= sizeof rows->framing.ending &&
        window_peek(&old->window, line.stored.size, size, &ending) > 0) {
        memcpy(rows->framing.ending, ending, size);
        rows->framing.ending_size = size;
    }
}

void row_writer_init(struct row_writer *rows, const struct format *format,
                     struct record_writer *writer, const struct source *old, bool first)
{
    *rows = (struct row_writer){.writer = writer, .framing = *writer->framing, .first = first};
    row_packer_init(&rows->packer, format->rows, writer->capacity);
    amender_init(&rows->amender, format->rows);
    old_rows_init(&rows->old, format, old, &(struct record_cursor){.offset = writer->offset}, first,
                  &rows->amender);
    if (format->settings.record.recfm == RECFM_STREAM) {
        learn_line_end(rows);
        writer->framing = &rows->framing;
    }
}

void row_writer_finish(struct row_writer *rows)
{
    row_packer_finish(&rows->packer);
    amender_finish(&rows->amender);
    old_rows_finish(&rows->old);
}

/* Only the next row, or the end of the text, will say whether this one is the last. */
static int pack(struct row_writer *rows, const struct row *row, struct problem *problem)
{
    struct row_packer *packer = &rows->packer;
    packer->record.first = rows->first;
    packer->record.last = rows->first = false;
    int result = row_pack(packer, row, problem);
    if (!row->layout->uses_last) {
        return result;
    }
    packer->record.last = true;
    problem_clear(&rows->if_last);
    if (result == 0) {
        row_packer_check(packer, &rows->if_last);
        packer->record.last = false;
        return 0;
    }
    rows->unless_last = *problem;
    return row_pack(packer, row, &rows->if_last) == 0 ? 0 : result;
}

/* A changed record keeps what its old one had beside its data. */
static int put(struct record_writer *writer, uint64_t label, const struct stored_record *record,
               const struct whole_record *old)
{
    const uint16_t usual_control = writer->print_control;
    if (old) {
        writer->print_control = old->print_control;
        writer->own_end = old->own_end;
    }
    int result = writer_put(writer, label, record->data, record->size);
    writer->print_control = usual_control;
    return result;
}

int row_writer_put(struct row_writer *rows, uint64_t label, const struct row *row,
                   struct problem *problem)
{
    const struct stored_record *record = &rows->packer.record;
    int result = pack(rows, row, problem);
    if (result < 0) {
        return result;
    }
    struct whole_record old;
    int found = old_rows_find(&rows->old, record, &old);
    if (found < 0) {
        return problem_system(problem, -found, "cannot compare it with the old file");
    }
    if (found ? !stored_records_equal(record, &old.stored) : rows->packer.doubtful) {
        result = amender_apply(&rows->amender, &rows->packer, found ? &old.stored : NULL, problem);
    }
    if (result < 0) {
        return result;
    }
    if (found && stored_records_equal(record, &old.stored)) {
        result = writer_keep(rows->writer, label, &rows->old.window, &old.from, &old.to);
    } else if (delimited_can_hold(&rows->framing, record->data, record->size)) {
        result = put(rows->writer, label, record, found ? &old : NULL);
    } else {
        return problem_set(problem, EILSEQ,
                           "the record would hold the byte that ends a line in this file; only "
                           "fixed and variable records can hold any bytes");
    }
    return result < 0 ? problem_system(problem, -result, "cannot store the record") : 0;
}
