/* What a container format is, and the calls with which its reader lists what it finds. */
#pragma once

#include "xlat/container/member.h"
#include "xlat/container/spans.h"

struct container;

struct container_type {
    const char *name;
    bool is_vms;
    bool skips_descriptors; /* it is also found in the data of V or U records, by its first bytes */

    /*
     * Returns 1 for a file of this format, 0 for any other, or a negative errno. `head` has the
     * first HEAD_SIZE bytes, or all of a smaller file and then zeros.
     */
    int (*recognize)(const struct source *source, const uint8_t *head, struct problem *problem);

    /* Adds the members. -EBADMSG becomes the container's damage, and what was added stays. */
    int (*read)(struct container *container, struct problem *problem);

    /* Gives a member its spans when it is first opened. NULL if `read` does that. */
    int (*expand)(struct container *container, struct member *member, struct problem *problem);

    /* Releases the container's `state`. NULL if `free` does. */
    void (*release)(void *state);
};

extern const struct container_type container_xmit, container_unload, container_tape,
    container_terse, container_saveset, container_zip;

enum {
    HEAD_SIZE = 1024,
    PATH_DEPTH_MAX = 255 /* directories within each other, which is also VMS's own limit */
};

struct known_directory;

struct container {
    const struct container_type *type;
    struct source source;
    struct source same_source; /* one of the reader's own that gives the same bytes, if any */
    struct workspace *workspace;
    struct member *top;
    void *state;
    struct buffer members; /* pointers to all, `top` too */
    struct buffer spans;   /* the same */
    struct known_directory *directories;
    size_t counted_members; /* so many have been counted toward the limit before it is read */

    /* Of an outline, which has members but no spans or state yet: gives it those. Else NULL. */
    int (*complete)(struct container *container, struct problem *problem);
};

static inline size_t reader_member_count(const struct container *container)
{
    return container->members.size / sizeof(void *);
}

static inline size_t reader_spans_count(const struct container *container)
{
    return container->spans.size / sizeof(void *);
}

/* A name in the bytes that the container has. */
struct raw_name {
    const uint8_t *bytes;
    size_t size;
    bool is_ebcdic; /* and so padded with blanks; else UTF-8 or Latin-1 */
};

struct raw_name raw_name_of(const char *text);

/* Gives an empty container its members. Call reader_release whatever the result. */
int reader_read(struct container *container, struct problem *problem);

/* Adds a member with no attributes. Past the limit on members, it fails with -EBADMSG. */
int reader_add(struct container *container, struct member *parent, struct raw_name name,
               struct member **member, struct problem *problem);

/* Moves `*directory` to its subdirectory of this name, which is added if there is none yet. */
int reader_enter(struct container *container, struct member **directory, struct raw_name name,
                 enum member_naming naming, struct problem *problem);

/* Makes empty spans, which the container owns. */
int reader_add_spans(struct container *container, const struct source *from, block_fn *read,
                     enum packing packing, struct spans **spans, struct problem *problem);

/* Sets a member's or a container's `damage`, unless it has some. Returns 0 or -ENOMEM. */
int reader_note_damage(char **damage, const struct problem *problem);

/* Adds a line to a member's facts. An empty value, or a lack of memory, leaves it out. */
void reader_note_fact(struct member *member, const char *name, struct raw_name value);

/* Frees the `state`, and all that the calls above have made. */
void reader_release(struct container *container);
