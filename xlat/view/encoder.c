/* Joins the pieces of a text, and passes them to the part for streams or for records. */
#include "xlat/view/encoder.h"

#include "xlat/view/encode_rows.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static int prepare_matching(struct encoder *encoder, const struct encoder_setup *setup)
{
    const struct format *format = encoder->format;
    struct record_writer *writer = &encoder->writer;
    size_t overhead = size_min(format_overhead(format), writer->capacity);
    encoder->capacity = format->control_size + writer->capacity - overhead;
    bool has_old = setup->old.size > setup->from.stored && !format_is_canonical(format);
    /* A kept record may then hold a byte that shows otherwise than its replacement. */
    encoder->altered = has_old && format->settings.codeset.unmappable == UNMAPPABLE_REPLACE;
    if (format_keeps_numbers(format)) {
        return numbering_create(&encoder->old, &setup->from, writer, &encoder->numbering);
    }
    /* The matcher also chooses machine codes, which depend on the lines that follow. */
    bool looks_around = format->carriage.kind == CARRIAGE_MACHINE || format_needs_context(format);
    return has_old || looks_around
               ? matcher_create(&encoder->old, &setup->from, writer, &encoder->matcher)
               : 0;
}

int encoder_create(const struct encoder_setup *setup, struct encoder **encoder)
{
    const struct format *format = setup->format;
    struct encoder *made = malloc(sizeof *made);
    if (!made) {
        return -ENOMEM;
    }
    *made = (struct encoder){
        .format = format,
        .shown = setup->from.shown,
        .line_number = setup->from.shown == 0,
        .state = setup->from.state,
        .resume = setup->from,
        .may_be_bom = setup->from.shown == 0 && format->drops_bom,
    };
    writer_init(&made->writer, &format->framing, setup->from.stored, setup->sink, setup->context);
    old_file_init(&made->old, format, &setup->old);
    int result = writer_begin_file(&made->writer, &made->old.window);
    if (result == 0 && format->rows) {
        result = row_encoder_create(made, &setup->old, !setup->unwatched);
    } else if (result == 0) {
        result = prepare_matching(made, setup);
    }
    if (result < 0) {
        encoder_destroy(made);
        return result;
    }
    *encoder = made;
    return 0;
}

void encoder_destroy(struct encoder *encoder)
{
    if (encoder) {
        row_encoder_destroy(encoder->rows);
        numbering_destroy(encoder->numbering);
        matcher_destroy(encoder->matcher);
        old_file_finish(&encoder->old);
        writer_finish(&encoder->writer);
        buffer_finish(&encoder->record);
        free(encoder);
    }
}

static int convert(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct format *format = encoder->format;
    if (encoder->may_be_bom) {
        size_t size = size_min(text.size, BYTE_ORDER_MARK_SIZE);
        bool alike = memcmp(text.data, BYTE_ORDER_MARK, size) == 0;
        if (alike && size < BYTE_ORDER_MARK_SIZE && !text.last) {
            return 0;
        }
        encoder->may_be_bom = false;
        if (alike && size == BYTE_ORDER_MARK_SIZE) {
            text = (struct chunk){text.data + size, text.size - size, text.last};
            encoder->shown += size;
            encoder->altered = true;
        }
    }
    if (format->kind == FORMAT_UNTOUCHED) {
        encoder->shown += text.size;
        encoder->resume =
            (struct resume_point){encoder->shown, encoder->writer.offset + text.size, .state = {0}};
        return encoder_trouble(writer_append(&encoder->writer, text.data, text.size), problem);
    }
    return format->records ? encode_records(encoder, text, problem)
                           : encode_stream(encoder, text, problem);
}

/* Converts `text`, which may be the held bytes themselves, and holds what is left of it. */
static int convert_and_hold(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    uint64_t start = encoder->shown;
    int result = convert(encoder, text, problem);
    size_t consumed = (size_t)(encoder->shown - start);
    if (result < 0) {
        return result;
    }
    if (text.size - consumed >= sizeof encoder->held) {
        return encoder_trouble(-EIO, problem);
    }
    encoder->held_size = text.size - consumed;
    memmove(encoder->held, text.data + consumed, encoder->held_size);
    return 0;
}

int encoder_write(struct encoder *encoder, const uint8_t *text, size_t size,
                  struct problem *problem)
{
    if (encoder->rows) {
        return encode_rows(encoder, (struct chunk){text, size, false}, problem);
    }
    int result = 0;
    while (result == 0 && size > 0 && encoder->held_size > 0) {
        size_t taken = size_min(size, sizeof encoder->held - encoder->held_size);
        memcpy(encoder->held + encoder->held_size, text, taken);
        struct chunk joined = {encoder->held, encoder->held_size + taken, false};
        result = convert_and_hold(encoder, joined, problem);
        if (taken < size && encoder->held_size <= taken) {
            taken -= encoder->held_size; /* what is left is also in the caller's memory */
            encoder->held_size = 0;
        }
        text += taken;
        size -= taken;
    }
    if (result == 0 && size > 0) {
        result = convert_and_hold(encoder, (struct chunk){text, size, false}, problem);
    }
    if (result == 0 && encoder->held_size > 0 && encoder->format->records && !encoder->may_be_bom) {
        struct chunk held = {encoder->held, encoder->held_size, true};
        result = encode_records_foresee(encoder, held, problem);
    }
    return result;
}

static int write_piece(void *encoder, const uint8_t *piece, size_t size, uint64_t offset,
                       struct problem *problem)
{
    (void)offset;
    return encoder_write(encoder, piece, size, problem);
}

int encoder_write_source(struct encoder *encoder, const struct source *text,
                         struct problem *problem)
{
    return source_each_piece(text, write_piece, encoder, problem);
}

static void note_boundary(struct encoder *encoder)
{
    const struct record_writer *writer = &encoder->writer;
    if (encoder->format->records && writer->boundary_label != LABEL_NONE) {
        encoder->resume = (struct resume_point){writer->boundary_label, writer->boundary_offset,
                                                .context = encoder->old.context};
    }
}

bool encoder_reads_back(const struct encoder *encoder)
{
    return encoder->format->kind == FORMAT_RESIZING && !encoder->altered &&
           !format_frames_file(encoder->format) && !encoder->rows && !encoder->matcher &&
           !encoder->numbering;
}

int encoder_flush(struct encoder *encoder, struct resume_point *point)
{
    note_boundary(encoder);
    *point = encoder->resume;
    return writer_drain(&encoder->writer);
}

int encoder_finish(struct encoder *encoder, struct problem *problem)
{
    struct record_writer *writer = &encoder->writer;
    struct chunk rest = {encoder->held, encoder->held_size, true};
    int result = encoder->rows ? encode_rows(encoder, rest, problem)
                               : convert_and_hold(encoder, rest, problem);
    if (result < 0) {
        return result;
    }
    if (encoder->matcher) {
        result = matcher_flush(encoder->matcher);
        encoder->label = result > 0 ? encoder->label : LABEL_NONE;
    } else if (encoder->numbering) {
        result = numbering_flush(encoder->numbering);
    }
    if (result >= 0) {
        result = writer_end_file(writer, encoder->label, &encoder->old.window);
    }
    if (result == -EILSEQ) {
        return problem_set(
            problem, EILSEQ,
            "the last line is nothing but NULs, and would read as padding; use noblockpad");
    }
    note_boundary(encoder);
    return encoder_trouble(result, problem);
}

struct resume_point encoder_resume_point(const struct encoder *encoder)
{
    return encoder->resume;
}

bool encoder_altered(const struct encoder *encoder)
{
    return encoder->altered;
}
