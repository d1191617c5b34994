#include "xlat/base/textfile.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <stdbool.h>
#include <string.h>
#include <unicode/ucnv.h>

enum {
    CTRL_Z = 0x1A
};

static _Thread_local struct digest slurped;

struct digest textfile_take_digest(void)
{
    struct digest digest = slurped;
    slurped = (struct digest){0};
    return digest;
}

int textfile_slurp(const char *path, uint8_t **data, size_t *size, struct problem *problem)
{
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return problem_system(problem, errno, "%s", path);
    }
    uint8_t *buffer = malloc(TEXTFILE_SIZE_MAX + 1);
    ssize_t got = buffer ? io_read(fd, buffer, TEXTFILE_SIZE_MAX + 1) : -ENOMEM;
    if (got < 0) {
        free(buffer);
        return problem_system(problem, (int)-got, "%s", path);
    }
    if (got > TEXTFILE_SIZE_MAX) {
        free(buffer);
        return problem_set(problem, EFBIG,
                           "%s: larger than the limit of %d MiB; check that it is the right file",
                           path, TEXTFILE_SIZE_MAX >> 20);
    }
    *data = buffer;
    *size = (size_t)got;
    slurped = digest_with(slurped, buffer, *size);
    return 0;
}

/* Names the wide encoding of `data`, from its mark or from the NULs beside ASCII; else NULL. */
static const char *wide_encoding(const uint8_t *data, size_t size)
{
    if (size >= 4 && (!memcmp(data, "\xFF\xFE\0\0", 4) || !memcmp(data, "\0\0\xFE\xFF", 4))) {
        return data[0] ? "UTF-32LE" : "UTF-32BE";
    }
    if (size < 2 || size % 2 != 0) {
        return NULL;
    }
    if (!memcmp(data, "\xFF\xFE", 2) || (data[0] && !data[1])) {
        return "UTF-16LE";
    }
    return !memcmp(data, "\xFE\xFF", 2) || (!data[0] && data[1]) ? "UTF-16BE" : NULL;
}

/* Evens out marks and line ends in place. Returns the line of the first NUL, or 0. */
static size_t tidy(char *text, size_t size)
{
    size_t used = 0;
    size_t line = 1;
    while (size > 0 && text[size - 1] == CTRL_Z) {
        size--;
    }
    for (size_t i = 0; i < size; i++) {
        /* Joining files leaves marks at the start of later lines too. */
        bool at_start = used == 0 || text[used - 1] == '\n';
        if (at_start && size - i >= 3 && !memcmp(text + i, "\xEF\xBB\xBF", 3)) {
            i += 2;
        } else if (text[i] == '\0') {
            return line;
        } else if (text[i] == '\r' || text[i] == '\n') {
            i += text[i] == '\r' && i + 1 < size && text[i + 1] == '\n';
            text[used++] = '\n';
            line++;
        } else {
            text[used++] = text[i];
        }
    }
    text[used] = '\0';
    return 0;
}

int textfile_init(struct textfile *file, const char *name, const uint8_t *data, size_t size,
                  struct problem *problem)
{
    *file = (struct textfile){0};
    size_t room = 2 * size + 4;
    char *text = size <= TEXTFILE_SIZE_MAX ? malloc(room) : NULL;
    if (!text) {
        return problem_system(problem, size <= TEXTFILE_SIZE_MAX ? ENOMEM : EFBIG, "%s", name);
    }
    const char *encoding = wide_encoding(data, size);
    UErrorCode status = U_ZERO_ERROR;
    if (encoding) {
        size = (size_t)ucnv_convert("UTF-8", encoding, text, (int32_t)room, (const char *)data,
                                    (int32_t)size, &status);
    } else if (size > 0) {
        memcpy(text, data, size);
    }
    size_t bad_line = U_FAILURE(status) ? 1 : tidy(text, size);
    if (bad_line) {
        free(text);
        return problem_set(problem, EINVAL,
                           "%s:%zu: this is binary data, not text; check that it is the right file",
                           name, bad_line);
    }
    file->text = file->next = text;
    return 0;
}

int textfile_open(struct textfile *file, const char *path, struct problem *problem)
{
    *file = (struct textfile){0};
    uint8_t *data = NULL;
    size_t size = 0;
    int result = textfile_slurp(path, &data, &size, problem);
    if (data) {
        result = textfile_init(file, path, data, size, problem);
    }
    free(data);
    return result;
}

char *textfile_next_line(struct textfile *file)
{
    char *line = file->next;
    if (!line || !*line) {
        return NULL;
    }
    char *end = strchrnul(line, '\n');
    file->next = *end ? end + 1 : end;
    *end = '\0';
    file->line++;
    return line;
}

void textfile_finish(struct textfile *file)
{
    free(file->text);
    *file = (struct textfile){0};
}
