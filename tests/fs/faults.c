/*
 * Fails, or dies at, one chosen system call or allocation of the daemon, or makes its disk hang.
 * XLATFS_FAULTS names a file that the test and the daemon both map, and that holds a `struct plan`.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

struct plan {
    atomic_int countdown; /* the call that takes it to 0 is the one */
    atomic_int kills;
    char victim[56];
    atomic_int hangs_from; /* reads from this offset on wait; with FLUSHES, those do; 0 for none */
    atomic_int hanging;    /* how many do */
    atomic_int skipped;    /* seconds by which the monotonic clock is ahead */
    atomic_int over_quota; /* closing a file that holds data and can be written fails */
};

enum {
    FLUSHES = -1
};

static struct plan *plan;

__attribute__((constructor)) static void map_plan(void)
{
    const char *path = getenv("XLATFS_FAULTS");
    int fd = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    plan = mmap(NULL, sizeof *plan, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (plan == MAP_FAILED) {
        abort();
    }
    close(fd);
}

static bool is_chosen(const char *name)
{
    if (!plan || plan->countdown <= 0 || --plan->countdown != 0) {
        return false;
    }
    snprintf(plan->victim, sizeof plan->victim, "%s", name);
    return true;
}

static intptr_t strike(int error, intptr_t result)
{
    if (plan->kills) {
        raise(SIGKILL);
    }
    errno = error;
    return result;
}

static void hang(intptr_t offset)
{
    int from = plan ? plan->hangs_from : 0;
    if (from == FLUSHES ? offset == FLUSHES : from > 0 && offset >= from) {
        plan->hanging++;
        while (plan->hangs_from) {
            usleep(1000);
        }
        plan->hanging--;
    }
}

static intptr_t skip_ahead(intptr_t result, intptr_t clock, struct timespec *now)
{
    now->tv_sec += plan && clock != CLOCK_REALTIME ? plan->skipped : 0;
    return result;
}

static bool is_over_quota(intptr_t fd)
{
    return plan && plan->over_quota && (fcntl((int)fd, F_GETFL) & O_ACCMODE) == O_RDWR &&
           lseek((int)fd, 0, SEEK_END) > 0;
}

/* Every one of these calls takes at most six words, which are passed on unseen. */
#define WORDS intptr_t a, intptr_t b, intptr_t c, intptr_t d, intptr_t e, intptr_t f
#define WRAP_AFTER(name, first, instead)                                       \
    intptr_t __real_##name(WORDS);                                             \
    intptr_t __wrap_##name(WORDS);                                             \
    intptr_t __wrap_##name(WORDS)                                              \
    {                                                                          \
        first;                                                                 \
        return is_chosen(#name) ? (instead) : __real_##name(a, b, c, d, e, f); \
    }
#define WRAP(name, instead) WRAP_AFTER(name, (void)0, instead)
#define WRAP_READ(name) WRAP_AFTER(name, hang(d), strike(EIO, -1))
#define WRAP_FLUSH(name) WRAP_AFTER(name, hang(FLUSHES), strike(EIO, -1))
#define WRAP_CALL(name) WRAP(name, strike(EIO, -1))
#define WRAP_ALLOCATION(name) WRAP(name, strike(ENOMEM, 0))
/* These do half of their work first. */
#define WRAP_WRITE(name) WRAP(name, (__real_##name(a, b, c / 2, d, e, f), strike(ENOSPC, -1)))
#define WRAP_COPY(name) \
    WRAP(name, (plan->kills ? __real_##name(a, b, c, d, e / 2, f) : 0, strike(EIO, -1)))

#define WRAP_VECTOR(name)                                                           \
    WRAP(name, (((struct iovec *)b)->iov_len /= 2, __real_##name(a, b, c, d, e, f), \
                plan->kills ? strike(0, 0) : (intptr_t)((struct iovec *)b)->iov_len))
/* These two are never the chosen call. */
#define WRAP_ALWAYS(name, body)    \
    intptr_t __real_##name(WORDS); \
    intptr_t __wrap_##name(WORDS); \
    intptr_t __wrap_##name(WORDS)  \
    {                              \
        body;                      \
    }
#define WRAP_CLOCK(name) \
    WRAP_ALWAYS(name, return skip_ahead(__real_##name(a, b, c, d, e, f), a, (struct timespec *)b))
#define WRAP_CLOSE(name)                                           \
    WRAP_ALWAYS(name, bool fails = is_over_quota(a);               \
                intptr_t result = __real_##name(a, b, c, d, e, f); \
                return fails ? strike(EDQUOT, -1) : result)

// NOLINTBEGIN(bugprone-reserved-identifier,performance-no-int-to-ptr): the linker dictates the
// names
WRAP_CLOCK(clock_gettime)
WRAP_CLOSE(close)
WRAP_VECTOR(pwritev64v2)
WRAP_ALLOCATION(aligned_alloc)
WRAP_ALLOCATION(calloc)
WRAP_ALLOCATION(malloc)
WRAP_ALLOCATION(realloc)
WRAP_ALLOCATION(reallocarray)
WRAP_ALLOCATION(strdup)
WRAP_ALLOCATION(strndup)
WRAP_CALL(fallocate64)
WRAP_CALL(fchmod)
WRAP_CALL(fchown)
WRAP_CALL(fcntl64)
WRAP_CALL(fgetxattr)
WRAP_CALL(flistxattr)
WRAP_CALL(flock)
WRAP_CALL(fremovexattr)
WRAP_CALL(fsetxattr)
WRAP_CALL(fstat64)
WRAP_CALL(fstatat64)
WRAP_CALL(ftruncate64)
WRAP_CALL(futimens)
WRAP_CALL(linkat)
WRAP_CALL(openat64)
WRAP_CALL(renameat)
WRAP_CALL(renameat2)
WRAP_CALL(syscall)
WRAP_CALL(unlinkat)
WRAP_COPY(copy_file_range)
WRAP_FLUSH(fdatasync)
WRAP_FLUSH(fsync)
WRAP_READ(pread64)
WRAP_WRITE(pwrite64)
// NOLINTEND(bugprone-reserved-identifier,performance-no-int-to-ptr)
