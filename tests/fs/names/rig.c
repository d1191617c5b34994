#include "tests/fs/names/rig.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    ENTRIES_MAX = 1024,
    ROW_SIZE = 2 * NAME_SIZE
};

struct rig rig;
static char root[PATH_MAX];

/* What the directory holds, going by the hooks alone. */
static struct {
    char stored[NAME_SIZE];
    ino_t ino;
} heard[ENTRIES_MAX];
static size_t heard_count;

static size_t find_heard(const char *stored, ino_t ino)
{
    size_t i = 0;
    while (i < heard_count && (heard[i].ino != ino || strcmp(heard[i].stored, stored) != 0)) {
        i++;
    }
    return i;
}

static void on_linked(void *context, const struct directory *dir, const char *stored,
                      const struct stat *st)
{
    (void)context;
    if (dir == &rig.dir && find_heard(stored, st->st_ino) == heard_count &&
        heard_count < ENTRIES_MAX) {
        snprintf(heard[heard_count].stored, NAME_SIZE, "%s", stored);
        heard[heard_count++].ino = st->st_ino;
    }
}

static void on_unlinked(void *context, const struct directory *dir, const char *stored,
                        const struct stat *st)
{
    (void)context;
    size_t i = find_heard(stored, st->st_ino);
    if (dir == &rig.dir && i < heard_count) {
        heard[i] = heard[--heard_count];
    }
}

static bool is_private(const char *stored)
{
    return !strncmp(stored, ".#", 2);
}

static void on_private(void *context, int dir_fd, const char *stored)
{
    (void)context;
    if (!strcmp(stored, ".#leftover")) {
        unlinkat(dir_fd, stored, 0);
    }
}

static void on_log(void *context, const char *text)
{
    (void)context;
    rig.log_lines++;
    snprintf(rig.last_log, sizeof rig.last_log, "%s", text);
}

static int remove_entry(const char *path, const struct stat *st, int type, struct FTW *where)
{
    (void)st, (void)type, (void)where;
    return remove(path);
}

static void rig_stop(void)
{
    if (rig.naming) {
        naming_destroy(rig.naming);
        close(rig.dir.fd);
        assert_int_equal(chdir("/"), 0);
        assert_int_equal(nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS), 0);
    }
    rig = (struct rig){0};
    heard_count = 0;
}

int rig_teardown(void **state)
{
    (void)state;
    fake = (struct system){0};
    rig_stop();
    return 0;
}

void rig_start(struct naming_options options, const char *stored)
{
    static const struct naming_hooks hooks = {on_linked,  on_unlinked, is_private,
                                              on_private, on_log,      NULL};
    rig_stop();
    const char *temporary = getenv("TMPDIR");
    snprintf(root, sizeof root, "%s/naming-XXXXXX", temporary ? temporary : "/tmp");
    assert_non_null(mkdtemp(root));
    assert_int_equal(chdir(root), 0);
    rig.options = options;
    rig.dir = (struct directory){.fd = open(".", O_PATH), .path = ""};
    assert_int_equal(naming_create(&options, &hooks, rig.dir.fd, &rig.naming), 0);
    rig_store(stored);
}

static int make_file(void *word, int dir_fd, const char *stored)
{
    int fd = openat(dir_fd, stored, O_WRONLY | O_CREAT | O_EXCL, 0644);
    if (fd < 0) {
        return -errno;
    }
    assert_int_equal(write(fd, word, strlen(word)), strlen(word));
    return close(fd);
}

static int make_directory(void *context, int dir_fd, const char *stored)
{
    (void)context;
    return mkdirat(dir_fd, stored, 0755) < 0 ? -errno : 0;
}

static int make_link(void *from, int dir_fd, const char *stored)
{
    return linkat(dir_fd, from, dir_fd, stored, 0) < 0 ? -errno : 0;
}

static void store_one(char *entry)
{
    char *mark = strstr(entry, "->") ? strstr(entry, "->") : strchr(entry, '=');
    if (!mark) {
        entry[strlen(entry) - 1] = '\0';
        assert_int_equal(mkdir(entry, 0755), 0);
    } else {
        *mark++ = '\0';
        assert_int_equal(*mark == '>'   ? symlink(mark + 1, entry)
                         : *mark == '=' ? link(mark + 1, entry)
                                        : make_file(mark, AT_FDCWD, entry),
                         0);
    }
    struct stat st;
    if (!strchr(entry, '/') && !is_private(entry) && lstat(entry, &st) == 0) {
        on_linked(NULL, &rig.dir, entry, &st);
    }
}

void rig_store(const char *entries)
{
    char *copy = strdup(entries);
    for (char *entry = strtok(copy, " "); entry; entry = strtok(NULL, " ")) {
        store_one(entry);
    }
    free(copy);
}

static const char *word_in(const char *stored)
{
    static char word[64];
    int fd = open(stored, O_RDONLY);
    ssize_t length = read(fd, word, sizeof word - 1);
    close(fd);
    word[length < 0 ? 0 : length] = '\0';
    return length < 0 && errno == EISDIR ? "/" : word;
}

static char rows[ENTRIES_MAX][ROW_SIZE];

static void fill_row(size_t row, const char *name, const char *stored)
{
    const char *word = word_in(stored);
    assert_in_range(row, 0, ENTRIES_MAX - 1);
    snprintf(rows[row], ROW_SIZE, "%s%s%s", name, *word == '/' ? "" : "=", word);
}

static const char *join_rows(size_t count)
{
    static char text[sizeof rows];
    qsort(rows, count, ROW_SIZE, (int (*)(const void *, const void *))strcmp);
    char *end = text;
    *end = '\0';
    for (size_t i = 0; i < count; i++) {
        end += sprintf(end, "%s%s", i ? " " : "", rows[i]);
    }
    return text;
}

/* Fills the rows with the stored entries, and returns how many there are. */
static size_t read_stored(bool check_hooks)
{
    DIR *stream = opendir(".");
    size_t count = 0;
    for (const struct dirent *entry; stream && (entry = readdir(stream));) {
        const char *name = entry->d_name;
        struct stat st;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && !is_private(name)) {
            fill_row(count++, name, name);
            assert_int_equal(lstat(name, &st), 0);
            assert_true(!check_hooks || find_heard(name, st.st_ino) < heard_count);
        }
    }
    assert_true(stream && closedir(stream) == 0);
    return count;
}

const char *rig_stored(void)
{
    return join_rows(read_stored(false));
}

void rig_check_hooks(void)
{
    assert_int_equal(read_stored(true), heard_count);
}

const char *rig_shown(void)
{
    struct dir_listing listing;
    assert_int_equal(naming_list(rig.naming, &rig.dir, NULL, NULL, &listing), 0);
    size_t count = listing.count;
    for (size_t i = 0; i < count; i++) {
        const struct listed *entry = &listing.entries[i];
        struct match match;
        assert_int_equal(naming_lookup(rig.naming, &rig.dir, entry->shown, &match), 0);
        assert_string_equal(match.stored, entry->stored);
        assert_true(match.listed);
        assert_in_range(entry->offset, i ? entry[-1].offset + 1 : 3, INT64_MAX);
        fill_row(i, entry->shown, entry->stored);
    }
    dir_listing_finish(&listing);
    return join_rows(count);
}

const char *rig_read(const char *shown)
{
    struct match match;
    int status = naming_lookup(rig.naming, &rig.dir, shown, &match);
    assert_true(status == 0 || status == -ENOENT);
    return status == 0 ? word_in(match.stored) : "";
}

int rig_create(const char *shown, const char *word)
{
    struct match match;
    return naming_make(rig.naming, &rig.dir, shown, NULL, false, make_file, (void *)word, &match);
}

int rig_mkdir(const char *shown)
{
    struct match match;
    return naming_make(rig.naming, &rig.dir, shown, NULL, true, make_directory, NULL, &match);
}

int rig_link(const char *from, const char *to)
{
    struct match source;
    struct match match;
    assert_int_equal(naming_lookup(rig.naming, &rig.dir, from, &source), 0);
    return naming_make(rig.naming, &rig.dir, to, NULL, false, make_link, source.stored, &match);
}

int rig_remove(const char *shown)
{
    return naming_remove(rig.naming, &rig.dir, shown, *rig_read(shown) == '/');
}

int rig_rename(const char *from, const char *to)
{
    return naming_rename(rig.naming, &rig.dir, from, &rig.dir, to, NULL, 0);
}

int rig_save(const char *shown, const char *word)
{
    struct match match;
    if (naming_lookup(rig.naming, &rig.dir, shown, &match) == -ENOENT) {
        return rig_create(shown, word);
    }
    assert_int_equal(make_file((void *)word, rig.dir.fd, ".#new"), 0);
    char result[NAME_SIZE];
    int status = naming_replace(rig.naming, &rig.dir, match.stored, ".#new",
                                rig.options.versioning && !match.versioned, result);
    assert_int_equal(unlink(".#new"), status == 0 ? -1 : 0);
    if (status == 0) {
        assert_string_equal(word_in(result), word);
    }
    return status;
}

void rig_vim(const char *shown, const char *word, enum vim_end end)
{
    char backup[NAME_SIZE];
    snprintf(backup, sizeof backup, "%s~", shown);
    rig_remove(backup);
    struct match old;
    assert_int_equal(naming_lookup(rig.naming, &rig.dir, shown, &old), 0);
    struct name_slot slot = {.number = old.number};
    name_copy(slot.stored, old.stored);
    assert_int_equal(rig_rename(shown, backup), 0);
    assert_true(naming_slot_is_free(rig.naming, &rig.dir, &slot, !old.versioned));
    struct match made;
    assert_int_equal(naming_make(rig.naming, &rig.dir, shown, &slot, false, make_file,
                                 (void *)(end == VIM_DONE ? word : ""), &made),
                     0);
    assert_false(naming_slot_is_free(rig.naming, &rig.dir, &slot, false));
    if (end == VIM_REFUSED) {
        assert_int_equal(naming_remove_stored(rig.naming, &rig.dir, made.stored), 0);
        assert_int_equal(naming_rename(rig.naming, &rig.dir, backup, &rig.dir, shown, &slot, 0), 0);
    } else {
        assert_int_equal(rig_remove(backup), 0);
    }
}
