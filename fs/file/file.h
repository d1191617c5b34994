/* What all handles of one regular file share: its descriptor, its format and its pending change. */
#pragma once

#include "fs/backing/caller.h"
#include "fs/backing/journal.h"
#include "fs/backing/temporary.h"
#include "fs/file/kind.h"
#include "fs/format/candidates.h"
#include "fs/node/location.h"
#include "xlat/base/buffer.h"
#include "xlat/view/view.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/stat.h>

/* Up to this size, a digest is worth taking for a file that may never be changed. */
enum {
    DIGEST_EARLY_MAX = 16 * 1024 * 1024
};

struct draft;

struct handle;

/* What open files ask of the kernel's caches, and of the threads that serve it. */
struct kernel {
    /* Makes it ask again for a node's attributes. Safe inside a handler. */
    void (*expire_attributes)(void *context, const struct node *node);
    /*
     * Puts a file's whole content into its cache; returns whether it is there. It waits for the
     * file's pages, so no read or write of the file may be under way.
     */
    bool (*offer_pages)(void *context, const struct node *node, void *data, size_t size);
    /* Around a long wait, during which the thread is not to count as busy. */
    void (*step_aside)(void);
    void (*step_back)(void);
    void *context;
};

/* What all files of a mount share. */
struct files {
    /* These do not change while requests are served. */
    struct tree *tree;
    struct formats *formats;
    struct journals journals;
    struct kernel kernel;
    unsigned linger; /* seconds */
    unsigned cpu_count;

    atomic_uint pass_count; /* the long passes under way */
    atomic_bool is_ending;  /* they are to give up */

    /* Held for reading by each commit, and for writing to tag the files of a directory. */
    pthread_rwlock_t commits;

    pthread_mutex_t lock;   /* over all below, and the fields of nodes and files that name it */
    struct handle *handles; /* all that are open, the newest first */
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

struct file { // NOLINT(clang-analyzer-optin.performance.Padding): grouped by lock and by subject
    struct files *files;
    struct node *node; /* held */

    /* Under the mutex of `files`. */
    unsigned users;
    size_t charge;
    struct file *prev, *next;
    struct file *linger_prev, *linger_next;
    uint64_t linger_until; /* 0 unless it is lingering */

    pthread_rwlock_t lock;    /* over all below */
    atomic_uint handle_count; /* may be read without it */
    struct handle *handles;
    int fd; /* -1 while idle */
    int access_mode;

    /* The file that this one succeeds, whose unchanged records keep their bytes; else negative. */
    int original_fd;
    const struct format *original_format;

    /* The stored file as it was last loaded; `kind` is NULL before that. */
    const struct file_kind *kind;
    struct decision decision;
    char *path;
    struct stat st;
    off_t judged_size; /* how much of it there was when the decision was made */
    uint64_t stamp;
    uint64_t digest;       /* of its bytes while it is being edited; else 0 */
    uint64_t digest_stamp; /* a stamp that vouches for the digest, or 0 */
    bool trusted;          /* a later change is sure to give another stamp */
    unsigned generation;   /* counts the times that shown offsets lost their meaning */
    struct view *view;
    bool view_is_cut;
    bool view_is_provisional; /* it has not seen every byte that the file now has */
    uint64_t sample;          /* a digest of some of the bytes that it covers, or 0 */
    struct buffer small_text; /* made for an open that is expected */
    uint64_t small_text_stamp;
    uint64_t small_text_at;
    enum line_end line_end;
    bool unpinned; /* its format rests on detection, so each commit must be checked by it */

    /* The change that has not reached the backing directory. */
    bool dirty;
    uint64_t dirty_since;
    struct temporary staging;      /* the whole stored file, for kinds that keep sizes */
    struct draft *draft;           /* the text, for text_kind; it stays until the last close */
    struct file_format new_format; /* if it has one, the change replaces all, in another format */
    bool exact;                    /* text that would not read back unchanged does not fit */
    bool at_offset;                /* some of it was not written with O_APPEND */
    bool was_emptied;              /* it starts with a truncation that a `close` has acknowledged */
    bool mapped;                   /* some of it came from a mapping */
    bool next_version;
    struct caller versioner; /* who asked for the next version */

    uint64_t refusing_until; /* under `linger`: more pieces of a refused text may still come */
    int refusing_error;
    bool name_unsynced;
    uint64_t pages_dropped_at;
};

/* The stored file as it was last loaded. */
static inline struct source file_source(const struct file *file)
{
    return source_of_file(file->fd, (uint64_t)file->st.st_size);
}

/* What it shows just now. The caller holds its lock for as long as this is in use. */
struct source file_shown_source(const struct file *file);

/*
 * Take the lock for a request that may find the file being sized. However many wait for that, they
 * keep no thread from the other files.
 */
void file_queue_to_read(struct file *file);
void file_queue_to_write(struct file *file);

/* The other calls need the lock, for writing unless they take a const file. */

/* Takes `fd`, which is open on the stored file with this access mode, if it is of more use. */
void file_offer_fd(struct file *file, int fd, int access_mode);

/* Opens the stored file for reading, unless it is open. */
int file_open_stored(struct file *file, struct problem *problem);

/* Notes the stored bytes before an edit, unless that is done or there are more than `size_max`. */
void file_take_digest(struct file *file, uint64_t size_max);

/* Returns -ESTALE if the stored file, which now has `st`, holds other bytes than those loaded. */
int file_check_unchanged(const struct file *file, const struct stat *st);

/* After a change of our own: takes the stored file as it now is for the one that is loaded. */
void file_restamp(struct file *file);

/* Switches to another format, whose stored bytes the caller has seen to. */
void file_set_format(struct file *file, const struct format *format);

/* Ends the wish for a next version, which has been made or will not be. */
void file_end_versioning(struct file *file);

/* Lets go of the descriptor, unless a handle or a pending change needs it. */
void file_rest(struct file *file);

/* Makes a temporary file, beside the stored one if it can. */
int file_open_temporary(const struct file *file, struct temporary *temporary,
                        struct problem *problem);

/* Sets what `xlat info` gives as the last error. It takes no file's lock. */
void files_set_last_error(struct files *files, struct node *node, const char *text);

/* Logs a problem under the file's name, and keeps it for `xlat info`. */
void file_note_problem(const struct file *file, const struct problem *problem);

void file_drop_view(struct file *file);
void file_set_decision(struct file *file, const struct decision *decision);

void file_expire_attributes(const struct file *file);
