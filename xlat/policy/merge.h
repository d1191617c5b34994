/* Lays settings over each other: the mount's, then the rules', then detection's or a tag's. */
#pragma once

#include "xlat/detect/detect.h"
#include "xlat/settings/vocabulary.h"

enum source {
    SOURCE_DEFAULT,
    SOURCE_MOUNT,
    SOURCE_RULE,
    SOURCE_DETECTION,
    SOURCE_TAG,
    SOURCE_EXEMPTION, /* a swap file, or one of git's own */
};

struct origin {
    enum source source;
    size_t line; /* of a rule */
};

/* Start from all zeros. */
struct blend {
    struct settings settings;
    struct origin origins[SETTING_COUNT];
    /* Details that were given with no `recfm` in or under their layer, for any that follows. */
    struct settings spare;
    struct origin spare_origins[SETTING_COUNT];
    bool ebcdic; /* a layer has said `detect`, so that `stored` has a default */
};

void blend_add(struct blend *blend, const struct settings *layer, struct origin origin);

/* Fails if the tag inherits a table or a profile, and there is none. */
int blend_add_tag(struct blend *blend, const struct settings *tag, struct problem *problem);

/* Adds the layout of a file that has been taken for text. */
void blend_add_layout(struct blend *blend, const struct layout *layout);

/* Leaves the file untouched, whatever lies below. */
void blend_add_binary(struct blend *blend, enum source source);

/* Writes the settings in force, without those that mean nothing here, so that equals are equal. */
void blend_resolve(const struct blend *blend, struct settings *settings);
