/* The files of a member tree: whether each is a container itself, its format, and its contents. */
#include "fs/container/member_bytes.h"
#include "fs/container/member_subject.h"
#include "fs/container/member_tree.h"
#include "xlat/base/cleanup.h"
#include "xlat/container/container_memo.h"
#include "xlat/view/decoder.h"
#include "xlat/view/view_memo.h"

typedef int step_fn(struct member_tree *tree, struct member_entry *entry,
                    const struct member_subject *asked, struct problem *problem);

static int open_data(const struct member_entry *entry, struct source *data, struct problem *problem)
{
    struct memo memo = member_entry_memo(entry);
    return container_open_kept_data(entry->container, &entry->source, &memo, data, problem);
}

static int show_as_container(struct member_entry *entry, const struct container_type *type,
                             struct problem *problem)
{
    struct source source = entry->source;
    int result = member_has_descriptors(entry->member) && container_type_skips_descriptors(type)
                     ? open_data(entry, &source, problem)
                     : 0;
    if (result == 0) {
        entry->source = source;
        entry->type = type;
    }
    return result == -EBADMSG ? 0 : result;
}

static bool is_refused(const struct member *member, const struct member_subject *asked)
{
    return member->damage && (!asked->rules.salvages || member->is_unreadable);
}

static int refuse(struct member_entry *entry, struct problem *problem)
{
    const struct member *member = entry->member;
    bool has_rest = member->size > 0 && !member->is_unreadable;
    if (asprintf(&entry->failure, "%s%s", member->damage,
                 has_rest ? "; salvage shows what is left" : "") < 0) {
        entry->failure = NULL;
        return problem_system(problem, ENOMEM, "cannot open the member");
    }
    /* tar does not open an empty file, and so would not fail. */
    entry->size = member->size ? member->size : 1;
    entry->kind = ENTRY_FILE;
    entry->is_ready = true;
    return 0;
}

static int classify(struct member_tree *tree, struct member_entry *entry,
                    const struct member_subject *asked, struct problem *problem)
{
    if (entry->kind != ENTRY_UNKNOWN) {
        return 0;
    }
    const struct member *member = entry->member;
    const struct container_type *type = NULL;
    int result = is_refused(member, asked) ? 0 : member_bytes_recognize(entry, &type, problem);
    /* Opening it may have found damage. */
    if (result < 0 || is_refused(member, asked)) {
        return result < 0 ? result : refuse(entry, problem);
    }
    if (type && asked->rules.opens &&
        (!tree->options.is_shallow || container_type_is_unload(type)) &&
        (result = show_as_container(entry, type, problem)) < 0) {
        return result;
    }
    if (member->damage) {
        member_subject_warn(tree, entry, member->damage);
    }
    entry->kind = entry->type ? ENTRY_DIRECTORY : ENTRY_FILE;
    return 0;
}

static void show_as_stored(const struct member_tree *tree, struct member_entry *entry)
{
    entry->format = policy_untouched(tree->options.policy);
    entry->records = entry->source;
    entry->is_guessed = false;
}

static int choose_format(struct member_tree *tree, struct member_entry *entry,
                         const struct member_subject *asked, struct problem *problem)
{
    int result = classify(tree, entry, asked, problem);
    if (result < 0 || entry->kind == ENTRY_DIRECTORY || entry->is_ready || entry->format) {
        return result;
    }
    if (!asked->has_records || entry->source.size == 0) {
        show_as_stored(tree, entry);
        return 0;
    }
    const struct member *member = entry->member;
    struct subject subject = asked->subject;
    subject.contents = entry->source;
    subject.memo = member_entry_memo(entry);
    if (member->attributes.format == MEMBER_FIX && member->attributes.no_span) {
        result = container_open_packed(entry->container, member, &entry->source, &subject.contents,
                                       problem);
    }
    struct decision decision;
    result =
        result < 0 ? result : policy_decide(tree->options.policy, &subject, &decision, problem);
    if (result < 0) {
        return result;
    }
    if (format_kind(decision.format) == FORMAT_UNTOUCHED) {
        show_as_stored(tree, entry);
        return 0;
    }
    /* A rule has said how the blocks of a file without a record format are to be read. */
    const struct record_options *record = &format_settings(decision.format)->record;
    if (member->attributes.format == MEMBER_U && (record->recfm != RECFM_V || record->bdw)) {
        result = open_data(entry, &subject.contents, problem);
    }
    entry->format = result == 0 ? decision.format : NULL;
    entry->records = subject.contents;
    entry->is_guessed = decision.detected;
    return result;
}

/* Deals with records that do not fit the format, although the container has given them whole. */
static int take_misfit(struct member_tree *tree, struct member_entry *entry,
                       const struct member_subject *asked, struct problem *problem)
{
    const char *damage = view_damage(entry->view);
    if (asked->rules.salvages && (entry->member->damage || !entry->is_guessed)) {
        member_subject_warn(tree, entry, damage);
    } else if (entry->is_guessed) {
        struct problem misfit;
        problem_set(&misfit, EIO, "it is shown as stored, since its records do not fit: %s",
                    damage);
        member_subject_warn(tree, entry, misfit.text);
        view_destroy(entry->view);
        entry->view = NULL;
        show_as_stored(tree, entry);
        entry->size = entry->source.size;
    } else if ((entry->failure = strdup(damage))) {
        entry->size = entry->source.size;
    } else {
        return problem_system(problem, ENOMEM, "cannot open the member");
    }
    return 0;
}

static int make_view(struct member_entry *entry, struct problem *problem)
{
    struct memo memo = member_entry_memo(entry);
    if (entry->view || (entry->view = view_recall(entry->format, entry->records.size, &memo))) {
        return 0;
    }
    /* The pass has threads of its own. */
    int result = member_bytes_open(entry, problem);
    if (result == 0 &&
        (result = view_create(entry->format, &entry->records, &entry->view, problem)) == 0) {
        view_keep(entry->view, &memo);
    }
    return result;
}

static int measure(struct member_tree *tree, struct member_entry *entry,
                   const struct member_subject *asked, struct problem *problem)
{
    int result = choose_format(tree, entry, asked, problem);
    if (result < 0 || entry->kind == ENTRY_DIRECTORY || entry->is_ready) {
        return result;
    }
    entry->size = entry->records.size;
    struct memo memo = member_entry_memo(entry);
    /* How much is left of a damaged member may depend on the limits. */
    if (format_kind(entry->format) == FORMAT_RESIZING &&
        (entry->member->damage || !view_recall_size(entry->format, &memo, &entry->size))) {
        result = make_view(entry, problem);
        entry->size = result == 0 ? view_size(entry->view) : 0;
    }
    if (result == 0 && entry->view && view_damage(entry->view)) {
        result = take_misfit(tree, entry, asked, problem);
    }
    entry->is_ready = result == 0;
    return result;
}

static int open_file(struct member_tree *tree, struct member_entry *entry,
                     const struct member_subject *asked, struct problem *problem)
{
    int result = measure(tree, entry, asked, problem);
    if (result < 0 || entry->failure || entry->kind == ENTRY_DIRECTORY) {
        return result;
    }
    result = member_bytes_open(entry, problem);
    if (result == 0 && format_kind(entry->format) == FORMAT_RESIZING && !entry->view &&
        (result = make_view(entry, problem)) == 0 &&
        (view_size(entry->view) != entry->size || view_damage(entry->view))) {
        view_destroy(entry->view);
        entry->view = NULL;
        result = problem_set(problem, EIO, "it has not the remembered size; mount again");
    }
    entry->is_open = result == 0;
    return result;
}

static int take_step(struct member_tree *tree, struct member_entry *entry, step_fn *step,
                     struct problem *problem)
{
    CLEANUP(member_subject_finish) struct member_subject asked;
    int result = member_subject_init(&asked, tree, entry, problem);
    if (result == 0) {
        member_tree_lock(tree);
        member_tree_expect_work(tree, entry->listed_size);
        result = step(tree, entry, &asked, problem);
        if (result == -EIO) {
            member_entry_forget(entry);
        }
        member_tree_unlock(tree);
    }
    return result == -EBADMSG ? -EIO : result;
}

int member_tree_classify(struct member_tree *tree, struct member_entry *entry,
                         struct problem *problem)
{
    return entry->kind != ENTRY_UNKNOWN ? 0 : take_step(tree, entry, classify, problem);
}

int member_tree_measure(struct member_tree *tree, struct member_entry *entry,
                        struct problem *problem)
{
    return entry->kind == ENTRY_DIRECTORY || entry->is_ready
               ? 0
               : take_step(tree, entry, measure, problem);
}

int member_tree_open(struct member_tree *tree, struct member_entry *entry, struct problem *problem)
{
    int result = entry->is_open || !entry->member ? 0 : take_step(tree, entry, open_file, problem);
    return result == 0 && entry->failure ? problem_set(problem, EIO, "%s", entry->failure) : result;
}

ssize_t member_entry_read(const struct member_entry *entry, uint8_t *out, size_t size,
                          uint64_t offset, struct problem *problem)
{
    ssize_t got = entry->view ? view_read(entry->view, &entry->records, out, size, offset, problem)
                              : source_read(&entry->records, out, size, offset, problem);
    if (got > 0 && format_kind(entry->format) == FORMAT_BYTES) {
        format_show_bytes(entry->format, out, (size_t)got);
    } else if (got == -EIO || got == -ESTALE) {
        member_entry_forget(entry);
        got = -EIO;
    }
    return got;
}

/* Whether the records are sure to fit the format, so that nothing has to be read beforehand. */
static bool is_sure_to_fit(const struct member_entry *entry)
{
    const struct record_options *record = &format_settings(entry->format)->record;
    return entry->is_guessed && !entry->member->damage && record->recfm == RECFM_F &&
           entry->records.size % record->lrecl == 0;
}

int member_tree_copy(struct member_tree *tree, struct member_entry *entry, sink_fn *sink,
                     void *context, struct problem *problem)
{
    int result = entry->is_ready ? 0 : take_step(tree, entry, choose_format, problem);
    if (result == 0 && (entry->is_ready || !is_sure_to_fit(entry))) {
        result = member_tree_open(tree, entry, problem);
    }
    if (result < 0) {
        return result;
    }
    struct decoder *decoder = NULL;
    if (decoder_create(entry->format, &entry->records, &decoder) < 0) {
        return problem_system(problem, ENOMEM, "cannot read the member");
    }
    result = decoder_pour(decoder, sink, context, problem);
    if (result == 0 && !entry->is_ready && decoder_damage(decoder, problem)) {
        result = -EIO;
    }
    decoder_destroy(decoder);
    return result;
}
