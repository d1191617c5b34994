#include "tools/xlat/detect_likely.h"

#include "xlat/base/escape.h"
#include "xlat/settings/tag.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct likely_file {
    struct likely_file *next;
    const char *own; /* the page that is clear from the file alone, or NULL */
    const char *fallback;
    uint64_t unopposed;
    bool contested;
    const char *settings; /* after the path */
    char path[];
};

struct likely_pool *likely_pool_of(struct likely_pools *pools, const char *path, enum script script)
{
    const char *slash = strrchr(path, '/');
    size_t size = (slash ? (size_t)(slash - path) : 0) + 1;
    char *key = malloc(size);
    if (!key) {
        return NULL;
    }
    *(char *)mempcpy(key, path, size - 1) = (char)script;
    struct likely_pool *pool = dictionary_find(&pools->by_directory, key, size);
    if (!pool && dictionary_add(&pools->by_directory, key, size,
                                &(struct likely_pool){.script = script}, sizeof *pool) == 0) {
        pool = dictionary_find(&pools->by_directory, key, size);
        *(pools->last ? &pools->last->next : &pools->first) = pool;
        pools->last = pool;
    }
    free(key);
    return pool;
}

int likely_pool_add(struct likely_pool *pool, const struct likely_facts *facts,
                    const char *settings)
{
    size_t path_size = strlen(facts->path) + 1;
    size_t settings_size = strlen(settings) + 1;
    struct likely_file *file = malloc(sizeof *file + path_size + settings_size);
    if (!file) {
        return -ENOMEM;
    }
    const struct likely_pages *pages = &facts->pages;
    *file =
        (struct likely_file){.next = pool->files,
                             .own = pages->clear ? pages->names[0] : NULL,
                             .fallback = facts->fallback,
                             .unopposed = facts->unopposed,
                             .contested = pages->contested || (!pages->clear && !facts->fallback)};
    memcpy(file->path, facts->path, path_size);
    file->settings = memcpy(file->path + path_size, settings, settings_size);
    pool->files = file;
    if (file->contested && (!pool->doubtful || facts->example.lead > pool->example.lead)) {
        pool->doubtful = file;
        pool->example = facts->example;
        pool->candidates = *pages;
    }
    return 0;
}

static void print_doubt(const struct likely_pool *pool, const struct page_guesser *guesser,
                        size_t doubts)
{
    fputs("# The code page of ", stdout);
    escape_print(stdout, pool->doubtful->path);
    if (doubts > 1) {
        printf(", and of %zu more beside it,", doubts - 1);
    }
    puts(" is not certain. One of its lines, as each candidate shows it:");
    char lines[PAGES_LISTED_MAX][PAGE_LINE_SIZE];
    for (size_t i = 0; i < pool->candidates.count; i++) {
        page_show(guesser, pool->candidates.names[i], &pool->example, lines[i]);
        if (i <= 1 || strcmp(lines[i], lines[0]) != 0) {
            printf("#   %-9s ", pool->candidates.names[i]);
            escape_print(stdout, lines[i]);
            putchar('\n');
        }
    }
}

/* Many files tell close pages apart better than one, so theirs comes first where it can be right.
 */
static const char *page_of(const struct likely_file *file, const struct likely_pages *pooled,
                           const struct page_guesser *guesser)
{
    bool follows = pooled->clear && (!file->own || file->contested) &&
                   page_is_among(guesser, pooled->names[0], file->unopposed);
    return follows ? pooled->names[0] : file->own ? file->own : file->fallback;
}

static int settle(const struct likely_pool *pool, const struct page_guesser *guesser, bool apply,
                  struct detected_files *files, size_t *others)
{
    struct likely_pages pooled;
    page_rank(guesser, &pool->evidence, pool->script, &pooled);
    size_t doubts = 0;
    for (const struct likely_file *file = pool->files; file; file = file->next) {
        const char *page = page_of(file, &pooled, guesser);
        bool settled = pooled.clear && !pooled.contested && page == pooled.names[0];
        doubts += file->contested && !settled;
        *others += page != file->fallback;
        page = apply ? page : file->fallback;
        char settings[TAG_SIZE];
        snprintf(settings, sizeof settings, "stored=%s,%s", page ? page : "", file->settings);
        int result = detected_files_add(files, file->path, page ? settings : NULL);
        if (result < 0) {
            return result;
        }
    }
    if (apply && doubts > 0) {
        print_doubt(pool, guesser, doubts);
    }
    return 0;
}

int likely_pools_settle(const struct likely_pools *pools, const struct page_guesser *guesser,
                        bool apply, struct detected_files *files, size_t *others)
{
    int result = 0;
    for (const struct likely_pool *pool = pools->first; pool && result == 0; pool = pool->next) {
        result = settle(pool, guesser, apply, files, others);
    }
    return result;
}

static void release_pool(void *value)
{
    struct likely_pool *pool = value;
    for (struct likely_file *file = pool->files, *next; file; file = next) {
        next = file->next;
        free(file);
    }
}

void likely_pools_finish(struct likely_pools *pools)
{
    dictionary_clear(&pools->by_directory, release_pool);
    *pools = (struct likely_pools){0};
}
