/* The blocks and marks of a tape in an AWS file, or compressed in a HET file. */
#pragma once

#include "xlat/container/block.h"

block_fn aws_read_block;

/*
 * As aws_read_block, for a block that is not yet known to be sound: the header after it must point
 * back to it. After -EBADMSG, `block->end` is where the tape goes on, or its end.
 */
block_fn aws_check_block;

/* Returns 1 if a tape starts here, 0 if not, or a negative errno. */
int aws_recognize(const struct source *source, const uint8_t *head, struct problem *problem);
