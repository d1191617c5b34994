#include "fs/names/naming.h"
#include "fs/names/target.h"
#include "xlat/base/hash.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>

enum {
    FIRST_OFFSET = 3,
    HIDDEN_NAMED = 3 /* of a directory's hidden names, so many go into the log */
};

struct hidden {
    size_t count;
    const char *first[HIDDEN_NAMED];
};

static uint64_t offset_of(const char *name)
{
    uint64_t hash = hash_string(name) >> 1;
    return hash < FIRST_OFFSET ? hash + FIRST_OFFSET : hash;
}

static int compare_offsets(const void *left, const void *right)
{
    uint64_t a = ((const struct listed *)left)->offset;
    uint64_t b = ((const struct listed *)right)->offset;
    return (a > b) - (a < b);
}

static void log_hidden(const struct locked_dir *locked, const struct hidden *hidden)
{
    char names[HIDDEN_NAMED * (NAME_SIZE + 4) + 8];
    struct name_buffer list = name_buffer_over(names, sizeof names);
    for (size_t i = 0; i < hidden->count && i < HIDDEN_NAMED; i++) {
        name_buffer_add_string(&list, i ? ", '" : "'");
        name_buffer_add_string(&list, hidden->first[i]);
        name_buffer_put(&list, '\'');
    }
    char text[PATH_MAX + sizeof names + 256];
    snprintf(text, sizeof text,
             "%s: %zu %s too long for VMS and not listed, so a copy will miss %s%s; mount with "
             "overlong=show, or list them with 'vmsname check'",
             *locked->dir->path ? locked->dir->path : ".", hidden->count,
             hidden->count == 1 ? "name is" : "names are", names,
             hidden->count > HIDDEN_NAMED ? " and more" : "");
    locked->naming->hooks.log(locked->naming->hooks.context, text);
    locked->cached->logged_hidden = true;
}

/* Who lists, and what it must not be shown by name alone. */
struct viewer {
    hides_fn *hides;
    void *context;
};

static void number_if_hidden(struct locked_dir *locked, const struct viewer *viewer,
                             const char *stored, char shown[NAME_SIZE])
{
    struct target target;
    if (viewer->hides && !strchr(shown, ';') && viewer->hides(viewer->context, shown, stored) &&
        target_of_stored(locked, stored, &target) == 0 && target.in_set) {
        struct name_buffer name = {.text = shown, .size = NAME_SIZE, .length = strlen(shown)};
        version_add(&name, target.file.number);
    }
}

/* `names` gets each entry's shown and stored name, in turn. */
static int collect(struct locked_dir *locked, const struct viewer *viewer, const struct scan *scan,
                   struct dir_listing *listing, struct buffer *names)
{
    const struct naming *naming = locked->naming;
    struct hidden hidden = {0};
    struct scanned entry;
    for (size_t cursor = 0; scan_next(scan, &cursor, &entry);) {
        char shown[NAME_SIZE];
        enum visibility visibility =
            naming->direction->show(locked, entry.stored, entry.type == DT_DIR, shown);
        if (visibility == VISIBILITY_HIDDEN && hidden.count++ < HIDDEN_NAMED) {
            hidden.first[hidden.count - 1] = entry.stored;
        }
        if (!is_listed(visibility)) {
            continue;
        }
        if (naming->options.direction == NAMES_UNIX) {
            number_if_hidden(locked, viewer, entry.stored, shown);
        }
        if (name_list_add(names, shown) < 0 || name_list_add(names, entry.stored) < 0) {
            return -ENOMEM;
        }
        listing->entries[listing->count++] =
            (struct listed){.offset = offset_of(shown), .ino = entry.ino, .type = entry.type};
    }
    if (hidden.count && !locked->cached->logged_hidden) {
        log_hidden(locked, &hidden);
    }
    return 0;
}

static int read_listing(struct naming *naming, const struct directory *dir,
                        const struct viewer *viewer, struct dir_listing *listing)
{
    AUTO_UNLOCK struct locked_dir locked = {0};
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = locked_dir_open_scanning(&locked, naming, dir, &scan);
    if (status < 0) {
        return status;
    }
    struct buffer names = {0};
    listing->entries = calloc(scan.count + 1, sizeof *listing->entries);
    status = listing->entries ? collect(&locked, viewer, &scan, listing, &names) : -ENOMEM;
    listing->storage = names.data;
    return status;
}

int naming_list(struct naming *naming, const struct directory *dir, hides_fn *hides, void *context,
                struct dir_listing *listing)
{
    *listing = (struct dir_listing){0};
    int status = read_listing(naming, dir, &(struct viewer){hides, context}, listing);
    if (status < 0) {
        dir_listing_finish(listing);
        return status;
    }
    const char *name = listing->storage;
    for (size_t i = 0; name && i < listing->count; i++) {
        struct listed *entry = &listing->entries[i];
        entry->shown = name;
        entry->stored = name + strlen(name) + 1;
        name = entry->stored + strlen(entry->stored) + 1;
    }
    if (listing->count > 1) {
        qsort(listing->entries, listing->count, sizeof *listing->entries, compare_offsets);
    }
    return 0;
}

void dir_listing_finish(struct dir_listing *listing)
{
    free(listing->entries);
    free(listing->storage);
    *listing = (struct dir_listing){0};
}
