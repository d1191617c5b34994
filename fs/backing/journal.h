/*
 * Changes a stored file in place, so that a crash leaves the means to make it whole again.
 *
 * A journal is a header, the file's path, the old bytes from `from` to the old end, and the new
 * bytes from `from` to the new end. It gets its name only once it is complete and on the disk.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define JOURNAL_PREFIX ".xlatfs-journal-"
#define JOURNAL_MAGIC "xlatfs-journal-1"

/* No temporary file has this mode, so none can pass for a journal. */
enum {
    JOURNAL_MODE = 0400
};

/* On disk, the 16 bytes of JOURNAL_MAGIC and then these, each as 8 bytes, little-endian. */
struct journal_header {
    uint64_t inode;
    uint64_t from;
    uint64_t old_size;
    uint64_t new_size;
    uint64_t old_seconds; /* of the modification time */
    uint64_t old_nanoseconds;
    uint64_t path_size; /* without a NUL */
};

struct journal {
    int fd;
    struct journal_header header;
};

/* Where a mount keeps its journals: in the backing directory, or if it cannot, in `spare_path`. */
struct journals {
    int root_fd;
    char *spare_path; /* owned; NULL for a user without a home */
};

int journals_init(struct journals *journals, int root_fd, const char *backing_path);
void journals_finish(struct journals *journals);

/* What is to stand in a file from `from` to its new end. */
struct patch {
    int fd;
    uint64_t origin; /* the offset in the file that the start of `fd` stands for */
    uint64_t from;
    uint64_t end;
};

/*
 * Applies a patch to `fd`, which `path` names, and which was `size` bytes long when the patch was
 * made. One that starts there is appended behind whatever others have appended since; any other
 * fails with -ESTALE then. After a failure the file is as it was.
 */
int journal_apply(const struct journals *journals, const char *path, int fd, uint64_t size,
                  const struct patch *patch);

/* Reads and checks the header of a journal. Returns -EBADMSG if it is none of ours. */
int journal_load(struct journal *journal, int fd);

/* Where the parts of a journal start. */
uint64_t journal_path_at(void);
uint64_t journal_old_at(const struct journal *journal);
uint64_t journal_new_at(const struct journal *journal);

/* Puts the old bytes, size and time back into `fd`. */
int journal_undo(const struct journal *journal, int fd);
