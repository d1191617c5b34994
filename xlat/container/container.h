/*
 * A file that holds others: an XMIT file, an unload, a tape, a TERSE file, a saveset or a ZIP file
 * from VMS. It yields a tree of members, and each file's stored bytes as a source.
 *
 * Threads may share the sources. All other calls on one workspace's containers must take turns.
 */
#pragma once

#include "xlat/container/member.h"
#include "xlat/container/workspace.h"

struct container;
struct container_type;

/* Sets `*type` from the contents, to NULL for an ordinary file. It fails only if reading does. */
int container_recognize(const struct source *source, const struct container_type **type,
                        struct problem *problem);

/* The same for an open member, whose V or U records may carry one, as on an unlabelled tape. */
int container_recognize_member(const struct member *member, const struct source *source,
                               const struct container_type **type, struct problem *problem);

/* Whether such a container is read from the data of those records: see container_open_data. */
bool container_type_skips_descriptors(const struct container_type *type);

/* A number for each type within one build, and 0 for NULL. */
size_t container_type_number(const struct container_type *type);
const struct container_type *container_type_at(uint64_t number);

/* Such as "XMIT". */
const char *container_type_name(const struct container_type *type);

bool container_type_is_unload(const struct container_type *type);

/* Whether such containers come from VMS, and not from a mainframe. */
bool container_type_is_vms(const struct container_type *type);

/*
 * Reads the list of members. Damage is a finding, not a failure. The workspace, and what the source
 * reads from, must outlive the container.
 */
int container_create(const struct container_type *type, const struct source *source,
                     struct workspace *workspace, struct container **container,
                     struct problem *problem);
void container_destroy(struct container *container);

/* The directory that holds all members. Its facts, date and damage are the container's own. */
const struct member *container_top(const struct container *container);

/* Whether only its list of members was recalled, so that opening one will first read it whole. */
bool container_is_outline(const struct container *container);

/*
 * Gives the bytes that there are of a file, expanding it first if it cannot be entered in the
 * middle. That may find damage, and correct the member's size.
 */
int container_open_member(struct container *container, const struct member *member,
                          struct source *source, struct problem *problem);

/* Gives the data of an open V or U member without its descriptors. */
int container_open_data(struct container *container, const struct source *records,
                        struct source *data, struct problem *problem);

/* Gives an open no-span FIX member without the unused ends of its disk blocks. */
int container_open_packed(struct container *container, const struct member *member,
                          const struct source *blocks, struct source *records,
                          struct problem *problem);
