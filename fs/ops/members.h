/* The handlers for containers and their members, whose ids have MEMBER_ID_BIT or are the root. */
#pragma once

#include "fs/container/member_location.h"
#include "fs/ops/ops.h"

/* member_route.c: `operations`, with each request about a container sent to the handlers below. */
struct fuse_lowlevel_ops member_route_operations(void);

/* member_lookup.c */

/* Answers a lookup that has found a container's file. It takes over the node's lookup. */
void member_reply_container(fuse_req_t request, struct node *file, const struct match *match);

/* Counts a lookup of a measured child, and fills its entry. NULL without memory. */
struct member_node *member_fill_entry(struct gateway *gateway,
                                      const struct member_location *location,
                                      struct member_node *parent, const struct member_entry *child,
                                      struct fuse_entry_param *entry);

/* NULL for an id that is not known, which member_location_find turns into -ESTALE. */
struct member_node *member_request_node(fuse_req_t request, fuse_ino_t id);

/* What an open file or directory has kept of its place. */
struct member_location member_request_location(fuse_req_t request,
                                               const struct fuse_file_info *info);

void member_lookup(fuse_req_t request, fuse_ino_t parent_id, const char *name);
void member_forget(fuse_req_t request, fuse_ino_t id, uint64_t count);
void member_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void member_access(fuse_req_t request, fuse_ino_t id, int mask);
void member_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t size);

/* Refuses a change inside a container, and logs where to make it. */
void member_refuse(fuse_req_t request, fuse_ino_t id);

/* member_contents.c */
void member_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void member_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                 struct fuse_file_info *info);
void member_lseek(fuse_req_t request, fuse_ino_t id, off_t offset, int whence,
                  struct fuse_file_info *info);
void member_opendir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void member_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *info);
void member_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                        struct fuse_file_info *info);

/* For files and directories alike. */
void member_release(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
