#include "fs/backing/stamp.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/digest.h"
#include "xlat/base/io.h"

#include <sys/param.h>
#include <time.h>

/* A kernel tick; and FAT's two seconds, for filesystems whose times have no fraction. */
enum {
    TICK_MS = 20,
    COARSE_TICK_MS = 2100
};

enum {
    DIGEST_BLOCK_SIZE = 64 * 1024
};

bool stamp_same_contents(const struct stat *a, const struct stat *b)
{
    return a->st_size == b->st_size && a->st_mtim.tv_sec == b->st_mtim.tv_sec &&
           a->st_mtim.tv_nsec == b->st_mtim.tv_nsec;
}

static uint64_t mix(uint64_t digest, uint64_t value)
{
    digest = (digest ^ value) * 0x9E3779B97F4A7C15U;
    return digest ^ (digest >> 32);
}

uint64_t stamp_of(const struct stat *st, const char *path)
{
    const uint64_t parts[] = {
        st->st_dev,
        st->st_ino,
        (uint64_t)st->st_size,
        (uint64_t)st->st_mtim.tv_sec,
        (uint64_t)st->st_mtim.tv_nsec,
        (uint64_t)st->st_ctim.tv_sec,
        (uint64_t)st->st_ctim.tv_nsec,
    };
    uint64_t digest = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        digest = mix(digest, parts[i]);
    }
    for (; *path; path++) {
        digest = mix(digest, (unsigned char)*path);
    }
    return digest ? digest : 1;
}

bool stamp_is_settled(const struct stat *st)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    double age = difftime(now.tv_sec, st->st_ctim.tv_sec) * 1e3 +
                 (double)(now.tv_nsec - st->st_ctim.tv_nsec) / 1e6;
    double tick = st->st_ctim.tv_nsec == 0 ? COARSE_TICK_MS : TICK_MS;
    /* A time well in the future comes from another machine's clock; waiting would not help. */
    return age > tick || age < -tick;
}

int stamp_digest(int fd, uint64_t size, uint64_t *digest)
{
    uint8_t block[DIGEST_BLOCK_SIZE];
    struct digest whole = {0};
    for (uint64_t offset = 0; offset < size; offset += sizeof block) {
        ssize_t got = io_read_at(fd, block, (size_t)MIN(size - offset, sizeof block), offset);
        if (got < 0) {
            return (int)got;
        }
        whole = digest_with(whole, block, (size_t)got);
    }
    *digest = whole.low | 1;
    return 0;
}
