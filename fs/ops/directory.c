/* Listing directories. An offset is a hash of the name, so it outlasts changes and reopening. */
#include "fs/backing/beneath.h"
#include "fs/node/location.h"
#include "fs/ops/ops.h"
#include "fs/save/remove.h"
#include "xlat/base/cleanup.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/param.h>
#include <utlist.h>

enum {
    OFFSET_DOT = 1,
    OFFSET_DOT_DOT = 2,
    GROUP_MAX = 16 /* names that are looked up together */
};

struct open_directory {
    struct open_directory *prev, *next; /* under the mutex of `open_directories` */
    pthread_mutex_t lock;               /* over the rest */
    struct dir_listing listing;
    bool is_listed;
};

/* One reply in the making. */
struct page {
    fuse_req_t request;
    struct gateway *gateway;
    const struct location *location;
    bool with_attributes;
    char *buffer;
    size_t size;
    size_t used;
    const struct listed *first_unsized; /* a file that went without attributes */
};

static struct open_directory *directory_of(const struct fuse_file_info *info)
{
    return (struct open_directory *)(uintptr_t)info->fh; // NOLINT(performance-no-int-to-ptr)
}

static void directory_destroy(struct open_directories *directories,
                              struct open_directory *directory)
{
    pthread_mutex_lock(&directories->lock);
    DL_DELETE(directories->list, directory);
    pthread_mutex_unlock(&directories->lock);
    pthread_mutex_lock(&directory->lock);
    if (directory->is_listed) {
        dir_listing_finish(&directory->listing);
    }
    pthread_mutex_unlock(&directory->lock);
    pthread_mutex_destroy(&directory->lock);
    free(directory);
}

void open_directories_finish(struct open_directories *directories)
{
    struct open_directory *directory = NULL;
    struct open_directory *following = NULL;
    DL_FOREACH_SAFE(directories->list, directory, following)
    {
        directory_destroy(directories, directory);
    }
}

void op_opendir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    struct gateway *gateway = request_gateway(request);
    struct node *node = request_node(request, id);
    if (!node) {
        return;
    }
    AUTO_CLOSE int fd = tree_open_node(&gateway->tree, node, O_RDONLY | O_DIRECTORY);
    struct open_directory *directory = fd >= 0 ? malloc(sizeof *directory) : NULL;
    if (!directory) {
        fuse_reply_err(request, fd < 0 ? -fd : ENOMEM);
        return;
    }
    *directory = (struct open_directory){.lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_mutex_lock(&gateway->directories.lock);
    DL_APPEND(gateway->directories.list, directory);
    pthread_mutex_unlock(&gateway->directories.lock);
    info->fh = (uintptr_t)directory;
    if (fuse_reply_open(request, info) != 0) {
        directory_destroy(&gateway->directories, directory);
    }
}

/* Returns false if it does not fit. */
static bool add(struct page *page, const char *name, const struct fuse_entry_param *entry,
                uint64_t offset)
{
    char *at = page->buffer + page->used;
    size_t room = page->size - page->used;
    size_t size =
        page->with_attributes
            ? fuse_add_direntry_plus(page->request, at, room, name, entry, (off_t)offset)
            : fuse_add_direntry(page->request, at, room, name, &entry->attr, (off_t)offset);
    page->used += size <= room ? size : 0;
    return size <= room;
}

static bool add_dots(struct page *page, uint64_t offset)
{
    struct nodes *nodes = &page->gateway->tree.nodes;
    struct node *node = page->location->dir.owner;
    struct node *parent = nodes_parent(nodes, node);
    struct fuse_entry_param dot = {.attr = {.st_ino = node->number, .st_mode = S_IFDIR}};
    struct fuse_entry_param dot_dot = dot;
    dot_dot.attr.st_ino = parent ? parent->number : node->number;
    nodes_forget(nodes, parent, 1);
    return (offset >= OFFSET_DOT || add(page, ".", &dot, OFFSET_DOT)) &&
           (offset >= OFFSET_DOT_DOT || add(page, "..", &dot_dot, OFFSET_DOT_DOT));
}

/* Returns the node, with a lookup counted, if its attributes can be had without its contents. */
static struct node *describe_listed(const struct page *page, const struct match *match,
                                    struct fuse_entry_param *entry)
{
    struct gateway *gateway = page->gateway;
    const struct directory *dir = &page->location->dir;
    struct node *node = NULL;
    if (nodes_intern(&gateway->tree.nodes, dir->owner, match, &node) < 0) {
        return NULL;
    }
    struct description description;
    describe_entry(&gateway->files, node, dir, match->stored, &match->st, &description);
    if (!description.complete || containers_may_include(&gateway->containers, node, &match->st)) {
        nodes_forget(&gateway->tree.nodes, node, 1);
        return NULL;
    }
    request_fill_entry(page->request, node, match, &description, entry);
    return node;
}

/* Without a `match`, the entry goes without attributes. */
static bool add_listed(struct page *page, const struct listed *listed, const struct match *match)
{
    struct nodes *nodes = &page->gateway->tree.nodes;
    struct fuse_entry_param entry = {0};
    struct node *node = match ? describe_listed(page, match, &entry) : NULL;
    if (!node && match && !page->first_unsized) {
        page->first_unsized = listed;
    }
    if (!node) {
        entry.attr.st_ino = nodes_number(nodes, page->location->st.st_dev, listed->ino);
        /* Only its contents can tell whether a file is shown as a directory. */
        bool is_unknown = listed->type == DT_REG && page->gateway->containers.is_enabled;
        entry.attr.st_mode = is_unknown ? 0 : DTTOIF((mode_t)listed->type);
    }
    bool fits = add(page, listed->shown, &entry, listed->offset);
    if (!fits) {
        nodes_forget(nodes, node, 1);
    }
    return fits;
}

static enum presence presence_of(const struct page *page, const char *shown,
                                 const struct match *match)
{
    return save_presence(&page->gateway->saves, &page->location->dir, shown, match,
                         fuse_req_ctx(page->request)->pid);
}

static bool hides(void *page, const char *shown, const char *stored)
{
    struct match match = {.listed = true};
    name_copy(match.stored, stored);
    return presence_of(page, shown, &match) == PRESENCE_ABSENT;
}

static bool add_group(struct page *page, const struct listed *group, size_t count)
{
    struct match matches[GROUP_MAX];
    bool found[GROUP_MAX] = {false};
    if (page->with_attributes) {
        /* The listing is a snapshot, so the names are asked about again. */
        const char *names[GROUP_MAX];
        for (size_t i = 0; i < count; i++) {
            names[i] = group[i].shown;
        }
        naming_lookup_each(page->gateway->tree.naming, &page->location->dir, names, count, matches,
                           found);
    }
    bool fits = true;
    for (size_t i = 0; fits && i < count; i++) {
        bool is_plain =
            found[i] && presence_of(page, group[i].shown, &matches[i]) == PRESENCE_PLAIN;
        fits = add_listed(page, &group[i], is_plain ? &matches[i] : NULL);
    }
    return fits;
}

static size_t first_after(const struct dir_listing *listing, uint64_t offset)
{
    size_t low = 0;
    for (size_t high = listing->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (listing->entries[middle].offset <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static int fill(struct page *page, struct open_directory *directory, uint64_t offset)
{
    struct dir_listing *listing = &directory->listing;
    if (offset == 0 || !directory->is_listed) {
        if (directory->is_listed) {
            dir_listing_finish(listing);
        }
        int result =
            naming_list(page->gateway->tree.naming, &page->location->dir, hides, page, listing);
        directory->is_listed = result == 0;
        if (result < 0) {
            return result;
        }
    }
    bool fits = offset >= OFFSET_DOT_DOT || add_dots(page, offset);
    for (size_t i = first_after(listing, offset); fits && i < listing->count; i += GROUP_MAX) {
        fits = add_group(page, &listing->entries[i], MIN(listing->count - i, GROUP_MAX));
    }
    if (page->first_unsized) {
        ahead_note_listing(&page->gateway->ahead, page->location->dir.owner,
                           fuse_req_ctx(page->request)->pid, page->first_unsized,
                           (size_t)(listing->entries + listing->count - page->first_unsized));
    }
    return 0;
}

static void list(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                 const struct fuse_file_info *info, bool with_attributes)
{
    struct gateway *gateway = request_gateway(request);
    struct open_directory *directory = directory_of(info);
    struct location location;
    struct page page = {request,     gateway, &location, with_attributes, request_buffer(size),
                        .size = size};
    if (with_attributes && offset > 0) {
        ahead_catch_up(&gateway->ahead, id, fuse_req_ctx(request)->pid, (uint64_t)offset,
                       size / fuse_add_direntry_plus(request, NULL, 0, "-", NULL, 0));
    }
    pthread_mutex_lock(&directory->lock);
    int result = location_enter(&gateway->tree, nodes_get(&gateway->tree.nodes, id), &location);
    if (result == 0) {
        result = page.buffer ? fill(&page, directory, (uint64_t)offset) : -ENOMEM;
    }
    location_finish(&location);
    pthread_mutex_unlock(&directory->lock);
    if (result < 0) {
        fuse_reply_err(request, -result);
    } else {
        fuse_reply_buf(request, page.buffer, page.used);
    }
}

void op_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                struct fuse_file_info *info)
{
    list(request, id, size, offset, info, false);
}

void op_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *info)
{
    list(request, id, size, offset, info, true);
}

void op_releasedir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info)
{
    (void)id;
    directory_destroy(&request_gateway(request)->directories, directory_of(info));
    fuse_reply_err(request, 0);
}

void op_fsyncdir(fuse_req_t request, fuse_ino_t id, int data_only, struct fuse_file_info *info)
{
    (void)data_only;
    (void)info;
    struct node *node = request_node(request, id);
    if (node) {
        AUTO_CLOSE int fd = tree_open_node(&request_gateway(request)->tree, node, O_PATH);
        fuse_reply_err(request, fd < 0 ? -fd : -beneath_sync_directory(fd));
    }
}
