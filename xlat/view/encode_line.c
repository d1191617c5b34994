#include "xlat/view/encode_line.h"

#include <errno.h>
#include <string.h>

enum {
    BLANKS_STEP = 256
};

static const char use_eol_cr[] = "if the lines of this text end in CR alone, use eol=cr";

static const char *remedy_for_length(const struct encoder *encoder)
{
    if (encoder->format->settings.record.overflow != OVERFLOW_ERROR) {
        return "that is too few for one character, so raise lrecl";
    }
    return encoder->has_lone_cr ? use_eol_cr
                                : "shorten it, or use overflow=wrap or overflow=truncate";
}

static const char *reason_for_length(const struct encoder *encoder)
{
    const struct format *format = encoder->format;
    const struct record_options *options = &format->settings.record;
    if (encoder->writer.capacity < format->framing.capacity) {
        return ", as the file's header says (a new file gets its lrecl)";
    }
    bool described = options->recfm == RECFM_V || options->recfm == RECFM_VBS;
    return described && options->lrecl ? ", as lrecl counts the 4 bytes of the descriptor" : "";
}

int line_refuse(const struct encoder *encoder, struct problem *problem)
{
    const struct format *format = encoder->format;
    const char *beside = "";
    if (format_keeps_numbers(format)) {
        beside = ", beside the columns of the hidden sequence number";
    } else if (format_overhead(format) > 0) {
        beside = ", and the carriage control byte takes a column";
    }
    problem_set(
        problem, EOVERFLOW, "the line is too long: a record holds %zu bytes of text%s%s%s; %s",
        encoder->capacity - format->control_size, reason_for_length(encoder), beside,
        format->codec->stateful ? ", shift codes included" : "", remedy_for_length(encoder));
    return encoder_refuse(encoder, -EOVERFLOW, problem);
}

static int check_ending(const struct encoder *encoder, const uint8_t *data, size_t size,
                        struct problem *problem)
{
    const struct framing *framing = &encoder->format->framing;
    size_t skip = framing->own_ends; /* then the LF is enough */
    if (!memmem(data, size, framing->ending + skip, framing->ending_size - skip)) {
        return 0;
    }
    const char *ending = framing->ending_size == 1 ? "CR" : "CR LF";
    problem_set(problem, EILSEQ,
                "the line holds what would be stored as %s, which ends a record in this format; "
                "remove it%s%s",
                skip ? "LF" : ending, encoder->has_lone_cr ? ", or " : "",
                encoder->has_lone_cr ? use_eol_cr : "");
    return encoder_refuse(encoder, -EILSEQ, problem);
}

int line_store(struct encoder *encoder, const struct new_record *record, struct problem *problem)
{
    const struct format *format = encoder->format;
    const struct framing *framing = &format->framing;
    struct record_key key = {record->data, record->size};
    size_t trimmed = format_trimmed(format, key.data, key.size);
    if (format->trim ? trimmed < key.size : framing->type->padded && key.size < encoder->capacity) {
        encoder->altered = true;
    }
    if (framing->type->delimited && check_ending(encoder, key.data, key.size, problem) < 0) {
        return -EILSEQ;
    }
    if (framing->own_ends && framing_has_own_end(framing, key.data, trimmed)) {
        encoder->altered |= record->overprinted;
        if (trimmed + sizeof framing->line_end > encoder->capacity) {
            return line_refuse(encoder, problem);
        }
    }
    int result;
    if (encoder->numbering) {
        result = numbering_put(encoder->numbering, record->label, key);
    } else if (encoder->matcher) {
        result = matcher_put(encoder->matcher, record);
    } else {
        result = put_unmatched(format, &encoder->writer, record->label, key);
    }
    return result < 0 ? encoder_trouble(result, problem) : 0;
}

int line_begin(struct encoder *encoder, uint64_t label, uint8_t control, struct problem *problem)
{
    encoder->label = label;
    encoder->state = (struct codec_state){0};
    encoder->line_open = true;
    encoder->record.size = 0;
    return encoder_trouble(buffer_append(&encoder->record, &control, encoder->format->control_size),
                           problem);
}

static int end_record(struct encoder *encoder, bool overprinted, struct problem *problem)
{
    const struct format *format = encoder->format;
    struct buffer *record = &encoder->record;
    if (buffer_reserve(record, CODEC_CLOSE_MAX) < 0) {
        return encoder_trouble(-ENOMEM, problem);
    }
    record->size += codec_close(format->codec, &encoder->state, record->data + record->size);
    if (format->carriage.kind == CARRIAGE_MACHINE) {
        record->data[0] = overprinted ? format->carriage.overprint : format->carriage.spacing[0];
    }
    /* Only under ASA does an overprint of nothing, or by nothing, read back. */
    if (format->carriage.kind != CARRIAGE_ASA && (overprinted || encoder->overprint)) {
        encoder->altered |= record->size == format->control_size;
    }
    encoder->overprint = overprinted;
    return line_store(
        encoder, &(struct new_record){encoder->label, record->data, record->size, {0}, overprinted},
        problem);
}

int line_end(struct encoder *encoder, bool overprinted, struct problem *problem)
{
    int result = end_record(encoder, overprinted, problem);
    encoder->line_open = encoder->overflowed = encoder->has_lone_cr = false;
    encoder->excess_blanks = 0;
    return result;
}

static void pass(struct encoder *encoder, struct chunk *text, size_t size)
{
    encoder->shown += size;
    text->data += size;
    text->size -= size;
}

/* Converts as much as fits. Returns 1 if the record is full, 0 if not, or a negative errno. */
static int fill(struct encoder *encoder, struct chunk *text, struct problem *problem)
{
    struct buffer *record = &encoder->record;
    size_t room = size_min(encoder->capacity - record->size, (text->size + 1) * CODEC_GROWTH_MAX);
    if (buffer_reserve(record, room) < 0) {
        return encoder_trouble(-ENOMEM, problem);
    }
    struct step step = codec_encode(encoder->format->codec, &encoder->state, *text,
                                    record->data + record->size, room, &encoder->altered, problem);
    record->size += step.produced;
    pass(encoder, text, step.consumed);
    bool cut_off =
        step.produced == room && encoder->format->settings.record.overflow == OVERFLOW_TRUNCATE;
    if (step.error && !cut_off) {
        return encoder_refuse(encoder, step.error, problem);
    }
    return step.error || text->size > (text->last ? 0 : CODEC_CARRY_MAX);
}

static int next_record(struct encoder *encoder, struct problem *problem)
{
    if (encoder->record.size == encoder->format->control_size) {
        return line_refuse(encoder, problem);
    }
    int result = end_record(encoder, false, problem);
    return result < 0
               ? result
               : line_begin(encoder, LABEL_NONE, encoder->format->carriage.spacing[0], problem);
}

/* Goes on in a new record, which starts with the blanks that were taken for padding. */
static int wrap(struct encoder *encoder, struct problem *problem)
{
    uint8_t blanks[BLANKS_STEP];
    memset(blanks, encoder->format->codec->shown_of_ascii[' '], sizeof blanks);
    int result = next_record(encoder, problem);
    encoder->shown -= encoder->excess_blanks;
    while (result == 0 && encoder->excess_blanks > 0) {
        size_t size =
            encoder->excess_blanks < BLANKS_STEP ? (size_t)encoder->excess_blanks : BLANKS_STEP;
        struct chunk text = {blanks, size, true};
        result = fill(encoder, &text, problem);
        encoder->excess_blanks -= size - text.size;
        result = result > 0 ? next_record(encoder, problem) : result;
    }
    return result;
}

/* Deals with text for which the record has no room. */
static int overflow(struct encoder *encoder, struct chunk *text, struct problem *problem)
{
    const struct format *format = encoder->format;
    size_t blanks = 0;
    while (format->trim && blanks < text->size &&
           text->data[blanks] == format->codec->shown_of_ascii[' ']) {
        blanks++;
    }
    encoder->excess_blanks += blanks;
    encoder->altered = true;
    pass(encoder, text, blanks);
    if (text->size == 0) {
        return 0;
    }
    encoder->overflowed = format->settings.record.overflow == OVERFLOW_TRUNCATE;
    if (encoder->overflowed) {
        return 0;
    }
    return format->settings.record.overflow == OVERFLOW_WRAP ? wrap(encoder, problem)
                                                             : line_refuse(encoder, problem);
}

int line_add(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    while (text.size > 0 && !encoder->overflowed) {
        int full = encoder->excess_blanks > 0 ? 1 : fill(encoder, &text, problem);
        if (full <= 0) {
            return full;
        }
        int result = overflow(encoder, &text, problem);
        if (result < 0) {
            return result;
        }
    }
    encoder->shown += text.size;
    return 0;
}
