#include "fs/names/version_change.h"

#include <stdio.h>
#include <string.h>

static const struct index_entry *numbered_below(const struct version_set *set, unsigned number)
{
    return index_below(locked_dir_index(set->locked), set->key, number);
}

static int move_within(const struct version_set *set, const char *from, const char *to)
{
    return locked_dir_rename(set->locked, from, set->locked, to, RENAME_NOREPLACE);
}

/* Some filesystems have no hard links, and users may not link to the files of others. */
static bool link_was_denied(int status)
{
    return status < 0 && status != -EEXIST && status != -ENOENT;
}

int version_set_pin(const struct version_set *set)
{
    struct plain_name plain;
    int status = version_set_read_plain(set, &plain);
    if (status < 0 || plain.state != PLAIN_UNPINNED) {
        return status;
    }
    char numbered[NAME_SIZE];
    status = version_set_numbered_name(set, plain.number, numbered);
    if (status < 0) {
        return status;
    }
    status = locked_dir_link(set->locked, set->plain, numbered);
    return link_was_denied(status) ? move_within(set, set->plain, numbered) : status;
}

static void announce_numbered(const struct version_set *set, const struct plain_name *plain)
{
    const struct index_entry *numbered = numbered_below(set, plain->number + 1);
    locked_dir_announce(set->locked, numbered->stored, &plain->st);
}

static int drop_pinned_plain(const struct version_set *set, const struct plain_name *plain)
{
    announce_numbered(set, plain);
    return locked_dir_remove(set->locked, set->plain, false);
}

int version_set_drop_plain(const struct version_set *set)
{
    struct plain_name plain;
    int status = version_set_pin(set);
    if (status == 0) {
        status = version_set_read_plain(set, &plain);
    }
    return status == 0 && plain.state == PLAIN_PINNED ? drop_pinned_plain(set, &plain) : status;
}

int version_set_detach(const struct version_set *set, unsigned number, struct version_file *file)
{
    struct plain_name plain;
    int status = version_set_read_plain(set, &plain);
    if (status == 0 && plain.state == PLAIN_PINNED && plain.number == number) {
        status = drop_pinned_plain(set, &plain);
    } else if (status == 0 && plain.state == PLAIN_UNPINNED && plain.number == number + 1) {
        status = version_set_pin(set);
    }
    return status < 0 ? status : version_set_pick_number(set, number, file);
}

void version_set_restore_plain(const struct version_set *set)
{
    const struct index_entry *highest = numbered_below(set, UINT_MAX);
    struct version_file newest;
    struct plain_name plain;
    if (!highest || !set->plain[0] || version_set_pick_number(set, highest->version, &newest) < 0 ||
        version_set_read_plain(set, &plain) < 0 || plain.number >= newest.number) {
        return;
    }
    if (plain.state == PLAIN_PINNED && drop_pinned_plain(set, &plain) < 0) {
        return;
    }
    /* Without a link, the plain name can hold only the number that it would get by itself. */
    const struct index_entry *second = numbered_below(set, newest.number);
    bool follows = newest.number == (second ? second->version + 1U : 1) && newest.st.st_nlink <= 1;
    if (link_was_denied(locked_dir_link(set->locked, newest.stored, set->plain)) && follows) {
        move_within(set, newest.stored, set->plain);
    }
}

/* Readies the others for a new version under the name `stored`. */
static int make_room(const struct version_set *set, const char *stored)
{
    return strcmp(stored, set->plain) == 0 ? version_set_drop_plain(set) : version_set_pin(set);
}

int version_set_make(const struct version_set *set, unsigned number, make_fn *make, void *context)
{
    char stored[NAME_SIZE];
    int status = version_set_new_name(set, number, stored);
    if (status < 0) {
        return status;
    }
    status = make_room(set, stored);
    if (status == 0) {
        status = locked_dir_make(set->locked, stored, make, context);
    }
    version_set_restore_plain(set);
    return status;
}

int version_set_remove(const struct version_set *set, unsigned number)
{
    struct version_file file;
    int status = version_set_detach(set, number, &file);
    return status < 0 ? status : locked_dir_remove(set->locked, file.stored, false);
}

/* The usual save: one rename puts the file on the plain name, which never goes missing. */
static int receive_next(const struct version_set *set, struct locked_dir *from_dir,
                        const char *from)
{
    struct plain_name plain;
    int status = version_set_pin(set);
    if (status < 0 || (status = version_set_read_plain(set, &plain)) < 0) {
        return status;
    }
    if (plain.state == PLAIN_PINNED) {
        announce_numbered(set, &plain);
    }
    return locked_dir_rename(from_dir, from, set->locked, set->plain,
                             plain.state == PLAIN_PINNED ? 0 : RENAME_NOREPLACE);
}

static int receive_new(const struct version_set *set, unsigned number, struct locked_dir *from_dir,
                       const char *from, bool is_related)
{
    char stored[NAME_SIZE];
    unsigned newest = 0;
    int status = version_set_new_name(set, number, stored);
    if (status < 0 || (status = version_set_newest(set, &newest)) < 0) {
        return status;
    }
    struct stat st;
    bool plain_is_free = locked_dir_stat(set->locked, set->plain, &st) < 0 || !S_ISDIR(st.st_mode);
    if (number == newest + 1 && set->plain[0] && plain_is_free && !is_related &&
        set->preference != PREFER_NUMBERED) {
        status = receive_next(set, from_dir, from);
    } else if ((status = make_room(set, stored)) == 0) {
        status = locked_dir_rename(from_dir, from, set->locked, stored, RENAME_NOREPLACE);
    }
    version_set_restore_plain(set);
    return status;
}

static int receive_over(const struct version_set *set, unsigned number, struct locked_dir *from_dir,
                        const char *from, bool is_related)
{
    struct plain_name plain;
    int status = version_set_read_plain(set, &plain);
    bool plain_is_in_way = plain.state == PLAIN_PINNED
                               ? plain.number == number || is_related
                               : plain.state == PLAIN_UNPINNED && plain.number > 1 && is_related;
    if (status == 0 && plain_is_in_way) {
        status = version_set_drop_plain(set);
    }
    struct version_file file;
    if (status == 0 && (status = version_set_pick_number(set, number, &file)) == 0) {
        status = locked_dir_rename(from_dir, from, set->locked, file.stored, 0);
    }
    if (plain_is_in_way) {
        version_set_restore_plain(set);
    }
    return status;
}

int version_set_receive(const struct version_set *set, unsigned number, struct locked_dir *from_dir,
                        const char *from, bool in_same_set)
{
    /* A file with other names may be a link to a version, and be taken for its numbered name. */
    struct stat st;
    bool is_related = in_same_set || (locked_dir_stat(from_dir, from, &st) == 0 && st.st_nlink > 1);
    struct version_file file;
    int status = version_set_pick_number(set, number, &file);
    if (status == -ENOENT) {
        return receive_new(set, number, from_dir, from, is_related);
    }
    return status < 0 ? status : receive_over(set, number, from_dir, from, is_related);
}

void version_set_prune(const struct version_set *set)
{
    unsigned keep = set->locked->naming->options.keep;
    unsigned number = 0;
    if (keep == 0 || version_set_oldest_kept(set, keep, &number) < 0) {
        return;
    }
    for (const struct index_entry *old; (old = numbered_below(set, number));) {
        number = old->version;
        version_set_remove(set, number);
    }
    version_set_restore_plain(set);
}
