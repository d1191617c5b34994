#include "namemap/buffer.h"

#include <errno.h>
#include <string.h>

struct name_buffer name_buffer_over(char *memory, size_t size)
{
    memory[0] = '\0';
    return (struct name_buffer){.text = memory, .size = size};
}

void name_buffer_put(struct name_buffer *buffer, char c)
{
    if (buffer->length + 1 < buffer->size) {
        buffer->text[buffer->length] = c;
        buffer->text[buffer->length + 1] = '\0';
    }
    buffer->length++;
}

void name_buffer_add(struct name_buffer *buffer, const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        name_buffer_put(buffer, text[i]);
    }
}

void name_buffer_add_string(struct name_buffer *buffer, const char *text)
{
    name_buffer_add(buffer, text, strlen(text));
}

void name_buffer_cut(struct name_buffer *buffer, size_t length)
{
    buffer->length = length;
    if (length < buffer->size) {
        buffer->text[length] = '\0';
    }
}

int name_buffer_status(const struct name_buffer *buffer)
{
    return buffer->length < buffer->size ? 0 : -ENAMETOOLONG;
}

int name_error_set(struct name_error *error, size_t offset, const char *cause)
{
    if (error) {
        *error = (struct name_error){.column = offset + 1, .cause = cause};
    }
    return -EINVAL;
}
