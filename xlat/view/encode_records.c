/* Divides text into lines, each of which becomes a record. */
#include "xlat/view/encode_line.h"

#include <string.h>

enum {
    PLAIN_STEP = 8 * 1024
};

/* Where the text of a record stops, and why. */
struct line_break {
    size_t text_size;
    size_t size;    /* of the LF, CR LF or CR that follows; 0 if the line goes on */
    bool overprint; /* the next record is printed over this one */
};

static struct line_break find_break(const struct format *format, struct chunk text)
{
    const uint8_t *shown = format->codec->shown_of_ascii;
    const uint8_t *line_feed = memchr(text.data, shown['\n'], text.size);
    size_t end = line_feed ? (size_t)(line_feed - text.data) : text.size;
    bool final_cr = end > 0 && text.data[end - 1] == shown['\r'];
    size_t size = end - final_cr;
    const uint8_t *lone_cr = format->asa ? memchr(text.data, shown['\r'], size) : NULL;
    if (lone_cr) {
        return (struct line_break){(size_t)(lone_cr - text.data), 1, true};
    }
    /* A CR at the end of a write waits for its LF. At the end of the text it ends the line. */
    return (struct line_break){size, line_feed ? final_cr + 1U : final_cr && text.last, false};
}

static void count_line(struct encoder *encoder, size_t break_size)
{
    encoder->altered |= break_size != encoder->format->eol_size;
    encoder->line_number += encoder->line_number > 0;
}

/* The fast path: stores the leading whole lines of plain characters, converted together. */
static int store_plain_lines(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct format *format = encoder->format;
    uint8_t stored[PLAIN_STEP];
    size_t size =
        codec_encode_plain(format->codec, text.data, size_min(text.size, sizeof stored), stored);
    const uint8_t *shown = format->codec->shown_of_ascii;
    const uint8_t *next_cr = memchr(text.data, shown['\r'], size);
    int result = 0;
    for (size_t at = 0; result == 0;) {
        const uint8_t *line_feed = memchr(text.data + at, shown['\n'], size - at);
        if (!line_feed) {
            break;
        }
        size_t end = (size_t)(line_feed - text.data);
        bool has_cr = next_cr && next_cr < line_feed;
        size_t length = end - at - has_cr;
        if ((has_cr && next_cr != line_feed - 1) || length > format->framing.capacity) {
            break;
        }
        if (has_cr) {
            next_cr = memchr(line_feed, shown['\r'], size - end);
        }
        result = line_store(encoder, encoder->shown, stored + at, length, problem);
        encoder->shown += end + 1 - at;
        count_line(encoder, has_cr + 1U);
        at = end + 1;
    }
    return result;
}

/* Starts a record before `text`, which is not empty. */
static int begin_record(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct format *format = encoder->format;
    if (encoder->overprint) {
        encoder->overprint = false;
        return line_begin(encoder, LABEL_NONE, ASA_OVERPRINT, problem);
    }
    bool page = format->asa && text.data[0] == format->codec->shown_of_ascii['\f'];
    int result = line_begin(encoder, encoder->shown, page ? ASA_PAGE : ASA_SINGLE, problem);
    encoder->shown += page;
    return result;
}

/* Goes on with the open record, up to its end if that is in the text. */
static int continue_record(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    if (text.size > TEXT_STEP) {
        text = (struct chunk){text.data, TEXT_STEP, false};
    }
    struct line_break found = find_break(encoder->format, text);
    bool ends = found.size > 0 || text.last;
    int result = line_add(encoder, (struct chunk){text.data, found.text_size, ends}, problem);
    if (result < 0 || !ends) {
        return result;
    }
    result = line_end(encoder, problem);
    encoder->shown += found.size;
    encoder->overprint = found.overprint;
    bool has_line_feed = found.size > 0 && text.data[found.text_size + found.size - 1] ==
                                               encoder->format->codec->shown_of_ascii['\n'];
    if (has_line_feed) {
        count_line(encoder, found.size);
    } else if (!found.overprint) {
        encoder->altered = encoder->unended = true;
    }
    return result;
}

int encode_records(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct format *format = encoder->format;
    const uint64_t start = encoder->shown;
    bool try_plain = !format->asa && !format->codec->stateful;
    for (;;) {
        uint64_t before = encoder->shown;
        size_t done = (size_t)(before - start);
        struct chunk rest = {text.data + done, text.size - done, text.last};
        int result = 0;
        if (encoder->line_open) {
            result = continue_record(encoder, rest, problem);
            if (result == 0 && encoder->line_open && encoder->shown == before) {
                return 0;
            }
        } else if (rest.size == 0) {
            encoder->label = encoder->unended ? LABEL_NONE : encoder->shown;
            return 0;
        } else {
            result = try_plain ? store_plain_lines(encoder, rest, problem) : 0;
            done = (size_t)(encoder->shown - start);
            if (result == 0 && done < text.size) {
                rest = (struct chunk){text.data + done, text.size - done, text.last};
                result = begin_record(encoder, rest, problem);
            }
        }
        if (result < 0) {
            return result;
        }
    }
}

int encode_records_foresee(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct format *format = encoder->format;
    const uint8_t *shown = format->codec->shown_of_ascii;
    if (format->settings.record.overflow != OVERFLOW_ERROR) {
        return 0;
    }
    text.size -= text.data[text.size - 1] == shown['\r'];
    while (format->trim && text.size > 0 && text.data[text.size - 1] == shown[' ']) {
        text.size--;
    }
    /* An unfinished character at the end is no error yet, and what comes before it counts. */
    uint8_t stored[sizeof encoder->held * CODEC_GROWTH_MAX + CODEC_CLOSE_MAX];
    struct codec_state state = encoder->state;
    struct problem unfinished;
    bool altered = false;
    struct step step = codec_encode(format->codec, &state, text, stored,
                                    sizeof stored - CODEC_CLOSE_MAX, &altered, &unfinished);
    size_t size = step.produced + codec_close(format->codec, &state, stored + step.produced);
    bool fits = encoder->record.size + size <= format->framing.capacity;
    return fits || step.consumed == 0 ? 0 : line_refuse(encoder, problem);
}
