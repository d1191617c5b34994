/* Keeps a `struct file` for each regular file in use, and for those used last. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct file;
struct gateway;
struct node;

struct files {
    pthread_mutex_t lock; /* over all below, and the fields of nodes and files that name it */
    struct file *busy;
    struct file *idle; /* oldest first; they keep their index, but no descriptor */
    size_t idle_count;
    size_t idle_memory;

    struct file *lingering; /* soonest first */
    size_t lingering_count;
    pthread_cond_t linger_changed;
    pthread_t linger_thread;
    bool linger_running;
};

/* The node's file, until files_release; NULL without memory. */
struct file *files_acquire(struct gateway *gateway, struct node *node);

/* The same, but NULL unless the file is in use already. */
struct file *files_acquire_busy(struct gateway *gateway, struct node *node);

/* Takes NULL too. The caller does not hold the file's lock. */
void files_release(struct file *file);

enum sizing {
    SIZING_UNKNOWN,
    SIZING_KNOWN,
    SIZING_BUSY, /* the file is in use, and only it can tell */
};

/* The shown size that was noted for this stamp. */
enum sizing files_recall_size(struct gateway *gateway, const struct node *node, uint64_t stamp,
                              uint64_t *size);
void files_note_size(struct gateway *gateway, struct node *node, uint64_t stamp, uint64_t size);

void files_finish(struct gateway *gateway);
