#include "xlat/view/encode_line.h"

#include <errno.h>
#include <string.h>

enum {
    BLANKS_STEP = 256
};

int line_refuse(const struct encoder *encoder, struct problem *problem)
{
    const struct format *format = encoder->format;
    const struct framing *framing = &format->framing;
    bool described = framing->type == &record_variable && format->settings.record.lrecl > 0;
    bool cutting = format->settings.record.overflow == OVERFLOW_ERROR;
    problem_set(problem, EOVERFLOW,
                "the line is too long: a record holds %zu bytes of text%s%s%s; %s",
                framing->capacity - format->asa,
                described ? ", as lrecl counts the 4 bytes of the descriptor" : "",
                format->asa ? ", and the carriage control byte takes a column" : "",
                format->codec->stateful ? ", shift codes included" : "",
                cutting ? "shorten it, or use overflow=wrap or overflow=truncate"
                        : "that is too few for one character, so raise lrecl");
    return encoder_refuse(encoder, -EOVERFLOW, problem);
}

static int check_ending(const struct encoder *encoder, const uint8_t *data, size_t size,
                        struct problem *problem)
{
    const struct framing *framing = &encoder->format->framing;
    if (!memmem(data, size, framing->ending, framing->ending_size)) {
        return 0;
    }
    problem_set(problem, EILSEQ,
                "the line holds what would be stored as %s, which ends a record in this format; "
                "remove it",
                framing->ending_size == 1 ? "CR" : "CR LF");
    return encoder_refuse(encoder, -EILSEQ, problem);
}

int line_store(struct encoder *encoder, uint64_t label, const uint8_t *data, size_t size,
               struct problem *problem)
{
    const struct format *format = encoder->format;
    const struct framing *framing = &format->framing;
    size_t trimmed = format_trimmed(format, data, size);
    if (format->trim ? trimmed < size : framing->type->padded && size < framing->capacity) {
        encoder->altered = true;
    }
    if (framing->type->delimited && check_ending(encoder, data, size, problem) < 0) {
        return -EILSEQ;
    }
    int result = encoder->matcher
                     ? matcher_put(encoder->matcher, &(struct new_record){label, data, size, {0}})
                     : writer_put(&encoder->writer, label, data, trimmed);
    return result < 0 ? encoder_trouble(result, problem) : 0;
}

int line_begin(struct encoder *encoder, uint64_t label, enum asa control, struct problem *problem)
{
    const struct format *format = encoder->format;
    uint8_t byte = asa_stored(format, control);
    encoder->label = label;
    encoder->state = (struct codec_state){0};
    encoder->line_open = true;
    encoder->record.size = 0;
    return encoder_trouble(buffer_append(&encoder->record, &byte, format->asa), problem);
}

static int end_record(struct encoder *encoder, struct problem *problem)
{
    struct buffer *record = &encoder->record;
    if (buffer_reserve(record, CODEC_CLOSE_MAX) < 0) {
        return encoder_trouble(-ENOMEM, problem);
    }
    record->size +=
        codec_close(encoder->format->codec, &encoder->state, record->data + record->size);
    return line_store(encoder, encoder->label, record->data, record->size, problem);
}

int line_end(struct encoder *encoder, struct problem *problem)
{
    encoder->line_open = encoder->overflowed = false;
    encoder->excess_blanks = 0;
    return end_record(encoder, problem);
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
    size_t room = size_min(encoder->format->framing.capacity - record->size,
                           (text->size + 1) * CODEC_GROWTH_MAX);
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
    if (encoder->record.size == encoder->format->asa) {
        return line_refuse(encoder, problem);
    }
    int result = end_record(encoder, problem);
    return result < 0 ? result : line_begin(encoder, LABEL_NONE, ASA_SINGLE, problem);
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
