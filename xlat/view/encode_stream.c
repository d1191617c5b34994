/* Stores a stream: in large steps, or line by line if unchanged lines are to keep their bytes. */
#include "xlat/view/encode_state.h"

#include <string.h>

/* Converts one step of the text into `out`, and takes it from the text. Returns its stored size. */
static ssize_t encode_step(struct encoder *encoder, struct chunk *text, size_t size, bool whole,
                           uint8_t *out, struct problem *problem)
{
    struct step step = codec_encode(encoder->format->codec, &encoder->state,
                                    (struct chunk){text->data, size, whole}, out,
                                    (size + 1) * CODEC_GROWTH_MAX, &encoder->altered, problem);
    encoder->shown += step.consumed;
    text->data += step.consumed;
    text->size -= step.consumed;
    return step.error ? encoder_refuse(encoder, step.error, problem) : (ssize_t)step.produced;
}

static void note_resume_point(struct encoder *encoder)
{
    encoder->resume =
        (struct resume_point){encoder->shown, encoder->writer.offset, .state = encoder->state};
}

static int encode_unmatched(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    struct record_writer *writer = &encoder->writer;
    for (bool more = text.size > 0; more;) {
        size_t size = size_min(text.size, TEXT_STEP / 4);
        more = size < text.size;
        uint8_t *room;
        int result = writer_reserve(writer, (size + 1) * CODEC_GROWTH_MAX, &room);
        if (result != 0) {
            return encoder_trouble(result, problem);
        }
        ssize_t stored = encode_step(encoder, &text, size, text.last && !more, room, problem);
        if (stored < 0) {
            return (int)stored;
        }
        writer_advance(writer, (size_t)stored);
        if (!text.last) {
            note_resume_point(encoder);
        }
    }
    uint8_t closing[CODEC_CLOSE_MAX];
    size_t size = text.last ? codec_close(encoder->format->codec, &encoder->state, closing) : 0;
    return encoder_trouble(writer_append(writer, closing, size), problem);
}

/* Passes on what has been made of a line. One that is too long to be matched goes in parts. */
static int pass_line(struct encoder *encoder, bool ended)
{
    struct buffer *line = &encoder->record;
    struct new_record record = {LABEL_NONE, line->data, line->size, encoder->label_state, false};
    bool matched = ended && !encoder->overflowed && line->size > 0;
    encoder->overflowed = !ended;
    line->size = 0;
    return matched ? matcher_put(encoder->matcher, &record)
                   : writer_append(&encoder->writer, record.data, record.size);
}

static int encode_matched(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct codec *codec = encoder->format->codec;
    struct buffer *line = &encoder->record;
    for (bool more = true; more;) {
        size_t size = size_min(text.size, TEXT_STEP);
        const uint8_t *line_feed = memchr(text.data, codec->shown_of_ascii['\n'], size);
        size = line_feed ? (size_t)(line_feed - text.data) + 1 : size;
        more = line_feed || size < text.size;
        bool text_ends = text.last && !more;
        if (line->size == 0) {
            encoder->label_state = encoder->state;
        }
        int result = buffer_reserve(line, (size + 1) * CODEC_GROWTH_MAX + CODEC_CLOSE_MAX);
        if (result < 0) {
            return encoder_trouble(result, problem);
        }
        ssize_t stored = encode_step(encoder, &text, size, line_feed || text_ends,
                                     line->data + line->size, problem);
        if (stored < 0) {
            return (int)stored;
        }
        line->size += (size_t)stored;
        if (text_ends) {
            line->size += codec_close(codec, &encoder->state, line->data + line->size);
        }
        if (line_feed || text_ends || line->size > PIECE_SIZE_MAX) {
            result = pass_line(encoder, line_feed || text_ends);
            if (result < 0) {
                return encoder_trouble(result, problem);
            }
            if (!text_ends) {
                note_resume_point(encoder);
            }
        }
    }
    return 0;
}

int encode_stream(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    return encoder->matcher ? encode_matched(encoder, text, problem)
                            : encode_unmatched(encoder, text, problem);
}
