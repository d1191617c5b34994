/* Names and attributes in containers. */
#include "fs/ops/members.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/base/io.h"

#include <fcntl.h>
#include <linux/limits.h>
#include <linux/posix_acl.h>
#include <linux/posix_acl_xattr.h>
#include <sys/xattr.h>

#define ACCESS_ACL "system.posix_acl_access"

struct member_node *member_request_node(fuse_req_t request, fuse_ino_t id)
{
    return member_nodes_get(&request_gateway(request)->containers.nodes, id);
}

struct member_location member_request_location(fuse_req_t request,
                                               const struct fuse_file_info *info)
{
    void *entry = (void *)(uintptr_t)info->fh; // NOLINT(performance-no-int-to-ptr)
    return member_location_of(&request_gateway(request)->containers, entry);
}

/* Whoever may read the container's file may read its members and search its directories. */
static mode_t rights_of(mode_t stored, bool is_directory)
{
    mode_t readers = stored & (S_IRUSR | S_IRGRP | S_IROTH);
    return is_directory ? readers | readers >> 2 : readers;
}

/* From the attributes of the container's file. `entry` is NULL for the container itself. */
static struct stat describe(const struct stat *stored, struct member_node *node,
                            const struct member_entry *entry)
{
    struct stat st = *stored;
    st.st_ino = node->number;
    st.st_mode =
        (node->is_directory ? S_IFDIR : S_IFREG) | rights_of(stored->st_mode, node->is_directory);
    /* That also tells `find` not to count on the number of subdirectories. */
    st.st_nlink = 1;
    st.st_size = node->is_directory || !entry ? 0 : (off_t)entry->size;
    st.st_blocks = (st.st_size + 511) / 512;
    struct date date = member_entry_date(entry);
    if (date.is_known) {
        st.st_mtim = (struct timespec){.tv_sec = date_to_time(date)};
    }
    st.st_atim = st.st_mtim;
    node->told_size = (uint64_t)st.st_size;
    return st;
}

static int describe_member_node(struct gateway *gateway, struct member_node *node, struct stat *st)
{
    /* A directory of containers is listed without opening any. */
    if (node && !node->parent) {
        int result = containers_stat(&gateway->containers, node, st);
        *st = result == 0 ? describe(st, node, NULL) : (struct stat){0};
        return result;
    }
    CLEANUP(member_location_finish) struct member_location location;
    int result = member_location_find(&gateway->containers, node, &location);
    if (result == 0 && node) {
        *st = describe(&location.open->st, node, location.entry);
    }
    return result;
}

static struct fuse_entry_param entry_of(const struct gateway *gateway,
                                        const struct member_node *node, struct stat st,
                                        double entry_timeout)
{
    return (struct fuse_entry_param){
        .ino = node->id,
        .generation = node == gateway->containers.root ? 0 : gateway->tree.nodes.generation,
        .attr = st,
        .attr_timeout = gateway->attr_timeout,
        .entry_timeout = entry_timeout,
    };
}

static void reply_entry(fuse_req_t request, int result, struct member_node *node,
                        const struct fuse_entry_param *entry)
{
    struct member_nodes *nodes = &request_gateway(request)->containers.nodes;
    if (result < 0) {
        fuse_reply_err(request, -result);
    }
    if (result < 0 || fuse_reply_entry(request, entry) != 0) {
        member_nodes_forget(nodes, node, 1);
    }
}

void member_reply_container(fuse_req_t request, struct node *file, const struct match *match)
{
    struct gateway *gateway = request_gateway(request);
    struct member_node *node = member_nodes_intern_top(&gateway->containers.nodes, file);
    struct fuse_entry_param entry = {0};
    if (node) {
        entry = entry_of(gateway, node, describe(&match->st, node, NULL),
                         entry_cache_grant(&gateway->entry_cache, file, match));
    }
    nodes_forget(&gateway->tree.nodes, file, 1);
    reply_entry(request, node ? 0 : -ENOMEM, node, &entry);
}

struct member_node *member_fill_entry(struct gateway *gateway,
                                      const struct member_location *location,
                                      struct member_node *parent, const struct member_entry *child,
                                      struct fuse_entry_param *entry)
{
    struct member_node *node =
        member_nodes_intern(&gateway->containers.nodes, parent, child->name,
                            child->kind == ENTRY_DIRECTORY ? 0 : location->open->contents);
    if (node) {
        /* Nothing in a container is ever renamed, so any spelling may be cached. */
        *entry = entry_of(gateway, node, describe(&location->open->st, node, child),
                          gateway->entry_cache.timeout);
    }
    return node;
}

/* An NFS server comes back with an id that the kernel has forgotten, and asks for its parent. */
static void look_up_dots(fuse_req_t request, fuse_ino_t id, bool wants_parent)
{
    struct gateway *gateway = request_gateway(request);
    struct member_nodes *nodes = &gateway->containers.nodes;
    struct member_node *node = member_nodes_revive(nodes, id);
    if (node && wants_parent && node->file) {
        struct node *directory = nodes_parent(&gateway->tree.nodes, node->file);
        member_nodes_forget(nodes, node, 1);
        op_lookup(request, directory ? directory->id : 0, ".");
        nodes_forget(&gateway->tree.nodes, directory, 1);
        return;
    }
    if (node && wants_parent && node->parent) {
        struct member_node *child = node;
        node = member_nodes_revive(nodes, child->parent->id);
        member_nodes_forget(nodes, child, 1);
    }
    struct stat st = {0};
    int result = node ? describe_member_node(gateway, node, &st) : -ESTALE;
    struct fuse_entry_param entry =
        node ? entry_of(gateway, node, st, 0) : (struct fuse_entry_param){0};
    reply_entry(request, result, node, &entry);
}

void member_lookup(fuse_req_t request, fuse_ino_t parent_id, const char *name)
{
    if (!strcmp(name, ".") || !strcmp(name, "..")) {
        look_up_dots(request, parent_id, name[1] == '.');
        return;
    }
    struct gateway *gateway = request_gateway(request);
    struct member_node *parent = member_request_node(request, parent_id);
    struct member_node *node = NULL;
    struct member_entry *child = NULL;
    struct fuse_entry_param entry;
    struct member_location location;
    int result = member_location_find(&gateway->containers, parent, &location);
    result = result < 0 ? result : member_location_look_up(&location, name, &child);
    if (result == 0 && !(node = member_fill_entry(gateway, &location, parent, child, &entry))) {
        result = -ENOMEM;
    }
    member_location_finish(&location);
    reply_entry(request, result, node, &entry);
}

void member_forget(fuse_req_t request, fuse_ino_t id, uint64_t count)
{
    struct containers *containers = &request_gateway(request)->containers;
    struct member_node *node = member_request_node(request, id);
    member_nodes_forget(&containers->nodes, node == containers->root ? NULL : node, count);
    fuse_reply_none(request);
}

void member_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct gateway *gateway = request_gateway(request);
    struct member_node *node = member_request_node(request, id);
    struct stat st;
    int result = 0;
    if (info && node && !node->is_directory) {
        /* An open member outlasts the replacing of its container. */
        struct member_location location = member_request_location(request, info);
        st = describe(&location.open->st, node, location.entry);
    } else {
        result = describe_member_node(gateway, node, &st);
    }
    if (result < 0) {
        fuse_reply_err(request, -result);
    } else {
        fuse_reply_attr(request, &st, gateway->attr_timeout);
    }
}

/* It is asked only of a private mount, whose one user has been able to read the container. */
void member_access(fuse_req_t request, fuse_ino_t id, int mask)
{
    const struct member_node *node = member_request_node(request, id);
    fuse_reply_err(request, !node                                  ? ESTALE
                            : mask & W_OK                          ? EROFS
                            : (mask & X_OK) && !node->is_directory ? EACCES
                                                                   : 0);
}

void member_refuse(fuse_req_t request, fuse_ino_t id)
{
    struct member_location location;
    if (member_location_find(&request_gateway(request)->containers,
                             member_request_node(request, id), &location) == 0) {
        member_location_log(&location, location.entry, CONTAINER_REMEDY);
    }
    member_location_finish(&location);
    fuse_reply_err(request, EROFS);
}

static ssize_t get_info(struct gateway *gateway, struct member_node *node, char *value)
{
    CLEANUP(member_location_finish) struct member_location location;
    int result = member_location_find(&gateway->containers, node, &location);
    memset(value, 0, INFO_SIZE);
    FILE *stream = result == 0 ? fmemopen(value, INFO_SIZE - 1, "w") : NULL;
    if (!stream) {
        return result < 0 ? result : -ENOMEM;
    }
    fputs(node->parent ? "in container: " : "stored name: ", stream);
    escape_print(stream, location.open->path);
    if (node->top->file) {
        fputs("\nbacking directory: ", stream);
        escape_print(stream, gateway->tree.root_path);
    }
    fputc('\n', stream);
    member_tree_explain(location.open->tree, location.entry, stream);
    fputs("cannot be written: " CONTAINER_REMEDY "\n", stream);
    fclose(stream);
    return (ssize_t)strlen(value);
}

/* Without its list, the group bits of a container that has one would let in the wrong people. */
static ssize_t get_acl(struct gateway *gateway, const struct member_node *node, char *value)
{
    char path[FD_PATH_SIZE];
    AUTO_CLOSE int fd = containers_open_file(&gateway->containers, node->top, O_PATH);
    ssize_t length = fd < 0 ? fd : getxattr(fd_path(fd, path), ACCESS_ACL, value, XATTR_SIZE_MAX);
    if (fd >= 0 && length < 0) {
        return errno == EOPNOTSUPP ? -ENODATA : -errno;
    }
    for (ssize_t at = sizeof(struct posix_acl_xattr_header); at < length;
         at += (ssize_t)sizeof(struct posix_acl_xattr_entry)) {
        char *rights = value + at + offsetof(struct posix_acl_xattr_entry, e_perm);
        *rights = (char)rights_of((mode_t)*rights & ACL_READ, node->is_directory);
    }
    return length;
}

void member_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t size)
{
    struct gateway *gateway = request_gateway(request);
    struct member_node *node = member_request_node(request, id);
    char *value = request_buffer(XATTR_SIZE_MAX);
    ssize_t length = -ENODATA;
    if (!node || !value) {
        length = node ? -ENOMEM : -ESTALE;
    } else if (!strcmp(name, INFO_XATTR)) {
        length = get_info(gateway, node, value);
    } else if (gateway->shared && !strcmp(name, ACCESS_ACL)) {
        length = get_acl(gateway, node, value);
    } else if (!strcmp(name, "security.selinux") ||
               (!gateway->shared && !strncmp(name, "system.", 7))) {
        length = -EOPNOTSUPP; /* That stops `ls -l` from asking for every member. */
    }
    request_reply_xattr(request, value, length, size);
}
