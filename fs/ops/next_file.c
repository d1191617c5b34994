#include "fs/ops/next_file.h"

#include "fs/file/small_read.h"
#include "fs/ops/read_order.h"

enum {
    READS_MIN = 4,
    /* Listing this much of a directory's own size takes about as long as one file does to read. */
    LISTED_IN_A_READ = 4096,
    DIRECTORY_SIZE_MAX = 8 * 1024 * 1024,
};

static void list(struct next_file *next, struct node *directory)
{
    struct tree *tree = next->files->tree;
    struct location location;
    struct dir_listing listing;
    int result = location_enter(tree, directory, &location);
    uint64_t size = (uint64_t)location.st.st_size;
    next->listed_after = size / LISTED_IN_A_READ;
    bool is_due = next->read_count >= next->listed_after;
    bool is_listed = is_due && result == 0 && size <= DIRECTORY_SIZE_MAX &&
                     naming_list(tree->naming, &location.dir, NULL, NULL, &listing) == 0;
    location_finish(&location);
    if (is_listed) {
        next->order = read_order_create(listing.entries, listing.count);
        dir_listing_finish(&listing);
    }
    if (is_due) {
        next->listed_after = UINT64_MAX;
    }
}

static void prepare(const struct next_file *next, struct node *directory, const char *name)
{
    struct tree *tree = next->files->tree;
    struct node *node = NULL;
    struct location location;
    struct match match;
    int result = location_enter(tree, directory, &location);
    location.dir.st = &location.st;
    /* A lookup of one of several names would change which of them picks the format. */
    if (result == 0 && naming_lookup(tree->naming, &location.dir, name, &match) == 0 &&
        S_ISREG(match.st.st_mode) && match.st.st_nlink == 1 && match.st.st_size < SMALL_READ_MAX) {
        nodes_intern(&tree->nodes, directory, &match, &node);
    }
    location_finish(&location);
    if (node && !containers_include(next->containers, node, &match.st)) {
        small_read_prepare(next->files, node);
    }
    nodes_forget(&tree->nodes, node, 1);
}

void next_file_note_read(struct next_file *next, struct node *directory, ino_t inode)
{
    if (pthread_mutex_trylock(&next->lock) != 0) {
        return;
    }
    if (next->directory_id != directory->id) {
        next_file_finish(next);
        next->directory_id = directory->id;
        next->read_count = 0;
        next->listed_after = READS_MIN;
    }
    if (++next->read_count >= next->listed_after) {
        list(next, directory);
    }
    const char *name = next->order ? read_order_next(next->order, inode) : NULL;
    if (name) {
        prepare(next, directory, name);
    }
    pthread_mutex_unlock(&next->lock);
}

void next_file_finish(struct next_file *next)
{
    read_order_destroy(next->order);
    next->order = NULL;
}
