#include "fs/save/create.h"

#include "fs/backing/log.h"
#include "fs/file/file.h"
#include "fs/file/node_access.h"
#include "fs/node/dentry.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

bool birth_is_backup_name(const char *backup, const char *name)
{
    size_t length = strlen(name);
    return !strncmp(backup, name, length) && !strcmp(backup + length, "~");
}

static void take_after_node(struct files *files, struct node *node, struct likeness *likeness)
{
    char *path = NULL;
    if (node && S_ISREG(node->type) && nodes_path(&files->tree->nodes, node, 0, &path, NULL) == 0) {
        AUTO_CLOSE int fd = tree_open_node(files->tree, node, O_RDONLY);
        likeness_of(files, path, fd, likeness);
    }
    free(path);
}

/* Takes after the file that `length` bytes of `name` spell, or with `or_rule` after that name. */
static void take_after_name(struct files *files, const struct dentry *dentry, const char *name,
                            size_t length, bool or_rule, struct likeness *likeness)
{
    char shown[NAME_SIZE];
    snprintf(shown, sizeof shown, "%.*s", (int)length, name);
    CLEANUP(dentry_finish) struct dentry model;
    struct decision decision;
    if (dentry_find(files->tree, dentry->parent, shown, &model) < 0) {
        return;
    }
    if (model.node) {
        take_after_node(files, model.node, likeness);
    } else if (or_rule && dentry_predict(&model, false) == 0 &&
               classify_with(files->formats, model.path, -1, NULL, &decision, NULL) == 0 &&
               !decision.open) {
        likeness->format = decision.format;
    }
}

static void find_model(struct files *files, const struct dentry *dentry, uint64_t opened_id,
                       bool from_mkstemp, struct likeness *likeness)
{
    const char *name = dentry->shown;
    size_t length = strlen(name);
    if (fnmatch("?*~", name, 0) == 0) {
        take_after_name(files, dentry, name, length - 1, false, likeness);
    } else if (from_mkstemp && fnmatch(".?*.??????", name, 0) == 0) {
        /* rsync */
        take_after_name(files, dentry, name + 1, length - strlen("..XXXXXX"), true, likeness);
    } else if (from_mkstemp && (!fnmatch("sed??????", name, 0) || !fnmatch("XX??????", name, 0))) {
        /* `sed -i` and `perl -i` have just opened the file that they edit. */
        struct node *node = nodes_revive(&files->tree->nodes, opened_id);
        take_after_node(files, node, likeness);
        /* With a backup suffix they would move the original aside, and so get past its guard. */
        likeness->read_only = likeness->format && node_check_replaceable(files, node) == -EACCES;
        nodes_forget(&files->tree->nodes, node, 1);
    }
}

int birth_plan(struct saves *saves, struct dentry *dentry, uint64_t opened_id, int flags,
               mode_t mode, struct birth *birth)
{
    *birth = (struct birth){0};
    recent_find(&saves->recent, dentry->path, &birth->likeness);
    birth->is_heir = birth->likeness.format != NULL;
    if (!birth->is_heir) {
        find_model(saves->files, dentry, opened_id,
                   (flags & O_EXCL) && !(mode & (S_IRWXG | S_IRWXO)), &birth->likeness);
    }
    if (birth->likeness.read_only) {
        log_line("%s: refused to save over a file that is read-only because it would be garbled; "
                 "'xlat info' on it gives the remedy",
                 dentry->path);
        return -EACCES;
    }
    return 0;
}

/* Returns whether the file now carries a tag that gives it the format of its model. */
static bool tag_like(struct files *files, const char *path, int fd, const struct likeness *likeness)
{
    struct decision decision;
    if (likeness->tag.present &&
        classify_with(files->formats, path, -1, &likeness->tag, &decision, NULL) == 0 &&
        !decision.open && decision.format == likeness->format) {
        return stored_tag_write(fd, &likeness->tag) == 0;
    }
    return classify_pin(files->formats, path, fd, likeness->format, NULL) == 0;
}

void birth_apply(struct files *files, const char *path, int fd, struct birth *birth)
{
    const struct likeness *likeness = &birth->likeness;
    struct decision own;
    if (classify_with(files->formats, path, -1, NULL, &own, NULL) < 0) {
        return;
    }
    if (likeness->format && (likeness->tag.present || own.open || own.format != likeness->format)) {
        if (tag_like(files, path, fd, likeness)) {
            return;
        }
        birth->unpinned = own.open ? likeness->format : NULL;
    }
    struct stored_tag label;
    classify_new_tag(files->formats, path, own.format, &label);
    int result = label.present && !own.open ? stored_tag_write(fd, &label) : 0;
    if (result < 0) {
        log_line("%s: cannot tag it (%s); it reads correctly only under this mount's settings",
                 path, strerror(-result));
    }
}

int birth_open_original(struct files *files, const struct birth *birth)
{
    struct node *node = nodes_revive(&files->tree->nodes, birth->likeness.moved_id);
    int fd = node ? tree_open_node(files->tree, node, O_RDONLY) : -ENOENT;
    nodes_forget(&files->tree->nodes, node, 1);
    return fd;
}
