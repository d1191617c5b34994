#include "xlat/copybook/text.h"

#include "xlat/base/ebcdic.h"
#include "xlat/codeset/unicode.h"

#include <errno.h>
#include <string.h>
#include <unicode/utf16.h>

enum {
    PICTURE_LEAD = 0xE2, /* in UTF-8 */
};

void text_scratch_finish(struct text_scratch *scratch)
{
    buffer_finish(&scratch->text);
    buffer_finish(&scratch->stored);
    buffer_finish(&scratch->other);
}

static bool is_padding(uint8_t byte, uint8_t blank)
{
    return byte == blank || byte == 0;
}

size_t text_trim(const struct field_coding *coding, enum field_type type, const uint8_t *bytes,
                 size_t size)
{
    if (type == FIELD_TEXT) {
        while (size > 0 && is_padding(bytes[size - 1], coding->blank)) {
            size--;
        }
        return size;
    }
    uint8_t blank[2];
    text_pad(coding, type, blank, sizeof blank);
    while (size % 2 == 0 && size > 0 &&
           (memcmp(bytes + size - 2, blank, 2) == 0 || (!bytes[size - 2] && !bytes[size - 1]))) {
        size -= 2;
    }
    return size;
}

void text_pad(const struct field_coding *coding, enum field_type type, uint8_t *bytes, size_t size)
{
    memset(bytes, type == FIELD_NATIONAL ? ' ' : coding->blank, size);
    for (size_t i = 0; type == FIELD_NATIONAL && i < size; i += 2) {
        bytes[i] = 0;
    }
}

static int renew(struct buffer *buffer, size_t size)
{
    buffer->size = 0;
    return buffer_reserve(buffer, (size + 4) * CODEC_GROWTH_MAX);
}

static int read_national(const struct field_coding *coding, const uint8_t *bytes, size_t size,
                         struct buffer *text)
{
    for (size_t i = 0; i + 1 < size; i += 2) {
        int32_t point = bytes[i] << 8 | bytes[i + 1];
        if (U16_IS_LEAD((uint32_t)point) && i + 3 < size &&
            U16_IS_TRAIL((uint32_t)bytes[i + 2] << 8)) {
            i += 2;
            point = U16_GET_SUPPLEMENTARY(point, bytes[i] << 8 | bytes[i + 1]);
        } else if (U_IS_SURROGATE((uint32_t)point) || (point >= 0x80 && !coding->utf8)) {
            return 0;
        }
        text->size += utf8_write(point, text->data + text->size);
    }
    return size % 2 == 0;
}

static void put_unit(struct buffer *stored, int32_t unit)
{
    stored->data[stored->size++] = (uint8_t)(unit >> 8);
    stored->data[stored->size++] = (uint8_t)unit;
}

static int write_national(const struct field_coding *coding, const uint8_t *text, size_t size,
                          struct buffer *stored, struct problem *problem)
{
    for (size_t at = 0; at < size;) {
        struct character character = utf8_read(text + at, size - at);
        if (character.point < 0 || (character.point >= 0x80 && !coding->utf8)) {
            return problem_set(problem, EILSEQ, "a national field takes text in UTF-8 only");
        }
        if (character.point > 0xFFFF) {
            put_unit(stored, U16_LEAD(character.point));
        }
        put_unit(stored, character.point > 0xFFFF ? U16_TRAIL(character.point) : character.point);
        at += character.size;
    }
    return 0;
}

/* Takes a double-byte field's text out of its shift codes. */
static int unshift(struct buffer *stored, struct problem *problem)
{
    size_t size = stored->size;
    if (size > 0 && (stored->data[0] != SHIFT_OUT ||
                     memchr(stored->data, SHIFT_IN, size) != stored->data + size - 1)) {
        return problem_set(problem, EILSEQ, "the field takes double-byte characters only");
    }
    stored->size -= size > 0 ? 2 : 0;
    memmove(stored->data, stored->data + 1, stored->size);
    return 0;
}

int text_write(const struct field_coding *coding, enum field_type type, const uint8_t *text,
               size_t size, struct text_scratch *scratch, struct problem *problem)
{
    struct buffer *stored = &scratch->stored;
    struct buffer *pictured = &scratch->other;
    if (renew(stored, size) < 0 || renew(pictured, size) < 0) {
        return problem_system(problem, ENOMEM, "cannot convert it");
    }
    if (type == FIELD_NATIONAL) {
        return write_national(coding, text, size, stored, problem);
    }
    for (size_t i = 0; i < size; i++) {
        if (coding->utf8 && (text[i] == '\n' || text[i] == '\r')) {
            pictured->size += utf8_write(picture_of(text[i]), pictured->data + pictured->size);
        } else {
            pictured->data[pictured->size++] = text[i];
        }
    }
    struct codec_state state = {0};
    bool altered = false;
    struct step step =
        codec_encode(coding->codec, &state, (struct chunk){pictured->data, pictured->size, true},
                     stored->data, stored->capacity - CODEC_CLOSE_MAX, &altered, problem);
    stored->size = step.produced + codec_close(coding->codec, &state, stored->data + step.produced);
    if (step.error || type != FIELD_DBCS) {
        return step.error;
    }
    if (coding->ebcdic) {
        return unshift(stored, problem);
    }
    return stored->size % 2
               ? problem_set(problem, EILSEQ, "the field takes double-byte characters only")
               : 0;
}

/* Where each byte is a character by itself. Returns false if one is not. */
static bool read_singly(const struct field_coding *coding, const uint8_t *bytes, size_t size,
                        struct buffer *text)
{
    uint8_t *out = text->data;
    for (size_t i = 0; i < size; i++) {
        const struct wide_char *character = &coding->chars[bytes[i]];
        if (character->size == 0) {
            return false;
        }
        memcpy(out, character->bytes, sizeof character->bytes);
        out += character->size;
    }
    text->size = (size_t)(out - text->data);
    return true;
}

static void decode(const struct field_coding *coding, enum field_type type, const uint8_t *bytes,
                   size_t size, struct text_scratch *scratch)
{
    struct chunk in = {bytes, size, true};
    if (type == FIELD_DBCS && coding->ebcdic) {
        uint8_t *shifted = scratch->other.data;
        shifted[0] = SHIFT_OUT;
        memcpy(shifted + 1, bytes, size);
        shifted[size + 1] = SHIFT_IN;
        in = (struct chunk){shifted, size + 2, true};
    }
    scratch->text.size = codec_decode(coding->codec, &(struct codec_state){0}, in,
                                      scratch->text.data, scratch->text.capacity)
                             .produced;
}

/* Puts line ends in the place of their pictures. Returns false if the text is not UTF-8. */
static bool restore_line_ends(struct buffer *text)
{
    size_t size = 0;
    for (size_t at = 0; at < text->size;) {
        struct character character = utf8_read(text->data + at, text->size - at);
        if (character.point < 0) {
            return false;
        }
        int32_t meaning = picture_meaning(character.point);
        size += utf8_write(meaning ? meaning : character.point, text->data + size);
        at += character.size;
    }
    text->size = size;
    return true;
}

int text_read(const struct field_coding *coding, enum field_type type, const uint8_t *bytes,
              size_t size, struct text_scratch *scratch)
{
    struct buffer *text = &scratch->text;
    if (renew(text, size) < 0 || renew(&scratch->other, size) < 0) {
        return -ENOMEM;
    }
    if (type == FIELD_NATIONAL) {
        return read_national(coding, bytes, size, text);
    }
    bool singly = type == FIELD_TEXT && read_singly(coding, bytes, size, text);
    if (singly && !memchr(text->data, PICTURE_LEAD, text->size)) {
        return 1;
    }
    if (!singly) {
        decode(coding, type, bytes, size, scratch);
    }
    if (coding->utf8 && !restore_line_ends(text)) {
        return 0;
    }
    if (text->size > 0 && text->data[text->size - 1] == ' ') {
        return 0; /* half of a double-byte pair, which storing would take for padding */
    }
    struct problem ignored;
    int result = text_write(coding, type, text->data, text->size, scratch, &ignored);
    if (result < 0) {
        return result == -ENOMEM ? result : 0;
    }
    return scratch->stored.size == size && memcmp(scratch->stored.data, bytes, size) == 0;
}
