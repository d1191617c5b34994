/* NETDATA's logical records, which are chains of segments. A control record is a mark. */
#pragma once

#include "xlat/container/spans.h"

enum {
    NETDATA_NAME_SIZE = 6, /* of a control record: INMR0N */
    NETDATA_START_SIZE = 8
};

/* Whether these bytes are the start of INMR01. */
bool netdata_starts(const uint8_t bytes[NETDATA_START_SIZE]);

/* The N of INMR0N; 0 for anything else. */
int netdata_control_number(const uint8_t *record, size_t size);

block_fn netdata_read_record;
unpack_fn netdata_unpack;

/* As netdata_read_record, but a mark must be named, and data must have a sound record after it. */
block_fn netdata_check_record;

/* After damage at `record`: moves its `end` to where sound records go on, or to the file's end. */
int netdata_skip_damage(struct block_reader *reader, struct block *record, struct problem *problem);

/* Joins to a checked record those of its size that follow in the window. It then has no `data`. */
void netdata_join_run(const struct block_reader *reader, struct block *record);
