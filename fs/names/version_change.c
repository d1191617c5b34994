#include "fs/names/version_set.h"

#include <stdio.h>
#include <string.h>

static const struct index_entry *numbered_below(const struct family *family, unsigned number)
{
    return index_below(place_index(family->place), family->key, number);
}

static int move_within(const struct family *family, const char *from, const char *to)
{
    return place_rename(family->place, from, family->place, to, RENAME_NOREPLACE);
}

/* Some filesystems have no hard links, and users may not link to the files of others. */
static bool link_was_denied(int status)
{
    return status < 0 && status != -EEXIST && status != -ENOENT;
}

int family_pin(const struct family *family)
{
    struct plain plain;
    int status = family_read_plain(family, &plain);
    if (status < 0 || plain.state != PLAIN_UNPINNED) {
        return status;
    }
    char numbered[NAME_SIZE];
    status = family_numbered_name(family, plain.number, numbered);
    if (status < 0) {
        return status;
    }
    status = place_link(family->place, family->plain, numbered);
    return link_was_denied(status) ? move_within(family, family->plain, numbered) : status;
}

static void announce_twin(const struct family *family, const struct plain *plain)
{
    const struct index_entry *twin = numbered_below(family, plain->number + 1);
    place_announce(family->place, twin->stored, &plain->st);
}

static int drop_pinned_plain(const struct family *family, const struct plain *plain)
{
    announce_twin(family, plain);
    return place_remove(family->place, family->plain, false);
}

int family_loosen(const struct family *family)
{
    struct plain plain;
    int status = family_pin(family);
    if (status == 0) {
        status = family_read_plain(family, &plain);
    }
    return status == 0 && plain.state == PLAIN_PINNED ? drop_pinned_plain(family, &plain) : status;
}

int family_detach(const struct family *family, unsigned number, struct member *member)
{
    struct plain plain;
    int status = family_read_plain(family, &plain);
    if (status == 0 && plain.state == PLAIN_PINNED && plain.number == number) {
        status = drop_pinned_plain(family, &plain);
    } else if (status == 0 && plain.state == PLAIN_UNPINNED && plain.number == number + 1) {
        status = family_pin(family);
    }
    return status < 0 ? status : family_pick_number(family, number, member);
}

void family_settle(const struct family *family)
{
    const struct index_entry *highest = numbered_below(family, UINT_MAX);
    struct member newest;
    struct plain plain;
    if (!highest || !family->plain[0] ||
        family_pick_number(family, highest->version, &newest) < 0 ||
        family_read_plain(family, &plain) < 0 || plain.number >= newest.number) {
        return;
    }
    if (plain.state == PLAIN_PINNED && drop_pinned_plain(family, &plain) < 0) {
        return;
    }
    /* Without a link, the plain name can hold only the number that it would get by itself. */
    const struct index_entry *second = numbered_below(family, newest.number);
    bool follows = newest.number == (second ? second->version + 1U : 1) && newest.st.st_nlink <= 1;
    if (link_was_denied(place_link(family->place, newest.stored, family->plain)) && follows) {
        move_within(family, newest.stored, family->plain);
    }
}

int family_make(const struct family *family, unsigned number, make_fn *make, void *context)
{
    char stored[NAME_SIZE];
    int status = family_new_name(family, number, stored);
    if (status < 0) {
        return status;
    }
    status = family_pin(family);
    if (status == 0) {
        status = place_make(family->place, stored, make, context);
    }
    family_settle(family);
    return status;
}

int family_remove(const struct family *family, unsigned number)
{
    struct member member;
    int status = family_detach(family, number, &member);
    return status < 0 ? status : place_remove(family->place, member.stored, false);
}

/* The usual save: one rename puts the file on the plain name, which never goes missing. */
static int receive_next(const struct family *family, struct place *from_place, const char *from)
{
    struct plain plain;
    int status = family_pin(family);
    if (status < 0 || (status = family_read_plain(family, &plain)) < 0) {
        return status;
    }
    if (plain.state == PLAIN_PINNED) {
        announce_twin(family, &plain);
    }
    return place_rename(from_place, from, family->place, family->plain,
                        plain.state == PLAIN_PINNED ? 0 : RENAME_NOREPLACE);
}

static int receive_new(const struct family *family, unsigned number, struct place *from_place,
                       const char *from, bool is_related)
{
    char stored[NAME_SIZE];
    unsigned newest = 0;
    int status = family_new_name(family, number, stored);
    if (status < 0 || (status = family_newest(family, &newest)) < 0) {
        return status;
    }
    struct stat st;
    bool plain_is_free = place_stat(family->place, family->plain, &st) < 0 || !S_ISDIR(st.st_mode);
    if (number == newest + 1 && family->plain[0] && plain_is_free && !is_related) {
        status = receive_next(family, from_place, from);
    } else if ((status = family_pin(family)) == 0) {
        status = place_rename(from_place, from, family->place, stored, RENAME_NOREPLACE);
    }
    family_settle(family);
    return status;
}

static int receive_over(const struct family *family, unsigned number, struct place *from_place,
                        const char *from, bool is_related)
{
    struct plain plain;
    int status = family_read_plain(family, &plain);
    bool plain_is_in_way = plain.state == PLAIN_PINNED
                               ? plain.number == number || is_related
                               : plain.state == PLAIN_UNPINNED && plain.number > 1 && is_related;
    if (status == 0 && plain_is_in_way) {
        status = family_loosen(family);
    }
    struct member member;
    if (status == 0 && (status = family_pick_number(family, number, &member)) == 0) {
        status = place_rename(from_place, from, family->place, member.stored, 0);
    }
    if (plain_is_in_way) {
        family_settle(family);
    }
    return status;
}

int family_receive(const struct family *family, unsigned number, struct place *from_place,
                   const char *from, bool is_member)
{
    /* A file with other names may be a link to some version, and so be taken for its twin. */
    struct stat st;
    bool is_related = is_member || (place_stat(from_place, from, &st) == 0 && st.st_nlink > 1);
    struct member member;
    int status = family_pick_number(family, number, &member);
    if (status == -ENOENT) {
        return receive_new(family, number, from_place, from, is_related);
    }
    return status < 0 ? status : receive_over(family, number, from_place, from, is_related);
}

void family_prune(const struct family *family)
{
    unsigned keep = family->place->naming->options.keep;
    unsigned number = 0;
    if (keep == 0 || family_oldest_kept(family, keep, &number) < 0) {
        return;
    }
    for (const struct index_entry *old; (old = numbered_below(family, number));) {
        number = old->version;
        family_remove(family, number);
    }
    family_settle(family);
}
