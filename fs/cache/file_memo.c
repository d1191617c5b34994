#include "fs/cache/file_memo.h"

#include <time.h>

/* Ample for a kernel tick or a write under way; the second is for times without a fraction. */
enum {
    SETTLED_MS = 1000,
    COARSE_SETTLED_MS = 3000,
};

static double age_in_ms(struct timespec time, struct timespec now)
{
    return difftime(now.tv_sec, time.tv_sec) * 1e3 + (double)(now.tv_nsec - time.tv_nsec) / 1e6;
}

/* A modification time may be set to any day, but a change time in the future proves nothing. */
static bool has_settled(const struct stat *st)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    double least = st->st_ctim.tv_nsec == 0 ? COARSE_SETTLED_MS : SETTLED_MS;
    double modified = age_in_ms(st->st_mtim, now);
    return age_in_ms(st->st_ctim, now) > least && (modified > least || modified < -least);
}

struct memo memo_of_file(const struct memo *mount, const struct stat *st)
{
    if (!mount->ops || !has_settled(st)) {
        return (struct memo){0};
    }
    const uint64_t identity[] = {st->st_dev, st->st_ino};
    const int64_t state[] = {st->st_size, st->st_mtim.tv_sec, st->st_mtim.tv_nsec,
                             st->st_ctim.tv_sec, st->st_ctim.tv_nsec};
    struct memo memo = memo_about(mount, "file", identity, sizeof identity);
    memo.inode = st->st_ino;
    memo.stored_size = (uint64_t)st->st_size;
    memo.state = digest_with(mount->state, state, sizeof state);
    return memo;
}
