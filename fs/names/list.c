#include "fs/names/saves.h"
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

static void log_hidden(const struct place *place, const struct hidden *hidden)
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
             *place->dir->path ? place->dir->path : ".", hidden->count,
             hidden->count == 1 ? "name is" : "names are", names,
             hidden->count > HIDDEN_NAMED ? " and more" : "");
    place->naming->hooks.log(place->naming->hooks.context, text);
    place->knowledge->logged_hidden = true;
}

/* While a name waits for an editor's new file, the version that it would mean shows its number. */
static void avoid_awaited(struct place *place, const char *stored, char shown[NAME_SIZE])
{
    struct target target;
    if (saves_awaits(place, shown, &target) && target_of_stored(place, stored, &target) == 0 &&
        target.in_family) {
        struct name_buffer name = {.text = shown, .size = NAME_SIZE, .length = strlen(shown)};
        version_add(&name, target.member.number);
    }
}

/* `names` gets each entry's shown and stored name, in turn. */
static int collect(struct place *place, const struct scan *scan, struct listing *listing,
                   struct pile *names)
{
    const struct naming *naming = place->naming;
    struct hidden hidden = {0};
    struct scanned entry;
    for (size_t cursor = 0; scan_next(scan, &cursor, &entry);) {
        char shown[NAME_SIZE];
        enum sight sight =
            naming->direction->show(place, entry.stored, entry.type == DT_DIR, shown);
        if (sight == SIGHT_HIDDEN && hidden.count++ < HIDDEN_NAMED) {
            hidden.first[hidden.count - 1] = entry.stored;
        }
        if (!sight_is_listed(sight)) {
            continue;
        }
        if (naming->options.direction == NAMES_UNIX) {
            avoid_awaited(place, entry.stored, shown);
        }
        if (pile_add_string(names, shown) < 0 || pile_add_string(names, entry.stored) < 0) {
            return -ENOMEM;
        }
        listing->entries[listing->count++] =
            (struct listed){.offset = offset_of(shown), .ino = entry.ino, .type = entry.type};
    }
    if (hidden.count && !place->knowledge->logged_hidden) {
        log_hidden(place, &hidden);
    }
    return 0;
}

static int read_listing(struct naming *naming, const struct directory *dir, struct listing *listing)
{
    AUTO_PLACE struct place place = {0};
    CLEANUP(scan_finish) struct scan scan = {0};
    int status = place_open_scanning(&place, naming, dir, &scan);
    if (status < 0) {
        return status;
    }
    struct pile names = {0};
    listing->entries = calloc(scan.count + 1, sizeof *listing->entries);
    status = listing->entries ? collect(&place, &scan, listing, &names) : -ENOMEM;
    listing->storage = names.data;
    return status;
}

int naming_list(struct naming *naming, const struct directory *dir, struct listing *listing)
{
    *listing = (struct listing){0};
    int status = read_listing(naming, dir, listing);
    if (status < 0) {
        listing_finish(listing);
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

void listing_finish(struct listing *listing)
{
    free(listing->entries);
    free(listing->storage);
    *listing = (struct listing){0};
}
