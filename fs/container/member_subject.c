#include "fs/container/member_subject.h"

#include "xlat/base/cleanup.h"

enum {
    VFC_SIZE = 2
};

/* Returns false for a file whose records no setting describes. */
static bool layout_of(const struct member_attributes *attributes, struct layout *layout)
{
    static const enum recfm recfms[] = {
        [MEMBER_F] = RECFM_F,     [MEMBER_V] = RECFM_V,         [MEMBER_U] = RECFM_V,
        [MEMBER_FIX] = RECFM_FIX, [MEMBER_VAR] = RECFM_VAR,     [MEMBER_VFC] = RECFM_VFC,
        [MEMBER_STM] = RECFM_STM, [MEMBER_STMCR] = RECFM_STMCR,
    };
    *layout = (struct layout){.recfm = recfms[attributes->format]};
    /* A binary transfer makes such a file of anything: its records are only its disk blocks. */
    if (layout->recfm == RECFM_FIX && attributes->lrecl % DISK_BLOCK == 0 &&
        attributes->control == MEMBER_NO_CONTROL) {
        layout->recfm = RECFM_STREAM;
    }
    layout->lrecl = recfm_is_fixed(layout->recfm) ? attributes->lrecl : 0;
    if (layout->recfm != RECFM_STREAM) {
        layout->cc = attributes->control == MEMBER_ASA       ? CC_ASA
                     : attributes->control == MEMBER_MACHINE ? CC_MACHINE
                                                             : CC_NONE;
    }
    layout->noprn = layout->recfm == RECFM_VFC && attributes->control != MEMBER_PRINT;
    return attributes->organization == MEMBER_SEQUENTIAL && attributes->system != MEMBER_OF_OTHER &&
           (layout->lrecl > 0 || !recfm_is_fixed(layout->recfm)) &&
           (layout->recfm != RECFM_VFC || attributes->vfc_size == VFC_SIZE);
}

int member_subject_init(struct member_subject *asked, const struct member_tree *tree,
                        const struct member_entry *entry, struct problem *problem)
{
    *asked = (struct member_subject){.path = member_entry_rule_path(entry)};
    if (!asked->path) {
        return problem_system(problem, ENOMEM, "cannot tell its format");
    }
    asked->subject = (struct subject){.path = asked->path, .unix_path = asked->path};
    for (const struct member_entry *each = entry; each->parent; each = each->parent) {
        asked->subject.depth++;
    }
    asked->rules = policy_container_rules(tree->options.policy, &asked->subject);
    if (entry->member) {
        const struct member_attributes *attributes = &entry->member->attributes;
        asked->has_records = layout_of(attributes, &asked->layout);
        asked->subject.layout = &asked->layout;
        asked->subject.from = attributes->system == MEMBER_OF_MVS ? FROM_MAINFRAME : FROM_VMS;
    }
    return 0;
}

void member_subject_finish(struct member_subject *asked)
{
    free(asked->path);
}

void member_subject_warn(const struct member_tree *tree, const struct member_entry *entry,
                         const char *text)
{
    AUTO_FREE char *path = tree->options.warn ? member_entry_path(entry) : NULL;
    if (path) {
        tree->options.warn(tree->options.context, path, text);
    }
}
