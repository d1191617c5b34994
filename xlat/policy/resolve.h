/* The inside of a policy, and what it knows of a file before looking at the contents. */
#pragma once

#include "xlat/policy/merge.h"
#include "xlat/policy/policy.h"
#include "xlat/policy/rules.h"
#include "xlat/policy/format_cache.h"

struct plan {
    const struct format *format; /* under `detect`, that of a new text file */
    bool detect;                 /* the rest holds only then */
    bool vouched;                /* a rule gave the code set, so doubt counts for text */
    unsigned scripts;            /* a bit for each `enum script` that the code set can show */
    struct detect_hint hint;
};

struct policy {
    struct settings settings;
    struct rules rules;
    struct shelf shelf;
    const struct format *untouched;
    struct plan plain; /* for a file with no rule and no tag */
    const char **warnings;
    size_t warning_count;
    pthread_mutex_t lock; /* guards `plans` and `refusals` */
    struct memo plans;
    struct memo refusals;
};

/* Lays the mount's settings, the subject's rules and its tag over each other. */
int plan_blend(const struct policy *policy, const struct subject *subject, struct blend *blend,
               struct problem *problem);

int plan_make(struct policy *policy, const struct blend *blend, enum shelf_client client,
              struct plan *plan, struct problem *problem);

/* plan_blend, the layout unless it is NULL, and plan_make; but each outcome is remembered. */
int plan_find(struct policy *policy, const struct subject *subject, const struct layout *layout,
              struct plan *plan, struct problem *problem);

/* Whether a file with this verdict is converted. */
bool plan_accepts(const struct plan *plan, const struct verdict *verdict);
