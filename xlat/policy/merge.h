/* Merges layers of settings: the mount's, then the rules', then detection's or a tag's. */
#pragma once

#include "xlat/detect/detect.h"
#include "xlat/settings/vocabulary.h"

enum origin_kind {
    ORIGIN_DEFAULT,
    ORIGIN_MOUNT,
    ORIGIN_RULE,
    ORIGIN_DETECTION,
    ORIGIN_CONTAINER,
    ORIGIN_TAG,
    ORIGIN_EXEMPTION, /* a swap file, or one of git's own */
};

struct origin {
    enum origin_kind kind;
    size_t line; /* of a rule */
    bool preset; /* it is implied by where the file comes from */
};

/* What a file's contents add to its settings. */
struct observation {
    struct verdict verdict;
    bool refused;    /* detection leaves it untouched */
    bool has_layout; /* that of the verdict applies */
    bool as_stored;  /* its records are shown, but with no code set */
    bool numbered;   /* `seq=auto` means `hide` */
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

/*
 * Fits the mount's settings and the rules to a member of a container from that system. Unless a
 * rule gives its `recfm`, it is left to detection, which is told the container's.
 */
void merge_member(struct merged_settings *merged, enum from from);

/* Adds what has been seen in a file that is not refused. `kind` is who gave the layout. */
void merge_observation(struct merged_settings *merged, const struct observation *observation,
                       enum origin_kind kind);

/* Whether the code set is for files from VMS, so that detection looks for RMS and not EBCDIC. */
bool merge_is_for_vms(const struct merged_settings *merged);

/* Leaves the file untouched, whatever lies below. */
void merge_binary(struct merged_settings *merged, enum origin_kind kind);

/* Writes the settings in force, without those that mean nothing here, so that equals are equal. */
void merge_result(const struct merged_settings *merged, struct settings *settings);
