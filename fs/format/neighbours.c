#include "fs/format/neighbours.h"

#include "fs/backing/beneath.h"
#include "fs/backing/path.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"
#include "xlat/base/hash.h"

#include <dirent.h>
#include <fcntl.h>
#include <strings.h>

enum {
    VOTES_MAX = 16,
    OPENED_MAX = 256,
    TEXT_SAMPLE_SIZE = 4096,
    /* An answer that took longer than this is used again, for PATIENCE times as long. */
    COST_WORTH_KEEPING_NS = 5 * 1000 * 1000,
    PATIENCE = 20
};

struct poll {
    struct formats *formats;
    int dir_fd;
    const char *dir_path;
    const char *own_name;
    const struct format *text_format;
    struct file_format agreed;
    unsigned votes;
    unsigned opened;
    bool split;
};

static void extension_of(const struct formats *formats, const char *stored, char out[NAME_SIZE])
{
    char bare[NAME_SIZE];
    char unix_name[NAME_SIZE];
    naming_bare_names(formats->naming, stored, false, bare, unix_name);
    const char *dot = strrchr(unix_name, '.');
    name_copy(out, dot && dot != unix_name ? dot + 1 : "");
}

static bool starts_as_text(const struct poll *poll, int fd, uint64_t size)
{
    uint8_t sample[TEXT_SAMPLE_SIZE];
    struct source whole = source_of_file(fd, size);
    ssize_t got = source_read(&whole, sample, sizeof sample, 0, NULL);
    while (got > 0 && (uint64_t)got < size && sample[got - 1] != '\n') {
        got--;
    }
    struct source start = source_of_memory(sample, got > 0 ? (size_t)got : 0);
    return got > 0 && policy_is_text(poll->text_format, &start);
}

/* Members of one library agree although only some have sequence numbers. */
static bool differ_only_in_numbers(const struct format *a, const struct format *b)
{
    struct settings settings[] = {*format_settings(a), *format_settings(b)};
    char texts[2][SETTINGS_TEXT_SIZE];
    for (size_t i = 0; i < 2; i++) {
        settings[i].record.seq = SEQ_HIDE;
        settings_print(&settings[i], texts[i]);
    }
    return format_keeps_numbers(a) != format_keeps_numbers(b) && !strcmp(texts[0], texts[1]);
}

static void ask(struct poll *poll, const char *name, bool untouched_counts)
{
    struct stat st;
    if (fstatat(poll->dir_fd, name, &st, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(st.st_mode) ||
        st.st_size == 0) {
        return;
    }
    poll->opened++;
    AUTO_CLOSE int fd = beneath_open_entry(poll->dir_fd, name, O_RDONLY, &st);
    AUTO_FREE char *path = path_join(poll->dir_path, name);
    struct file_format form;
    if (!path || file_format_of(poll->formats, path, fd, &form) < 0 || !form.format ||
        form.inferred ||
        !(file_format_converts(&form) ||
          (untouched_counts && starts_as_text(poll, fd, (uint64_t)st.st_size)))) {
        return;
    }
    bool is_alike = poll->votes++ == 0 || classify_alike(form.format, poll->agreed.format);
    poll->split = !is_alike && !differ_only_in_numbers(form.format, poll->agreed.format);
    if (is_alike || !format_keeps_numbers(form.format)) {
        poll->agreed = form;
    }
}

static void ask_all(struct poll *poll, DIR *dir, const char *extension, bool with_it)
{
    rewinddir(dir);
    poll->opened = 0;
    for (const struct dirent *entry; !poll->split && poll->votes < VOTES_MAX &&
                                     poll->opened < OPENED_MAX && (entry = readdir(dir));) {
        char other[NAME_SIZE];
        extension_of(poll->formats, entry->d_name, other);
        if (entry->d_name[0] != '.' && strcmp(entry->d_name, poll->own_name) != 0 &&
            with_it == (strcasecmp(other, extension) == 0)) {
            ask(poll, entry->d_name, with_it && *extension);
        }
    }
}

static void take_poll(struct poll *poll, const char *extension, bool same_extension)
{
    AUTO_CLOSE int fd = openat(poll->dir_fd, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *dir = fd >= 0 ? fdopendir(fd) : NULL;
    if (dir) {
        take_fd(&fd);
        ask_all(poll, dir, extension, true);
        if (poll->votes == 0 && !same_extension) {
            ask_all(poll, dir, extension, false);
        }
        closedir(dir);
    }
}

struct file_format neighbours_format(struct formats *formats, int dir_fd, const char *path,
                                     bool same_extension)
{
    const char *name = path_name(path);
    AUTO_FREE char *dir_path = path_directory(path);
    struct decision own;
    if (!dir_path || classify_with(formats, path, -1, NULL, &own, NULL) < 0) {
        return (struct file_format){0};
    }
    char extension[NAME_SIZE];
    extension_of(formats, name, extension);
    uint64_t key = hash_string(dir_path) * 31 + hash_string(extension) + same_extension;
    struct agreement *slot = &formats->agreements[key % AGREEMENT_SLOTS];
    pthread_mutex_lock(&formats->lock);
    struct agreement found = *slot;
    pthread_mutex_unlock(&formats->lock);

    uint64_t start = clock_nanoseconds();
    if (found.key != key || start >= found.until) {
        struct poll poll = {formats, dir_fd, dir_path, name, .text_format = own.format};
        take_poll(&poll, extension, same_extension);
        uint64_t cost = clock_nanoseconds() - start;
        bool is_dear = cost > COST_WORTH_KEEPING_NS && poll.opened >= VOTES_MAX;
        found = (struct agreement){key, is_dear ? start + PATIENCE * cost : 0,
                                   poll.split ? NULL : poll.agreed.format, poll.agreed.line_end};
        pthread_mutex_lock(&formats->lock);
        *slot = found;
        pthread_mutex_unlock(&formats->lock);
    }
    return (struct file_format){found.format, NULL, found.line_end, true};
}
