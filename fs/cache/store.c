#include "fs/cache/store.h"

#include "fs/cache/folder.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/clock.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

enum {
    FORMAT_VERSION = 1, /* of the table; what a value means is tied to the program that put it */
    PAGE_SIZE = 4096,
    OPEN_AGAIN_MS = 1000,
    WRITE_WAIT_MS = 2000,
    OLD_SECONDS = 24 * 60 * 60,
};

/* In a batch, its value follows it. */
struct entry {
    int64_t id;
    size_t size;
};

int store_batch_add(struct buffer *batch, int64_t id, const void *value, size_t size)
{
    const struct entry entry = {id, size};
    int result = buffer_reserve(batch, sizeof entry + size);
    if (result == 0) {
        buffer_append(batch, (const uint8_t *)&entry, sizeof entry);
        buffer_append(batch, value, size);
    }
    return result;
}

static void path_of(const struct store *store, char path[PATH_MAX])
{
    if (snprintf(path, PATH_MAX, "%s/" STORE_NAME, store->folder) >= PATH_MAX) {
        *path = '\0';
    }
}

static bool is_in_place(const struct store *store)
{
    char path[PATH_MAX];
    path_of(store, path);
    struct stat st;
    return lstat(path, &st) == 0 && st.st_dev == store->st.st_dev && st.st_ino == store->st.st_ino;
}

void store_close(struct store *store)
{
    sqlite3_finalize(store->get);
    sqlite3_close(store->database);
    store->get = NULL;
    store->database = NULL;
}

/* Returns the errno for SQLite's result, and does away with a file that is of no more use. */
static int review(struct store *store, int result)
{
    if (result == SQLITE_OK || result == SQLITE_BUSY) {
        return result == SQLITE_OK ? 0 : -EBUSY;
    }
    bool may_pass = result == SQLITE_NOMEM || result == SQLITE_FULL || result == SQLITE_CANTOPEN ||
                    result == SQLITE_IOERR;
    char path[PATH_MAX];
    path_of(store, path);
    bool is_removed = !may_pass && is_in_place(store) && unlink(path) == 0;
    store_close(store);
    return is_removed ? -EBADMSG : -EIO;
}

static int execute(const struct store *store, const char *statements)
{
    return sqlite3_exec(store->database, statements, NULL, NULL, NULL);
}

static int read_version(const struct store *store, int *version)
{
    sqlite3_stmt *query = NULL;
    int result = sqlite3_prepare_v2(store->database, "PRAGMA user_version", -1, &query, NULL);
    if (result == SQLITE_OK && sqlite3_step(query) == SQLITE_ROW) {
        *version = sqlite3_column_int(query, 0);
    }
    return result == SQLITE_OK ? sqlite3_finalize(query) : result;
}

static int set_up(struct store *store)
{
    char statements[256];
    /* What a crash tears fails its checksum, so nothing has to wait for the disk. */
    snprintf(statements, sizeof statements,
             "PRAGMA page_size = %d; PRAGMA synchronous = OFF; PRAGMA secure_delete = OFF;"
             "PRAGMA cache_size = -1024; PRAGMA max_page_count = %" PRIu64,
             PAGE_SIZE, store->size_max / PAGE_SIZE);
    int version = 0;
    int result = execute(store, statements);
    result = result == SQLITE_OK ? read_version(store, &version) : result;
    if (result == SQLITE_OK && version == 0) {
        snprintf(statements, sizeof statements,
                 "BEGIN IMMEDIATE; CREATE TABLE IF NOT EXISTS entries (id INTEGER PRIMARY KEY, "
                 "put_at INTEGER, value BLOB); PRAGMA user_version = %d; COMMIT",
                 FORMAT_VERSION);
        result = execute(store, statements);
    } else if (result == SQLITE_OK && version != FORMAT_VERSION) {
        result = SQLITE_NOTADB;
    }
    return result != SQLITE_OK
               ? result
               : sqlite3_prepare_v2(store->database,
                                    "SELECT value, put_at FROM entries WHERE id = ?", -1,
                                    &store->get, NULL);
}

/* SQLite would make the file readable for all. Its journal gets the mode that the file has. */
static int make_private_file(struct store *store, const char *path)
{
    struct stat *st = &store->st;
    if (lstat(path, st) == 0 &&
        (!S_ISREG(st->st_mode) || st->st_uid != geteuid() || (st->st_mode & (S_IRWXG | S_IRWXO))) &&
        remove(path) != 0) {
        return -errno;
    }
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
    return fd >= 0 && fstat(fd, st) == 0 ? 0 : -errno;
}

static int open_once(struct store *store, unsigned wait_ms)
{
    char path[PATH_MAX];
    path_of(store, path);
    int result = cache_folder_prepare(store->folder, &store->problem);
    if (result < 0) {
        return result;
    }
    if ((result = make_private_file(store, path)) < 0) {
        return problem_system(&store->problem, -result, "%s", path);
    }
    result =
        sqlite3_open_v2(path, &store->database,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOFOLLOW | SQLITE_OPEN_NOMUTEX, NULL);
    if (result == SQLITE_OK) {
        sqlite3_busy_timeout(store->database, (int)wait_ms);
        result = set_up(store);
    }
    int error = review(store, result);
    if (error < 0) {
        store_close(store);
    }
    return error == -EIO ? problem_set(&store->problem, EIO, "%s: %s", path, sqlite3_errstr(result))
                         : error;
}

static int ensure_open(struct store *store, unsigned wait_ms)
{
    if (store->database) {
        sqlite3_busy_timeout(store->database, (int)wait_ms);
        return 0;
    }
    if (clock_now() < store->closed_until) {
        return -EIO;
    }
    int result = open_once(store, wait_ms);
    result = result == -EBADMSG ? open_once(store, wait_ms) : result;
    store->closed_until = result < 0 && result != -EBUSY ? clock_now() + OPEN_AGAIN_MS : 0;
    return result;
}

static bool is_reading(const struct store *store)
{
    return store->database && !sqlite3_get_autocommit(store->database);
}

int store_get(struct store *store, int64_t id, unsigned wait_ms, struct buffer *value, bool *is_old)
{
    if (store->database && !is_reading(store) && !is_in_place(store)) {
        store_close(store);
    }
    int result = ensure_open(store, wait_ms);
    /* One transaction for many, since the locks cost several times what a value does. */
    if (result < 0 ||
        (!is_reading(store) && (result = review(store, execute(store, "BEGIN"))) < 0)) {
        return result;
    }
    sqlite3_bind_int64(store->get, 1, id);
    bool found = sqlite3_step(store->get) == SQLITE_ROW;
    if (found) {
        const uint8_t *bytes = sqlite3_column_blob(store->get, 0);
        found =
            bytes && buffer_append(value, bytes, (size_t)sqlite3_column_bytes(store->get, 0)) == 0;
        *is_old = sqlite3_column_int64(store->get, 1) < time(NULL) - OLD_SECONDS;
    }
    result = review(store, sqlite3_reset(store->get));
    return result < 0 ? result : found;
}

void store_rest(struct store *store)
{
    if (is_reading(store)) {
        review(store, execute(store, "ROLLBACK"));
    }
}

static int put_each(const struct store *store, const struct buffer *batch)
{
    sqlite3_stmt *put = NULL;
    int result = execute(store, "BEGIN IMMEDIATE");
    if (result == SQLITE_OK) {
        result = sqlite3_prepare_v2(store->database, "REPLACE INTO entries VALUES (?, ?, ?)", -1,
                                    &put, NULL);
    }
    struct entry entry;
    for (size_t at = 0; at < batch->size && result == SQLITE_OK; at += sizeof entry + entry.size) {
        memcpy(&entry, batch->data + at, sizeof entry);
        sqlite3_bind_int64(put, 1, entry.id);
        sqlite3_bind_int64(put, 2, entry.size > 0 ? time(NULL) : 0);
        sqlite3_bind_blob64(put, 3, batch->data + at + sizeof entry, entry.size, SQLITE_STATIC);
        sqlite3_step(put);
        result = sqlite3_reset(put);
    }
    sqlite3_finalize(put);
    result = result == SQLITE_OK ? execute(store, "COMMIT") : result;
    if (result != SQLITE_OK) {
        execute(store, "ROLLBACK");
    }
    return result;
}

/* By size, and not by count: the values of large files take a million times the room. */
static int drop_older_half(const struct store *store)
{
    return execute(store, "DELETE FROM entries WHERE id IN (SELECT id FROM (SELECT id, "
                          "sum(length(value) + 16) OVER (ORDER BY put_at DESC, id DESC) AS newer "
                          "FROM entries) WHERE newer > "
                          "(SELECT sum(length(value) + 16) / 2 FROM entries))");
}

int store_put(struct store *store, const struct buffer *batch)
{
    store_rest(store);
    if (store->database && !is_in_place(store)) {
        store_close(store);
    }
    int result = -EBADMSG;
    for (int attempt = 0; attempt < 2 && result == -EBADMSG; attempt++) {
        if ((result = ensure_open(store, WRITE_WAIT_MS)) < 0) {
            return result;
        }
        int outcome = put_each(store, batch);
        if (outcome == SQLITE_FULL && (outcome = drop_older_half(store)) == SQLITE_OK) {
            outcome = put_each(store, batch);
        }
        result = review(store, outcome);
    }
    return result;
}
