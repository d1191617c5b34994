/* What all forms of a PDS share: its record format, its directory entries, and members' blocks. */
#pragma once

#include "xlat/container/reader.h"

enum {
    ENTRY_HEAD_SIZE = 12 /* a name, a TTR, and the byte that gives the length of the user data */
};

/* Sets the format and the control from the RECFM byte of a data set's description. */
void library_set_recfm(struct member_attributes *attributes, uint8_t recfm);

/* How the blocks of a data set with these attributes are packed. */
enum packing library_packing(const struct member_attributes *attributes);

/* As spans_add, but a block of F records that ends inside one is -EBADMSG too, though it stays. */
int library_add_block(struct spans *spans, const struct member_attributes *attributes,
                      const struct block *block, struct problem *problem);

/* The size of the directory entry that starts with this head. */
size_t library_entry_size(const uint8_t head[ENTRY_HEAD_SIZE]);

/* Adds the member of a directory entry, with the library's attributes and its TTR as `number`. */
int library_add_entry(struct container *container, struct member *library,
                      const uint8_t head[ENTRY_HEAD_SIZE], const uint8_t *user_data,
                      struct member **member, struct problem *problem);

/* A library's members by TTR. Of those that share one, the first is no alias, unless all are. */
struct library_index {
    struct member **members;
    size_t count;
};

int library_index_init(struct library_index *index, const struct member *library,
                       struct problem *problem);
void library_index_finish(struct library_index *index);

/* The first member with this TTR, or NULL. */
struct member *library_index_find(const struct library_index *index, uint64_t ttr);

/*
 * Gives each member its size, and one without spans the data of the first with its TTR. Where
 * that has none either, `missing` is its damage.
 */
int library_index_share(const struct library_index *index, const struct problem *missing);
