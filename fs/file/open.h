/* Opening a regular file. */
#pragma once

#include "fs/file/file.h"
#include "fs/file/handle.h"
#include "xlat/view/format.h"

struct open_request {
    int flags;
    int fd;             /* of a file that has just been made, else -1; -1 once it has been taken */
    bool makes_version; /* emptying the file starts its next version */
    bool named_version;
    struct caller *caller;     /* its groups may be taken */
    bool may_bounce;           /* -ESTALE may send the kernel back to look the name up again */
    bool name_may_be_outdated; /* the kernel may have come by a name that the file has lost */

    pid_t pid;

    /* The file that it succeeds; a negative descriptor for none, and once it has been taken. */
    int original_fd;
    const struct format *original_format;
    /* Results. */
    bool keep_pages;
    bool needs_flush;
};

int handle_open(struct files *files, struct node *node, struct open_request *request,
                struct handle **opened);
