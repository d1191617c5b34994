#include "tools/vmsname/tree.h"

#include "fs/names/maintenance.h"
#include "tools/vmsname/commands.h"
#include "xlat/base/cleanup.h"

#include <fcntl.h>
#include <fts.h>
#include <string.h>

static int compare_names(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static int visit_directory(const FTSENT *entry, tree_visitor *visit, void *context)
{
    AUTO_CLOSE int fd = open(entry->fts_accpath, O_PATH | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    return fd < 0 ? -errno : visit(context, &(struct directory){.fd = fd, .path = entry->fts_path});
}

static int visit_entry(const FTSENT *entry, tree_visitor *visit, void *context)
{
    switch (entry->fts_info) {
    case FTS_D:
        return visit_directory(entry, visit, context);
    case FTS_DNR:
    case FTS_ERR:
    case FTS_NS:
        return -entry->fts_errno;
    default:
        return 0;
    }
}

bool tree_walk(const char *path, tree_visitor *visit, void *context)
{
    char *paths[] = {(char *)path, NULL};
    FTS *tree = fts_open(paths, FTS_PHYSICAL | FTS_NOSTAT, compare_names);
    bool ok = true;
    for (FTSENT *entry; tree && (errno = 0, entry = fts_read(tree));) {
        int status = visit_entry(entry, visit, context);
        if (status < 0 && entry->fts_number++ == 0) {
            cli_error("%s: %s", entry->fts_path, strerror(-status));
            ok = false;
        }
    }
    if (errno) {
        cli_error("%s: %s", path, strerror(errno));
        ok = false;
    }
    if (tree) {
        fts_close(tree);
    }
    return ok;
}

struct naming *tree_naming_create(enum names_direction direction, enum names_scheme scheme)
{
    struct naming *naming = NULL;
    int status = maintenance_create(direction, scheme, &naming);
    if (status < 0) {
        cli_error("%s", strerror(-status));
    }
    return naming;
}

const char *tree_separator(const struct directory *dir)
{
    size_t length = strlen(dir->path);
    return length == 0 || dir->path[length - 1] == '/' ? "" : "/";
}
