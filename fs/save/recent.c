#include "fs/save/recent.h"

#include "fs/file/file.h"
#include "xlat/base/clock.h"
#include "xlat/base/io.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    PEEK_SIZE = 32 * 1024,
    PEEK_MAX = 1024 * 1024
};

struct departure {
    uint64_t at;
    char *path;
    struct likeness likeness;
};

static int find_line_end(const struct format *format, int fd, enum line_end *line_end)
{
    const struct settings *settings = format_settings(format);
    if (format_kind(format) == FORMAT_UNTOUCHED || settings->record.recfm != RECFM_STREAM ||
        settings->codeset.newline != NEWLINE_ANY) {
        return 0;
    }
    struct codec_state state = {0};
    for (uint64_t offset = 0; offset < PEEK_MAX && state.line_end == LINE_END_UNKNOWN;) {
        uint8_t block[PEEK_SIZE];
        ssize_t got = io_read_at(fd, block, sizeof block, offset);
        if (got <= 0) {
            return (int)got;
        }
        struct chunk chunk = {block, (size_t)got, got < PEEK_SIZE};
        offset += codec_measure(format_codec(format), &state, chunk, NULL).consumed;
    }
    *line_end = (enum line_end)state.line_end;
    return 0;
}

int likeness_of(struct files *files, const char *path, int fd, struct likeness *likeness)
{
    *likeness = (struct likeness){0};
    int result = fd < 0 ? fd : classify_read_tag(files->formats, fd, &likeness->tag);
    if (result < 0) {
        return result == -EACCES ? 0 : result;
    }
    struct decision decision;
    result = classify_with(files->formats, path, fd, &likeness->tag, &decision, NULL);
    if (result < 0 || decision.open) {
        return result == -EBADMSG ? 0 : result;
    }
    likeness->format = decision.format;
    return find_line_end(decision.format, fd, &likeness->line_end);
}

static void departure_destroy(struct departure *departure)
{
    if (departure) {
        free(departure->path);
        free(departure);
    }
}

void recent_add(struct recent *recent, const char *path, const struct likeness *likeness)
{
    struct departure *departure = malloc(sizeof *departure);
    char *bare = classify_bare_path(recent->formats, path);
    if (!departure || !bare) {
        free(departure);
        free(bare);
        return;
    }
    *departure = (struct departure){clock_now(), bare, *likeness};
    pthread_mutex_lock(&recent->lock);
    departure_destroy(recent->slots[recent->next]);
    recent->slots[recent->next] = departure;
    recent->next = (recent->next + 1) % RECENT_SLOTS;
    pthread_mutex_unlock(&recent->lock);
}

void recent_find(struct recent *recent, const char *path, struct likeness *likeness)
{
    *likeness = (struct likeness){0};
    char *bare = classify_bare_path(recent->formats, path);
    uint64_t oldest = clock_now() - RECENT_MS;
    pthread_mutex_lock(&recent->lock);
    for (size_t age = 1; bare && age <= RECENT_SLOTS; age++) {
        const struct departure *departure =
            recent->slots[(recent->next + RECENT_SLOTS - age) % RECENT_SLOTS];
        if (!departure || departure->at < oldest) {
            break;
        }
        if (!strcmp(departure->path, bare)) {
            *likeness = departure->likeness;
            break;
        }
    }
    pthread_mutex_unlock(&recent->lock);
    free(bare);
}

void recent_finish(struct recent *recent)
{
    for (size_t i = 0; i < RECENT_SLOTS; i++) {
        departure_destroy(recent->slots[i]);
        recent->slots[i] = NULL;
    }
}
