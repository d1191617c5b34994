/* IEBCOPY's unload of a PDS or PDSE. */
#pragma once

#include "xlat/container/reader.h"

/* Whether a logical record is the first of an unload. */
bool unload_starts(const uint8_t *record, size_t size);

/* A disk block, behind its count field. The empty one that ends a member is a mark. */
block_fn unload_read_block;

/*
 * Makes `library` a directory of the members in `records`, which has the unload's logical records
 * one after the other. Its damage passes to the members that lack data and to the container, and
 * stays only if its directory is not whole.
 */
int unload_read(struct container *container, struct member *library, const struct spans *records,
                struct problem *problem);
