/* The directories of a member tree, and the names in them. member_file.c has the files. */
#include "fs/container/member_tree.h"
#include "fs/container/member_name.h"
#include "fs/container/member_subject.h"
#include "namemap/version.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/dictionary.h"
#include "xlat/container/container_memo.h"

#include <sys/param.h>

struct member_tree *member_tree_create(const struct member_tree_options *options,
                                       const struct container_type *type,
                                       const struct source *source, const char *path)
{
    struct member_tree *tree = malloc(sizeof *tree);
    if (!tree) {
        return NULL;
    }
    *tree = (struct member_tree){
        .options = *options,
        .path = strdup(path),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .workspace = workspace_create(source->size),
        .top = {.kind = ENTRY_DIRECTORY, .type = type, .source = *source},
    };
    if (!tree->path || !tree->workspace) {
        member_tree_destroy(tree);
        return NULL;
    }
    return tree;
}

static void drop_children(struct member_entry *directory)
{
    HASH_CLEAR(hh, directory->by_name);
    for (size_t i = 0; i < directory->count; i++) {
        struct member_entry *child = &directory->children[i];
        drop_children(child);
        container_destroy(child->opened);
        view_destroy(child->view);
        free(child->failure);
        free(child->name);
    }
    free(directory->children);
    directory->children = NULL;
    directory->count = 0;
}

void member_tree_destroy(struct member_tree *tree)
{
    if (tree) {
        drop_children(&tree->top);
        container_destroy(tree->top.opened);
        workspace_destroy(tree->workspace);
        pthread_mutex_destroy(&tree->lock);
        free(tree->path);
        free(tree);
    }
}

/* Finds the highest version of each name. */
static int note_versions(struct member_entry *directory, struct dictionary *newest)
{
    int result = 0;
    for (size_t i = 0; result == 0 && i < directory->count; i++) {
        struct member_entry *child = &directory->children[i];
        char bare[NAME_SIZE];
        child->version = child->member ? member_name_bare(child->member, bare) : 0;
        unsigned *known = child->version ? dictionary_find(newest, bare, strlen(bare)) : NULL;
        if (known) {
            *known = MAX(*known, child->version);
        } else if (child->version) {
            result = dictionary_add(newest, bare, strlen(bare), &child->version, sizeof(unsigned));
        }
    }
    return result;
}

static void show_name(const struct member_tree *tree, const struct member_entry *entry,
                      const struct dictionary *newest, char shown[NAME_SIZE])
{
    if (!entry->member) {
        name_copy(shown, MEMBER_LOSS_NAME);
        return;
    }
    char bare[NAME_SIZE];
    const unsigned *highest =
        member_name_bare(entry->member, bare) ? dictionary_find(newest, bare, strlen(bare)) : NULL;
    member_name_show(&tree->options.names, entry->member, !highest || *highest == entry->version,
                     shown);
}

static struct member_entry *find_exactly(const struct member_entry *directory, const char *name)
{
    struct member_entry *found = NULL;
    HASH_FIND_STR(directory->by_name, name, found);
    return found;
}

static int give_name(struct member_entry *entry, const char *name)
{
    if (!(entry->name = strdup(name))) {
        return -ENOMEM;
    }
    HASH_ADD_KEYPTR(hh, entry->parent->by_name, entry->name, strlen(name), entry);
    return entry->hh.tbl ? 0 : -ENOMEM;
}

/* The second of a name is NAME~2. `marks` has the last number that each name was given. */
static int give_marked_name(struct member_entry *entry, const char *name, struct dictionary *marks)
{
    unsigned first = 1;
    int result = dictionary_add(marks, name, strlen(name), &first, sizeof first);
    unsigned *mark = result == 0 ? dictionary_find(marks, name, strlen(name)) : NULL;
    if (!mark) {
        return -ENOMEM;
    }
    char marked[NAME_SIZE + MEMBER_NAME_MARK_SIZE + 2];
    do {
        snprintf(marked, sizeof marked, "%s~%u", name, ++*mark);
    } while (find_exactly(entry->parent, marked));
    return give_name(entry, marked);
}

/* Those that need a mark come last, so that none takes another's own name. */
static int name_children(const struct member_tree *tree, struct member_entry *directory)
{
    struct dictionary newest = {0};
    struct dictionary marks = {0};
    int result = note_versions(directory, &newest);
    size_t count = directory->count;
    for (size_t step = 0; result == 0 && step < 2 * count; step++) {
        struct member_entry *child = &directory->children[step < count ? step : step - count];
        char shown[NAME_SIZE];
        if (child->name) {
            continue;
        }
        show_name(tree, child, &newest, shown);
        if (step >= count) {
            result = give_marked_name(child, shown, &marks);
        } else if (!find_exactly(directory, shown)) {
            result = give_name(child, shown);
        }
    }
    dictionary_clear(&newest, NULL);
    dictionary_clear(&marks, NULL);
    return result;
}

/* `members` is NULL for a container that is not opened; `loss` says what may be missing. */
static int add_children(struct member_tree *tree, struct member_entry *directory,
                        const struct member *members, const char *loss)
{
    size_t count = loss != NULL;
    for (const struct member *member = members; member; member = member->next) {
        count++;
    }
    if (!(directory->children = calloc(count + 1, sizeof *directory->children))) {
        return -ENOMEM;
    }
    directory->count = count;
    const struct member *member = members;
    for (size_t i = 0; i < count; i++, member = member ? member->next : NULL) {
        struct member_entry *child = &directory->children[i];
        child->parent = directory;
        child->container = directory->opened ? directory->opened : directory->container;
        child->member = member;
        child->listed_size = member ? member->size : 0;
        child->is_listed_damaged = member && member->damage;
        child->kind = !member ? ENTRY_FILE : member->is_directory ? ENTRY_DIRECTORY : ENTRY_UNKNOWN;
        if (!member && loss) {
            /* tar does not open an empty file, and so would not fail. */
            child->size = 1;
            child->is_ready = true;
            if (!(child->failure = strdup(loss))) {
                return -ENOMEM;
            }
        }
    }
    tree->entry_count += count;
    return name_children(tree, directory);
}

static size_t count_containers_above(const struct member_entry *entry)
{
    size_t count = 0;
    for (entry = entry->parent; entry; entry = entry->parent) {
        count += entry->type != NULL;
    }
    return count;
}

static int open_container(struct member_tree *tree, struct member_entry *entry,
                          struct problem *problem)
{
    struct memo memo = member_entry_memo(entry);
    if ((entry->opened = container_recall(entry->type, &entry->source, tree->workspace, &memo))) {
        return 0;
    }
    int result =
        container_create(entry->type, &entry->source, tree->workspace, &entry->opened, problem);
    if (result == 0) {
        container_keep(entry->opened, &memo);
    }
    return result;
}

static int list(struct member_tree *tree, struct member_entry *directory, struct problem *problem)
{
    struct problem limit = {0};
    int result = 0;
    if (directory->type && count_containers_above(directory) == CONTAINER_DEPTH_MAX) {
        problem_set(&limit, EIO, "containers nest more than %d deep, which is the limit",
                    CONTAINER_DEPTH_MAX);
    } else if (directory->type && !directory->opened) {
        result = open_container(tree, directory, problem);
    }
    const struct member *member = directory->opened ? container_top(directory->opened)
                                  : directory->type ? NULL
                                                    : directory->member;
    const char *loss = limit.code ? limit.text : member ? member->damage : NULL;
    CLEANUP(member_subject_finish) struct member_subject asked = {0};
    if (result == 0 && loss) {
        result = member_subject_init(&asked, tree, directory, problem);
    }
    if (result < 0) {
        return result;
    }
    if (asked.rules.salvages && member && member->children) {
        member_subject_warn(tree, directory, loss);
        loss = NULL;
    }
    if (add_children(tree, directory, member ? member->children : NULL, loss) < 0) {
        drop_children(directory);
        return problem_system(problem, ENOMEM, "cannot list the members");
    }
    directory->is_ready = true;
    return 0;
}

int member_tree_list(struct member_tree *tree, struct member_entry *directory,
                     struct problem *problem)
{
    if (directory->is_ready) {
        return 0;
    }
    member_tree_lock(tree);
    member_tree_expect_work(tree, directory->source.size);
    int result = directory->is_ready ? 0 : list(tree, directory, problem);
    if (result == -EIO) {
        member_entry_forget(directory);
    }
    member_tree_unlock(tree);
    return result;
}

/* Of the versions of a typed name: the highest below `limit`, or with `is_oldest` the lowest. */
static struct member_entry *find_version(const struct member_entry *directory, const char *name,
                                         size_t length, unsigned limit, bool is_oldest)
{
    struct member_entry *best = NULL;
    for (size_t i = 0; i < directory->count; i++) {
        struct member_entry *child = &directory->children[i];
        if (child->member && MAX(child->version, 1) < limit &&
            (!best ||
             (is_oldest ? child->version < best->version : child->version > best->version)) &&
            member_name_matches(child->member, child->name, name, length)) {
            best = child;
        }
    }
    return best;
}

struct member_entry *member_tree_find(const struct member_tree *tree,
                                      const struct member_entry *directory, const char *name)
{
    struct member_entry *found = find_exactly(directory, name);
    if (found || tree->options.names.direction == NAMES_ASIS) {
        return found;
    }
    struct version version = version_of_typed(name, strlen(name));
    if (version.kind == VERSION_NUMBER) {
        found = find_version(directory, name, version.start, version.number + 1, false);
        return found && MAX(found->version, 1) == version.number ? found : NULL;
    }
    found = find_version(directory, name, version.start, UINT_MAX, version.kind == VERSION_OLDEST);
    for (unsigned back = version.kind == VERSION_BACK ? version.number : 0; found && back > 0;
         back--) {
        found = find_version(directory, name, version.start, found->version, false);
    }
    return found;
}
