/* Holds one format for each list of settings, and one codec for all formats that can share it. */
#pragma once

#include "xlat/base/dictionary.h"
#include "xlat/view/format.h"

#include <pthread.h>

/* Who asks for a format. What files can ask for is limited, and each has a share of its own. */
enum shelf_client {
    SHELF_OPTIONS,
    SHELF_DETECTION,
    SHELF_TAGS,
    SHELF_CLIENTS,
};

enum {
    SHELF_FORMATS_MAX = 1024,
    SHELF_CODECS_MAX = 128,
    SHELF_LARGE_CODECS_MAX = 16, /* for multibyte code sets, whose tables take a megabyte */
};

struct shelf {
    pthread_mutex_t lock; /* guards the rest */
    struct memo formats;
    struct memo codecs;
    size_t format_counts[SHELF_CLIENTS];
    int codec_counts[SHELF_CLIENTS][2]; /* small and large */
    bool sealed;                        /* no table or profile may be read any more */
};

void shelf_init(struct shelf *shelf);
void shelf_finish(struct shelf *shelf);

/* Checks settings from blend_resolve, and finds their format, which lives as long as the shelf. */
int shelf_format(struct shelf *shelf, const struct settings *settings, enum shelf_client client,
                 const struct format **format, struct problem *problem);

/* Makes only the codec, while its files may still be read. */
int shelf_stock(struct shelf *shelf, const struct settings *settings, struct problem *problem);

/* Whether making a codec for these settings reads a file. */
bool shelf_reads_files(const struct settings *settings);
