#include "fs/save/create.h"

#include "fs/file/node_access.h"
#include "fs/format/classify.h"
#include "fs/ops/gateway.h"
#include "fs/backing/log.h"
#include "fs/node/location.h"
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

static void take_after_node(struct gateway *gateway, struct node *node, struct likeness *likeness)
{
    char *path = NULL;
    if (node && S_ISREG(node->type) && nodes_path(&gateway->nodes, node, 0, &path, NULL) == 0) {
        AUTO_CLOSE int fd = place_open_node(gateway, node, O_RDONLY);
        likeness_of(gateway, path, fd, likeness);
    }
    free(path);
}

/* Takes after the file that `length` bytes of `name` spell, or with `or_rule` after that name. */
static void take_after_name(const struct site *site, const char *name, size_t length, bool or_rule,
                            struct likeness *likeness)
{
    char shown[NAME_SIZE];
    snprintf(shown, sizeof shown, "%.*s", (int)length, name);
    CLEANUP(site_finish) struct site model;
    struct decision decision;
    if (site_find(site->gateway, site->parent, shown, &model) < 0) {
        return;
    }
    if (model.node) {
        take_after_node(site->gateway, model.node, likeness);
    } else if (or_rule && site_predict(&model, false) == 0 &&
               classify_with(site->gateway, model.path, -1, NULL, &decision, NULL) == 0 &&
               !decision.open) {
        likeness->format = decision.format;
    }
}

static void find_model(const struct site *site, pid_t pid, bool from_mkstemp,
                       struct likeness *likeness)
{
    struct gateway *gateway = site->gateway;
    const char *name = site->shown;
    size_t length = strlen(name);
    if (fnmatch("?*~", name, 0) == 0) {
        take_after_name(site, name, length - 1, false, likeness);
    } else if (from_mkstemp && fnmatch(".?*.??????", name, 0) == 0) {
        /* rsync */
        take_after_name(site, name + 1, length - strlen("..XXXXXX"), true, likeness);
    } else if (from_mkstemp && (!fnmatch("sed??????", name, 0) || !fnmatch("XX??????", name, 0))) {
        /* `sed -i` and `perl -i` have just opened the file that they edit. */
        uint64_t id = intent_get(&gateway->intents, pid, INTENT_OPENED);
        struct node *node = nodes_revive(&gateway->nodes, id);
        take_after_node(gateway, node, likeness);
        /* With a backup suffix they would move the original aside, and so get past its guard. */
        likeness->read_only = likeness->format && guard_check_replaceable(gateway, node) == -EACCES;
        nodes_forget(&gateway->nodes, node, 1);
    }
}

int birth_plan(struct site *site, pid_t pid, int flags, mode_t mode, struct birth *birth)
{
    *birth = (struct birth){0};
    recent_find(site->gateway, site->path, &birth->likeness);
    birth->is_heir = birth->likeness.format != NULL;
    if (!birth->is_heir) {
        find_model(site, pid, (flags & O_EXCL) && !(mode & (S_IRWXG | S_IRWXO)), &birth->likeness);
    }
    if (birth->likeness.read_only) {
        log_line("%s: refused to save over a file that is read-only because it would be garbled; "
                 "'xlat info' on it gives the remedy",
                 site->path);
        return -EACCES;
    }
    return 0;
}

/* Returns whether the file now carries a tag that gives it the format of its model. */
static bool tag_like(struct gateway *gateway, const char *path, int fd,
                     const struct likeness *likeness)
{
    struct decision decision;
    if (likeness->tag.present &&
        classify_with(gateway, path, -1, &likeness->tag, &decision, NULL) == 0 && !decision.open &&
        decision.format == likeness->format) {
        return tagging_write(fd, &likeness->tag) == 0;
    }
    return classify_pin(gateway, path, fd, likeness->format, NULL) == 0;
}

void birth_apply(struct gateway *gateway, const char *path, int fd, struct birth *birth)
{
    const struct likeness *likeness = &birth->likeness;
    struct decision own;
    if (classify_with(gateway, path, -1, NULL, &own, NULL) < 0) {
        return;
    }
    if (likeness->format && (likeness->tag.present || own.open || own.format != likeness->format)) {
        if (tag_like(gateway, path, fd, likeness)) {
            return;
        }
        birth->unpinned = own.open ? likeness->format : NULL;
    }
    struct tagging label;
    classify_new_tag(gateway, path, own.format, &label);
    int result = label.present && !own.open ? tagging_write(fd, &label) : 0;
    if (result < 0) {
        log_line("%s: cannot tag it (%s); it reads correctly only under this mount's settings",
                 path, strerror(-result));
    }
}

int birth_open_original(struct gateway *gateway, const struct birth *birth)
{
    struct node *node = nodes_revive(&gateway->nodes, birth->likeness.moved_id);
    int fd = node ? place_open_node(gateway, node, O_RDONLY) : -ENOENT;
    nodes_forget(&gateway->nodes, node, 1);
    return fd;
}
