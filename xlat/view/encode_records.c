/* Divides text into lines, each of which becomes a record. */
#include "xlat/view/encode_cards.h"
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
    size_t reach = text.size;
    const uint8_t *lone_cr = NULL;
    if (format->ends_in_cr) {
        /* The text may have no LF at all, and must not be searched anew for each line. */
        const uint8_t *cr = memchr(text.data, shown['\r'], text.size);
        reach = cr ? size_min((size_t)(cr - text.data) + 2, reach) : reach;
    }
    const uint8_t *line_feed = memchr(text.data, shown['\n'], reach);
    size_t end = line_feed ? (size_t)(line_feed - text.data) : text.size;
    bool final_cr = end > 0 && text.data[end - 1] == shown['\r'];
    size_t size = end - final_cr;
    if (format->carriage.kind || format->ends_in_cr) {
        lone_cr = memchr(text.data, shown['\r'], size);
    }
    if (lone_cr) {
        return (struct line_break){(size_t)(lone_cr - text.data), 1, !format->ends_in_cr};
    }
    /* A CR at the end of a write waits for its LF. At the end of the text it ends the line. */
    return (struct line_break){size, line_feed ? final_cr + 1U : final_cr && text.last, false};
}

/* `ending` is what ended the line: LF, CR LF, or CR under `eol=cr`. */
static void count_line(struct encoder *encoder, const uint8_t *ending, size_t size)
{
    encoder->altered |= size != encoder->format->eol_size || ending[0] != encoder->format->eol[0];
    encoder->line_number += encoder->line_number > 0;
}

/* The fast path: stores the leading whole lines of plain characters, converted together. */
static int store_plain_lines(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct format *format = encoder->format;
    const size_t control_size = format->control_size;
    /* A line's control goes where the line before it ended. */
    uint8_t room[1 + PLAIN_STEP + CARD_SLACK];
    uint8_t *stored = room + 1;
    size_t size =
        codec_encode_plain(format->codec, text.data, size_min(text.size, PLAIN_STEP), stored);
    const uint8_t *shown = format->codec->shown_of_ascii;
    const uint8_t *next_cr = memchr(text.data, shown['\r'], size);
    const uint64_t start = encoder->shown;
    int result = 0;
    if (encoder_makes_cards(encoder)) {
        size_t before_cr = next_cr ? (size_t)(next_cr - text.data) : size;
        result = encoder_trouble(encode_cards(encoder, text.data, stored, before_cr), problem);
    }
    for (size_t at = (size_t)(encoder->shown - start); result == 0;) {
        const uint8_t *line_feed = memchr(text.data + at, shown['\n'], size - at);
        if (!line_feed) {
            break;
        }
        size_t end = (size_t)(line_feed - text.data);
        bool has_cr = next_cr && next_cr < line_feed;
        size_t length = control_size + end - at - has_cr;
        if ((has_cr && next_cr != line_feed - 1) || length > encoder->capacity ||
            (control_size && text.data[at] == shown['\f'])) {
            break;
        }
        if (has_cr) {
            next_cr = memchr(line_feed, shown['\r'], size - end);
        }
        room[at] = format->carriage.spacing[0];
        struct new_record record = {
            .label = encoder->shown, .data = stored + at - control_size, .size = length};
        result = line_store(encoder, &record, problem);
        encoder->shown += end + 1 - at;
        count_line(encoder, line_feed - has_cr, has_cr + 1U);
        at = end + 1;
    }
    return result;
}

/* Starts a record before `text`, which is not empty. */
static int begin_record(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct carriage *carriage = &encoder->format->carriage;
    if (encoder->overprint) {
        return line_begin(encoder, LABEL_NONE, carriage->overprint, problem);
    }
    uint64_t label = encoder->shown;
    bool page = carriage->kind && text.data[0] == encoder->format->codec->shown_of_ascii['\f'];
    encoder->shown += page;
    if (page && carriage->kind == CARRIAGE_MACHINE) {
        return line_store(encoder,
                          &(struct new_record){.label = label, .data = &carriage->page, .size = 1},
                          problem);
    }
    return line_begin(encoder, label, page ? carriage->page : carriage->spacing[0], problem);
}

/* Goes on with the open record, up to its end if that is in the text. */
static int continue_record(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    if (text.size > TEXT_STEP) {
        text = (struct chunk){text.data, TEXT_STEP, false};
    }
    const struct format *format = encoder->format;
    struct line_break found = find_break(format, text);
    bool ends = found.size > 0 || text.last;
    const uint8_t *shown = format->codec->shown_of_ascii;
    encoder->has_lone_cr |= memchr(text.data, shown['\r'], found.text_size) != NULL;
    int result = line_add(encoder, (struct chunk){text.data, found.text_size, ends}, problem);
    if (result < 0 || !ends) {
        return result;
    }
    result = line_end(encoder, found.overprint, problem);
    encoder->shown += found.size;
    const uint8_t *ending = text.data + found.text_size;
    bool has_line_feed = found.size > 0 && ending[found.size - 1] == shown['\n'];
    if (has_line_feed || (found.size > 0 && format->ends_in_cr)) {
        count_line(encoder, ending, found.size);
    } else if (!found.overprint) {
        encoder->altered = true;
    }
    /* More text could still lengthen this line, or its end. */
    encoder->unended = !has_line_feed && found.text_size + found.size == text.size;
    return result;
}

int encode_records(struct encoder *encoder, struct chunk text, struct problem *problem)
{
    const struct format *format = encoder->format;
    const uint64_t start = encoder->shown;
    bool try_plain = !format->codec->stateful && !format->ends_in_cr;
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
            result =
                try_plain && !encoder->overprint ? store_plain_lines(encoder, rest, problem) : 0;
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
    bool fits = encoder->record.size + size <= encoder->capacity;
    return fits || step.consumed == 0 ? 0 : line_refuse(encoder, problem);
}
