/* The copybooks in a folder, and which of them fit a stored file. */
#pragma once

#include "xlat/detect/verdict.h"
#include "xlat/settings/settings.h"
#include "xlat/source/source.h"

struct copybook_folder;

/*
 * Loads every copybook, with NAME.select if that lies beside it, and warns of the files that are
 * none. `settings` give the code set of EBCDIC files, and whatever else goes with a copybook.
 */
int copybook_folder_create(const char *path, const struct settings *settings,
                           struct copybook_folder **folder, struct problem *problem);
void copybook_folder_destroy(struct copybook_folder *folder);

struct copybook_fits {
    size_t count;
    struct settings settings; /* with the first */
    char names[512];          /* of as many as there is room for */
};

/* Returns 0 or a negative errno. */
int copybook_folder_try(const struct copybook_folder *folder, const struct source *source,
                        const struct verdict *verdict, struct copybook_fits *fits);
