/* A node's entry in the present reading of its container. */
#pragma once

#include "fs/container/containers.h"

/* The reading stays until member_location_finish. */
struct member_location {
    struct containers *containers;
    struct open_container *open;
    struct member_entry *entry;
};

/* Call member_location_finish whatever the result. -ESTALE if the node is no longer there. */
int member_location_find(struct containers *containers, struct member_node *node,
                         struct member_location *location);
void member_location_finish(struct member_location *location);

/* The location again that was left unfinished for an open entry. */
struct member_location member_location_of(struct containers *containers,
                                          struct member_entry *entry);

/* These three log what fails. */

int member_location_list(const struct member_location *location);
int member_location_open(const struct member_location *location);

/* Finds and measures a child of the directory. */
int member_location_look_up(const struct member_location *location, const char *name,
                            struct member_entry **child);

/* Writes a line about an entry to the log. */
void member_location_log(const struct member_location *location, const struct member_entry *entry,
                         const char *text);
