/*
 * A program that reads one small file after another leaves the mount idle while it deals with each.
 * That time goes into making the next one ready, if the program keeps to a known order.
 */
#pragma once

#include "fs/container/containers.h"
#include "fs/file/file.h"

struct read_order;

/* It follows one directory at a time. */
struct next_file {
    /* These do not change while requests are served. */
    struct files *files;
    struct containers *containers;

    pthread_mutex_t lock; /* over the rest; nobody waits for it, and it comes before all others */
    uint64_t directory_id;
    uint64_t read_count;
    uint64_t listed_after; /* this many reads are worth a listing */
    struct read_order *order;
};

/* After the reply to the open of a small file, which has been sent whole. Hold no lock. */
void next_file_note_read(struct next_file *next, struct node *directory, ino_t inode);

void next_file_finish(struct next_file *next);
