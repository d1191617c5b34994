#include "xlat/base/serial.h"

/* A number is LEB128: seven bits in each byte, the lowest first. */
enum {
    DIGIT_BITS = 7,
    MORE_DIGITS = 0x80,
    DIGITS_MAX = 10
};

void serial_put(struct serial_writer *writer, uint64_t number)
{
    struct buffer *bytes = &writer->bytes;
    if (buffer_reserve(bytes, DIGITS_MAX) < 0) {
        writer->failed = true;
        return;
    }
    for (; number >= MORE_DIGITS; number >>= DIGIT_BITS) {
        bytes->data[bytes->size++] = (uint8_t)(number | MORE_DIGITS);
    }
    bytes->data[bytes->size++] = (uint8_t)number;
}

void serial_put_text(struct serial_writer *writer, const char *text)
{
    serial_put(writer, text ? strlen(text) + 1 : 0);
    if (text && buffer_append(&writer->bytes, (const uint8_t *)text, strlen(text)) < 0) {
        writer->failed = true;
    }
}

void serial_keep(struct serial_writer *writer, const struct memo *memo)
{
    if (!writer->failed) {
        memo_keep(memo, writer->bytes.data, writer->bytes.size);
    }
    buffer_finish(&writer->bytes);
}

uint64_t serial_get(struct serial_reader *reader, uint64_t most)
{
    uint64_t number = 0;
    for (unsigned digits = 0; digits < DIGITS_MAX && reader->left > 0; digits++) {
        uint8_t digit = *reader->data++;
        reader->left--;
        number |= (uint64_t)(digit % MORE_DIGITS) << (digits * DIGIT_BITS);
        if (digit < MORE_DIGITS) {
            reader->failed |= number > most;
            return reader->failed ? 0 : number;
        }
    }
    reader->failed = true;
    return 0;
}

char *serial_get_text(struct serial_reader *reader)
{
    size_t size = (size_t)serial_get(reader, SIZE_MAX);
    if (size-- == 0) {
        return NULL;
    }
    char *text = size <= reader->left ? strndup((const char *)reader->data, size) : NULL;
    if (text) {
        reader->data += size;
        reader->left -= size;
    }
    reader->failed |= !text;
    return text;
}
