/* A journal and the file that it names: recovery leaves the old bytes, or leaves the file alone. */
#include "fs/backing/recovery.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/io.h"

#include <endian.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    FILE_SIZE_MAX = 1024
};

static int file_of(const uint8_t *data, size_t size)
{
    int fd = memfd_create("fuzz", 0);
    if (fd < 0 || io_write(fd, data, size) < 0) {
        abort();
    }
    return fd;
}

/* The header's sizes hardly ever agree by chance, so three bytes may stand for one that does. */
static void make_header(int fd, const uint8_t sizes[3], size_t journal_size)
{
    uint64_t from = sizes[0];
    uint64_t old_part = sizes[1];
    uint64_t new_part = sizes[2];
    uint64_t path_size = journal_size - journal_path_at() - old_part - new_part;
    const uint64_t fields[] = {
        0, htole64(from),     htole64(from + old_part), htole64(from + new_part), 0,
        0, htole64(path_size)};
    io_write_at(fd, JOURNAL_MAGIC, strlen(JOURNAL_MAGIC), 0);
    io_write_at(fd, fields, sizeof fields, strlen(JOURNAL_MAGIC));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 5) {
        return 0;
    }
    size_t file_size = MIN(data[0], size - 5);
    const uint8_t *before = data + 5;
    size_t journal_size = size - 5 - file_size;
    AUTO_CLOSE int fd = file_of(before, file_size);
    AUTO_CLOSE int journal_fd = file_of(before + file_size, journal_size);
    if (data[1] & 1) {
        make_header(journal_fd, data + 2, journal_size);
    }
    struct journal journal;
    if (journal_load(&journal, journal_fd) < 0) {
        return 0;
    }
    bool undone = false;
    recovery_apply(&journal, fd, &undone);

    uint8_t expected[FILE_SIZE_MAX];
    size_t expected_size = undone ? journal.header.old_size : file_size;
    size_t kept = undone ? journal.header.from : file_size;
    if (kept > file_size) {
        abort();
    }
    memcpy(expected, before, kept);
    size_t compared = MIN(expected_size, sizeof expected);
    uint8_t after[FILE_SIZE_MAX];
    if (io_read_at(journal_fd, expected + kept, compared - kept, journal_old_at(&journal)) < 0 ||
        lseek(fd, 0, SEEK_END) != (off_t)expected_size || io_read_at(fd, after, compared, 0) < 0 ||
        memcmp(after, expected, compared) != 0) {
        abort();
    }
    return 0;
}
