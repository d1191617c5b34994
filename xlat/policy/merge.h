/* Merges layers of settings: the mount's, then the rules', then detection's or a tag's. */
#pragma once

#include "xlat/detect/detect.h"
#include "xlat/settings/vocabulary.h"

enum origin_kind {
    ORIGIN_DEFAULT,
    ORIGIN_MOUNT,
    ORIGIN_RULE,
    ORIGIN_DETECTION,
    ORIGIN_TAG,
    ORIGIN_EXEMPTION, /* a swap file, or one of git's own */
};

struct origin {
    enum origin_kind kind;
    size_t line; /* of a rule */
};

/* Start from all zeros. */
struct merged_settings {
    struct settings settings;
    struct origin origins[SETTING_COUNT];
    /* Details that were given with no `recfm` in or under their layer, for any that follows. */
    struct settings spare;
    struct origin spare_origins[SETTING_COUNT];
    bool ebcdic; /* a layer has said `detect`, so that `stored` has a default */
};

void merge_layer(struct merged_settings *merged, const struct settings *layer,
                 struct origin origin);

/* Fails if the tag inherits a table or a profile, and there is none. */
int merge_tag(struct merged_settings *merged, const struct settings *tag, struct problem *problem);

/* Adds the layout of a file that has been taken for text. */
void merge_layout(struct merged_settings *merged, const struct layout *layout);

/* Leaves the file untouched, whatever lies below. */
void merge_binary(struct merged_settings *merged, enum origin_kind kind);

/* Writes the settings in force, without those that mean nothing here, so that equals are equal. */
void merge_result(const struct merged_settings *merged, struct settings *settings);
