#include "tools/xlat/progress.h"

#include "xlat/base/clock.h"
#include "xlat/base/escape.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    COLUMNS_USUAL = 80,
    COLUMNS_MAX = 256,
    FILES_OF_LARGE_TREE = 1000,
};

static const double first_delay = 0.25;
static const double interval = 0.1;

static double now(void)
{
    return (double)clock_now() / 1000;
}

void progress_init(struct progress *progress)
{
    *progress = (struct progress){.enabled = isatty(STDERR_FILENO), .next = now() + first_delay};
}

static void draw(struct progress *progress, const char *path)
{
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    char line[COLUMNS_MAX];
    char fitted[COLUMNS_MAX];
    char amount[32] = "";
    if (progress->bytes >> 20) {
        snprintf(amount, sizeof amount, ", %" PRIu64 " MiB", progress->bytes >> 20);
    }
    snprintf(line, sizeof line, "%zu files%s: %.190s", progress->count, amount, path);
    /* No character is wider than its bytes are many, so the line cannot wrap. */
    escape_text(fitted, window.ws_col ? MIN(window.ws_col, sizeof fitted) : COLUMNS_USUAL, line);
    fflush(stdout);
    fprintf(stderr, "\r%s\033[K", fitted);
    progress->showing = true;
    progress->next = now() + interval;
}

void progress_step(struct progress *progress, const char *path)
{
    progress->count++;
    if (progress->enabled && (now() >= progress->next || progress->count == FILES_OF_LARGE_TREE)) {
        draw(progress, path);
    }
}

void progress_add_bytes(struct progress *progress, size_t size, const char *path)
{
    progress->bytes += size;
    if (progress->enabled && now() >= progress->next) {
        draw(progress, path);
    }
}

void progress_clear(struct progress *progress)
{
    if (progress->showing) {
        fputs("\r\033[K", stderr);
        progress->showing = false;
    }
}
