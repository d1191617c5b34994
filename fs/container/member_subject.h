/* An entry of a member tree as the policy sees it. */
#pragma once

#include "fs/container/member_entry.h"
#include "xlat/policy/containers.h"

struct member_subject {
    struct subject subject;
    struct layout layout;
    struct container_rules rules;
    bool has_records; /* that can be shown as lines */
    char *path;
};

/* Call member_subject_finish whatever the result. */
int member_subject_init(struct member_subject *asked, const struct member_tree *tree,
                        const struct member_entry *entry, struct problem *problem);
void member_subject_finish(struct member_subject *asked);

/* Tells the tree's owner of damage at this entry that is passed over. */
void member_subject_warn(const struct member_tree *tree, const struct member_entry *entry,
                         const char *text);
