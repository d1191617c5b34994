/* What xlat detect does with each file: a line of its report, or an entry for its rules. */
#pragma once

#include "tools/xlat/copybook_folder.h"
#include "tools/xlat/detect_likely.h"
#include "tools/xlat/detect_summary.h"
#include "xlat/policy/policy.h"

/* Start from all zeros, but for the first three. */
struct detection {
    bool rules;
    bool likely;
    const char *copybooks;          /* a folder, or NULL */
    char stored[CODESET_NAME_SIZE]; /* for EBCDIC text; "" if a table takes its place */
    bool rms;
    const struct settings *settings; /* borrowed */
    struct policy *policy;
    struct copybook_folder *folder;
    struct page_guesser *guesser; /* made when it is first needed */
    struct summary summary;
    struct likely_pools pools;
    struct detected_files files;
    struct detected_files containers;
};

/* `settings` are a mount's. Call detection_finish either way. */
int detection_init(struct detection *detection, const struct settings *settings,
                   struct problem *problem);
void detection_finish(struct detection *detection);

/* `inner` is the end of `path`, from the top of the tree on. */
int detection_add_file(struct detection *detection, const char *path, const char *inner,
                       struct problem *problem);

/* Returns false after reporting that some file could not be given its rule. */
bool detection_print_rules(struct detection *detection);
