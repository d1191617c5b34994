/* The inside of a policy, and what it knows of a file before looking at the contents. */
#pragma once

#include "xlat/policy/format_cache.h"
#include "xlat/policy/merge.h"
#include "xlat/policy/policy.h"
#include "xlat/policy/rules.h"

/* What the mount, the rules and a tag come to for one file. */
struct resolution {
    const struct format *format; /* under `detect`, that of a new text file */
    bool seq_auto;               /* it shows numbers that the contents may have it hide */
    bool detect;                 /* the rest holds only then */
    bool vouched;                /* a rule gave the code set, so doubt counts for text */
    bool assumed_codeset;        /* nobody gave it by name */
    unsigned scripts;            /* a bit for each `enum script` that can be shown */
    struct detect_hint hint;
};

struct policy {
    struct settings settings;
    struct rules rules;
    struct format_cache formats;
    const struct format *untouched;
    struct resolution plain; /* for a file with no rule and no tag */
    const char **warnings;
    size_t warning_count;
    pthread_mutex_t lock; /* guards `resolutions` and `refusals` */
    struct dictionary resolutions;
    struct dictionary refusals;
};

/* Lays the mount's settings, the subject's rules and its tag over each other. */
int resolve_layers(const struct policy *policy, const struct subject *subject,
                   struct merged_settings *merged, struct problem *problem);

int resolve_merged(struct policy *policy, const struct merged_settings *merged,
                   enum cache_client client, struct resolution *resolution,
                   struct problem *problem);

/* resolve_layers, the observation unless it is NULL, and resolve_merged; outcomes are cached. */
int resolve_subject(struct policy *policy, const struct subject *subject,
                    const struct observation *observation, struct resolution *resolution,
                    struct problem *problem);

/* Who gives a subject its layout, if no setting does. */
static inline enum origin_kind resolve_layout_origin(const struct subject *subject)
{
    return subject->layout ? ORIGIN_CONTAINER : ORIGIN_DETECTION;
}
