/* Holds one format for each list of settings, and one codec or copybook for all that share it. */
#pragma once

#include "xlat/base/dictionary.h"
#include "xlat/view/format.h"

#include <pthread.h>

/* Who asks for a format. What files can ask for is limited, and each has a share of its own. */
enum cache_client {
    CLIENT_OPTIONS,
    CLIENT_DETECTION,
    CLIENT_TAGS,
    CACHE_CLIENTS,
};

enum {
    CACHE_FORMATS_MAX = 1024,
    CACHE_CODECS_MAX = 128,
    CACHE_LARGE_CODECS_MAX = 16, /* for multibyte code sets, whose tables take a megabyte */
};

struct format_cache {
    pthread_mutex_t lock; /* guards the rest */
    struct dictionary formats;
    struct dictionary codecs;
    struct dictionary copybooks;
    size_t format_counts[CACHE_CLIENTS];
    int codec_counts[CACHE_CLIENTS][2]; /* small and large */
    bool sealed;                        /* no table, profile or copybook may be read any more */
};

void format_cache_init(struct format_cache *cache);
void format_cache_finish(struct format_cache *cache);

/* Checks settings from merge_result, and finds their format, which lives as long as the cache. */
int format_cache_find(struct format_cache *cache, const struct settings *settings,
                      enum cache_client client, const struct format **format,
                      struct problem *problem);

/* Makes only the codec, while its files may still be read. */
int format_cache_preload(struct format_cache *cache, const struct settings *settings,
                         struct problem *problem);

/* Whether making a codec for these settings reads a file. */
bool codec_reads_files(const struct settings *settings);
