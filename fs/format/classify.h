/* Asks the policy about stored files. A `path` is a stored path, versions and all. */
#pragma once

#include "fs/backing/stored_tag.h"
#include "fs/names/naming.h"
#include "xlat/policy/policy.h"

#include <pthread.h>
#include <sys/stat.h>

enum tags {
    TAGS_READ,
    TAGS_WRITE,
    TAGS_OFF
};

/* What the neighbours of a name were found to agree on, where that took long. */
struct agreement {
    uint64_t key; /* a hash of directory and extension */
    uint64_t until;
    const struct format *format;
    enum line_end line_end;
};

enum {
    AGREEMENT_SLOTS = 16
};

/* What decides formats. */
struct formats {
    /* These do not change while requests are served. */
    struct policy *policy;
    const struct naming *naming;
    struct memo memo; /* the mount's; all zeros without a cache */
    enum tags tags;
    bool has_rules;

    pthread_mutex_t lock; /* over the rest */
    void *tag_texts;      /* tsearch: one copy of each tag that a `struct file_format` names */
    size_t tag_count;
    struct agreement agreements[AGREEMENT_SLOTS];
};

void formats_finish(struct formats *formats);

/* The path as rules see it. The caller frees it; NULL without memory. */
char *classify_bare_path(const struct formats *formats, const char *path);

/* Reads the tag of `fd`; under `tags=off` there is none. */
int classify_read_tag(const struct formats *formats, int fd, struct stored_tag *tag);

/*
 * The format that `fd` would have at `path` with `tag`, which may be NULL. A new file is -1. A bad
 * tag gives -EBADMSG.
 */
int classify_with(const struct formats *formats, const char *path, int fd,
                  const struct stored_tag *tag, struct decision *decision, struct problem *problem);

/* The same with its own tag. */
int classify_file(const struct formats *formats, const char *path, int fd,
                  struct decision *decision, struct problem *problem);

/* The same for a file that is known to have `st`. */
int classify_opened(const struct formats *formats, const char *path, int fd, const struct stat *st,
                    struct decision *decision, struct problem *problem);

/* The same without opening the file; -EAGAIN if only its contents can tell. */
int classify_entry(const struct formats *formats, int dir_fd, const char *path,
                   const struct stat *st, struct decision *decision);

/* The tag under which `path` has `format`. Returns -EXDEV if there is none. */
int classify_pinning_tag(const struct formats *formats, const char *path,
                         const struct format *format, struct stored_tag *tag,
                         struct problem *problem);

/* The tag for a new file of `format`: present only under `tags=write`. */
void classify_new_tag(const struct formats *formats, const char *path, const struct format *format,
                      struct stored_tag *tag);

/* Returns -EXDEV where the file can have no tag. */
int classify_write_tag(int fd, const struct stored_tag *tag, struct problem *problem);

/* Tags `fd` so that it has `format` at `path`. Returns -EXDEV if that cannot be done. */
int classify_pin(const struct formats *formats, const char *path, int fd,
                 const struct format *format, struct problem *problem);

/* Whether a rule gives this name something else than the other names of its directory. */
bool classify_has_own_rule(const struct formats *formats, const char *path);

/* Whether two formats show the same stored bytes in the same way. */
bool classify_alike(const struct format *a, const struct format *b);

/* The settings of the file, and where each came from. */
void classify_explain(const struct formats *formats, const char *path, int fd, char *out,
                      size_t size);
