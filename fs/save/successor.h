/* A file that arrives under a name that has a tombstone: what it takes, and what it sets free. */
#pragma once

#include "fs/save/saves.h"

/*
 * Acquires the tombstone of the name `to`, which is about to get an entry, and points `to` at where
 * the old one was. `arriving` is the node that is renamed there, or NULL. `*claimed` may be NULL
 * afterwards; else one of the next three calls has to follow, whatever the result.
 */
int successor_claim(struct saves *saves, struct dentry *to, bool is_directory,
                    const struct node *arriving, bool is_backup, const struct caller *caller,
                    struct tombstone **claimed);

/* An empty file has been made, and successor_review will see what comes of it. */
void successor_made(struct saves *saves, struct tombstone *tombstone, struct node *node,
                    const struct caller *caller);

/* It has arrived whole. */
void successor_stored(struct saves *saves, struct tombstone *tombstone);

/* It could not arrive. If it `is_refused`, a removed file comes back. `cause` may be NULL. */
void successor_failed(struct saves *saves, struct tombstone *tombstone, bool is_refused,
                      const char *cause);

/* After a request that may have stored or refused the node's first text. Hold no lock. */
void successor_review(struct saves *saves, struct node *node);

/* The same, after the release that is on its way. Returns whether the node lost its name. */
bool successor_await(struct saves *saves, struct node *node);

/* Opens the old file: the held bytes, or what was renamed away. Negative if there is none. */
int successor_open_original(struct saves *saves, const struct tombstone *tombstone);

/* Puts a removed file back if its successor has been refused, and releases the tombstone. */
void successor_release_refused(struct saves *saves, struct tombstone *tombstone);

/*
 * Before a node is opened with these flags. If it is a successor that is to be written, returns the
 * old file, open, and its format; else -1.
 */
int successor_note_open(struct saves *saves, struct node *node, pid_t pid, int flags,
                        const struct format **format);

/* Whether removing this node is only a refused writer's clean-up of what it takes for its own. */
bool successor_is_clean_up(struct saves *saves, struct node *node, pid_t pid);
