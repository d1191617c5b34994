#include "xlat/kanji/loops.h"

#include <string.h>
#include <unicode/utf8.h>

enum {
    LOOK_AHEAD = 6, /* a character of the loop below, and an accent after it */
    ROOM_AHEAD = 6, /* a shift code, a character and a closing shift */
};

void kanji_writer_init(struct kanji_writer *writer, const struct kanji_charset *charset,
                       const struct kanji_shifts *shifts, const struct sparse *host_of)
{
    *writer = (struct kanji_writer){.charset = charset, .host_of = host_of, .shifts = *shifts};
    for (size_t mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        writer->collides[shifts->into[mode].data[0]] = true;
    }
}

/* The combining marks that Japanese and European letters compose with. */
static inline bool may_be_accent(const uint8_t *text)
{
    return text[0] == 0xCC || text[0] == 0xCD ||
           (text[0] == 0xE3 && text[1] == 0x82 && (text[2] == 0x99 || text[2] == 0x9A));
}

/*
 * A quick kanji_charset_scan, for the common characters. Returns the size and sets `*code`. For
 * anything else the code is one that no table has, so that the full scan decides.
 */
static inline size_t guess(enum kanji_encoding encoding, const uint8_t *text, int32_t *code)
{
    uint8_t lead = text[0];
    size_t size = 1;
    *code = lead;
    if (encoding == KANJI_ENCODING_UTF8) {
        if (lead >= 0x80) {
            bool valid = (lead & 0xF0) == 0xE0 && U8_IS_VALID_LEAD3_AND_T1(lead, text[1]) &&
                         U8_IS_TRAIL(text[2]);
            *code =
                valid ? (lead & 0xF) << 12 | (text[1] & 0x3F) << 6 | (text[2] & 0x3F) : KANJI_NONE;
            size = 3;
        }
        *code = may_be_accent(text + size) ? KANJI_NONE : *code;
    } else if (lead >= 0x80 && (encoding == KANJI_ENCODING_EUC || lead < 0xA1 || lead > 0xDF)) {
        *code = lead << 8 | text[1];
        size = 2;
    }
    return size;
}

/* Converts common characters, as far as neither the input's end nor the room's is near. */
static inline struct step write_run(const struct kanji_writer *writer, enum kanji_encoding encoding,
                                    enum kanji_mode *mode, struct chunk in, uint8_t *out,
                                    size_t room)
{
    const struct sparse *host_of = writer->host_of;
    enum kanji_mode now = *mode;
    size_t consumed = 0;
    size_t produced = 0;
    while (consumed + LOOK_AHEAD <= in.size && produced + ROOM_AHEAD <= room) {
        int32_t code = 0;
        size_t size = guess(encoding, in.data + consumed, &code);
        int32_t host = sparse_get(host_of, code);
        if (host == KANJI_NONE) {
            break;
        }
        enum kanji_mode wanted = kanji_host_mode((uint32_t)host);
        uint8_t first = (uint8_t)(wanted == KANJI_MODE_KANJI ? host >> 8 : host);
        if (writer->collides[first]) {
            break;
        }
        if (wanted != now) {
            memcpy(out + produced, writer->shifts.into[wanted].data, 2);
            produced += writer->shifts.into[wanted].size;
            now = wanted;
        }
        out[produced] = first;
        out[produced + 1] = (uint8_t)host;
        produced += wanted == KANJI_MODE_KANJI ? 2 : 1;
        consumed += size;
    }
    *mode = now;
    return (struct step){.consumed = consumed, .produced = produced};
}

static size_t closing_size(const struct kanji_shifts *shifts, enum kanji_mode mode)
{
    return shifts->write_trailer && mode != shifts->last ? shifts->into[shifts->last].size : 0;
}

struct step kanji_write(const struct kanji_writer *writer, struct kanji_run *run, struct chunk in,
                        uint8_t *out, size_t room)
{
    enum kanji_encoding encoding = writer->charset->encoding;
    for (struct step step = {0};;) {
        struct chunk rest = chunk_after(in, step.consumed);
        uint8_t *to = out + step.produced;
        size_t left = room - step.produced;
        struct step common =
            encoding == KANJI_ENCODING_UTF8
                ? write_run(writer, KANJI_ENCODING_UTF8, &run->mode, rest, to, left)
                : write_run(writer, encoding, &run->mode, rest, to, left);
        step.produced += common.produced;
        rest = chunk_after(in, step.consumed += common.consumed);
        struct kanji_character held =
            rest.size ? kanji_charset_scan(writer->charset, rest) : (struct kanji_character){0};
        struct kanji_outcome outcome = {.mode = held.mode};
        if (held.size == 0 || (step.error = run->decide(run, held, rest.data, &outcome)) < 0) {
            return step;
        }
        size_t size = outcome.passes ? held.size : outcome.bytes.size;
        if (size > 0) {
            const struct kanji_bytes *shift = &writer->shifts.into[outcome.mode];
            size_t before = outcome.mode == run->mode ? 0 : shift->size;
            if (before + size + closing_size(&writer->shifts, outcome.mode) >
                room - step.produced) {
                return step;
            }
            memcpy(mempcpy(out + step.produced, shift->data, before),
                   outcome.passes ? rest.data : outcome.bytes.data, size);
            step.produced += before + size;
            run->mode = outcome.mode;
        }
        step.consumed += held.size;
        run->counted += outcome.counts;
    }
}

size_t kanji_write_end(const struct kanji_writer *writer, uint8_t *shifted, uint8_t *out)
{
    const struct kanji_shifts *shifts = &writer->shifts;
    size_t size = closing_size(shifts, kanji_mode_of(shifts, *shifted));
    memcpy(out, shifts->into[shifts->last].data, size);
    *shifted = size > 0 ? shifts->last != shifts->initial : *shifted;
    return size;
}
