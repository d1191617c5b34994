/* The FUSE handlers. They check, call down and reply; nothing below them knows FUSE. */
#pragma once

#include "fs/backing/caller.h"
#include "fs/file/attributes.h"
#include "fs/ops/gateway.h"

#include <fuse_lowlevel.h>

extern const struct fuse_lowlevel_ops operations;

struct handle;

/* request.c: what the handlers share. */

struct gateway *request_gateway(fuse_req_t request);

/* The node with this id. If there is none, it replies ESTALE and returns NULL. */
struct node *request_node(fuse_req_t request, fuse_ino_t id);

struct handle *request_handle(const struct fuse_file_info *info);

/* Who is asking. The caller ends it with caller_finish. */
struct caller request_caller(fuse_req_t request);

/* The kernel answers ESTALE by looking the path up again, once. An open's result ends the retry. */
void request_note_result(fuse_req_t request, fuse_ino_t id, int result);
bool request_is_retry(fuse_req_t request);

/* Fills an entry for the kernel. Without a `match`, the name is not to be cached. */
void request_fill_entry(fuse_req_t request, struct node *node, const struct match *match,
                        const struct description *description, struct fuse_entry_param *entry);

/* Replies with the entry, or with the error if `result` is one. It takes over the node's lookup. */
void request_reply_entry(fuse_req_t request, int result, struct node *node,
                         const struct match *match, const struct description *description);

/* A buffer that belongs to this thread and is reused; NULL without memory. */
void *request_buffer(size_t size);

/* lookup.c */
void op_lookup(fuse_req_t request, fuse_ino_t parent_id, const char *name);
void op_forget(fuse_req_t request, fuse_ino_t id, uint64_t count);
void op_readlink(fuse_req_t request, fuse_ino_t id);

/* attributes.c */
void op_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void op_setattr(fuse_req_t request, fuse_ino_t id, struct stat *wanted, int which,
                struct fuse_file_info *info);
void op_access(fuse_req_t request, fuse_ino_t id, int mask);
void op_statfs(fuse_req_t request, fuse_ino_t id);

/* make.c */
void op_mknod(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode,
              dev_t device);
void op_mkdir(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode);
void op_symlink(fuse_req_t request, const char *target, fuse_ino_t parent_id, const char *name);
void op_link(fuse_req_t request, fuse_ino_t id, fuse_ino_t parent_id, const char *name);
void op_create(fuse_req_t request, fuse_ino_t parent_id, const char *name, mode_t mode,
               struct fuse_file_info *info);

/* remove.c */
void op_unlink(fuse_req_t request, fuse_ino_t parent_id, const char *name);
void op_rmdir(fuse_req_t request, fuse_ino_t parent_id, const char *name);
void op_rename(fuse_req_t request, fuse_ino_t parent_id, const char *name, fuse_ino_t new_parent_id,
               const char *new_name, unsigned flags);

/* contents.c */
void op_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void op_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
             struct fuse_file_info *info);
void op_write(fuse_req_t request, fuse_ino_t id, const char *data, size_t size, off_t offset,
              struct fuse_file_info *info);
void op_flush(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void op_fsync(fuse_req_t request, fuse_ino_t id, int data_only, struct fuse_file_info *info);
void op_release(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void op_fallocate(fuse_req_t request, fuse_ino_t id, int mode, off_t offset, off_t length,
                  struct fuse_file_info *info);
void op_lseek(fuse_req_t request, fuse_ino_t id, off_t offset, int whence,
              struct fuse_file_info *info);

/*
 * Opens the node with this id, for a request with these open flags. `fd` is that of a file that has
 * just been made, which it takes, or -1.
 */
int contents_open(fuse_req_t request, fuse_ino_t id, struct node *node, int fd, bool may_bounce,
                  struct fuse_file_info *info);

/* Ends a handle, and the save that it may have been. */
void contents_close(struct gateway *gateway, struct handle *handle);

/* directory.c */
void open_directories_finish(struct open_directories *directories);
void op_opendir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void op_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                struct fuse_file_info *info);
void op_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *info);
void op_releasedir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void op_fsyncdir(fuse_req_t request, fuse_ino_t id, int data_only, struct fuse_file_info *info);

/* xattr.c */

/* Replies with a value of `length` bytes, or with that error, to a caller with room for `size`. */
void request_reply_xattr(fuse_req_t request, const char *value, ssize_t length, size_t size);
void op_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t size);
void op_listxattr(fuse_req_t request, fuse_ino_t id, size_t size);
void op_setxattr(fuse_req_t request, fuse_ino_t id, const char *name, const char *value,
                 size_t size, int flags);
void op_removexattr(fuse_req_t request, fuse_ino_t id, const char *name);
