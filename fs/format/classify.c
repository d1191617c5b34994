#include "fs/format/classify.h"

#include "fs/backing/path.h"
#include "fs/cache/file_memo.h"
#include "xlat/base/cleanup.h"

#include <search.h>
#include <stdio.h>
#include <string.h>

/* A subject, and the memory of its two paths. */
struct owned_subject {
    struct subject subject;
    char *paths;
};

static void subject_finish(struct owned_subject *owned)
{
    free(owned->paths);
}

static int subject_init(struct owned_subject *owned, const struct formats *formats,
                        const char *path, const struct stored_tag *tag)
{
    *owned = (struct owned_subject){0};
    size_t room = NAME_SIZE;
    for (const char *slash = path; (slash = strchr(slash, '/')); slash++) {
        room += NAME_SIZE;
    }
    char *bare = owned->paths = malloc(2 * room);
    if (!bare) {
        return -ENOMEM;
    }
    char *unix_path = bare + room;
    bool tagged = tag && tag->present;
    owned->subject = (struct subject){
        bare,
        unix_path,
        tagged ? tag->text : NULL,
        .tag_size = tagged ? tag->size : 0,
    };
    for (;;) {
        size_t length = strcspn(path, "/");
        char name[NAME_SIZE];
        *(char *)mempcpy(name, path, length < NAME_MAX ? length : NAME_MAX) = '\0';
        naming_bare_names(formats->naming, name, path[length] == '/', bare, unix_path);
        if (path[length] == '\0') {
            return 0;
        }
        path += length + 1;
        bare += strlen(bare);
        unix_path += strlen(unix_path);
        *bare++ = *unix_path++ = '/';
    }
}

/* Without a descriptor, its contents have a size and cannot be read. */
static void subject_add_file(struct owned_subject *owned, const struct formats *formats, int fd,
                             const struct stat *st)
{
    uint64_t size = (uint64_t)st->st_size;
    owned->subject.contents = fd < 0 ? (struct source){.size = size} : source_of_file(fd, size);
    owned->subject.memo = memo_of_file(&formats->memo, st);
}

char *classify_bare_path(const struct formats *formats, const char *path)
{
    struct owned_subject owned;
    subject_init(&owned, formats, path, NULL);
    return owned.paths;
}

int classify_read_tag(const struct formats *formats, int fd, struct stored_tag *tag)
{
    tag->present = false;
    return formats->tags == TAGS_OFF ? 0 : stored_tag_read(fd, tag);
}

/* `st` is NULL for a new file. */
static int decide(const struct formats *formats, const char *path, int fd, const struct stat *st,
                  const struct stored_tag *tag, struct decision *decision, struct problem *problem)
{
    CLEANUP(subject_finish) struct owned_subject owned;
    int result = subject_init(&owned, formats, path, tag);
    if (result < 0) {
        return problem_system(problem, -result, "cannot tell its format");
    }
    if (st) {
        subject_add_file(&owned, formats, fd, st);
    }
    result = policy_decide(formats->policy, &owned.subject, decision, problem);
    return result == -EIO && owned.subject.tag ? -EBADMSG : result;
}

int classify_with(const struct formats *formats, const char *path, int fd,
                  const struct stored_tag *tag, struct decision *decision, struct problem *problem)
{
    struct stat st;
    return fd >= 0 && fstat(fd, &st) != 0
               ? problem_system(problem, errno, "cannot tell its format")
               : decide(formats, path, fd, fd < 0 ? NULL : &st, tag, decision, problem);
}

int classify_opened(const struct formats *formats, const char *path, int fd, const struct stat *st,
                    struct decision *decision, struct problem *problem)
{
    struct stored_tag tag;
    int result = classify_read_tag(formats, fd, &tag);
    return result < 0 ? problem_system(problem, -result, "cannot read its tag")
                      : decide(formats, path, fd, st, &tag, decision, problem);
}

int classify_file(const struct formats *formats, const char *path, int fd,
                  struct decision *decision, struct problem *problem)
{
    struct stat st;
    return fstat(fd, &st) != 0 ? problem_system(problem, errno, "cannot tell its format")
                               : classify_opened(formats, path, fd, &st, decision, problem);
}

int classify_entry(const struct formats *formats, int dir_fd, const char *path,
                   const struct stat *st, struct decision *decision)
{
    struct stored_tag tag;
    tag.present = false;
    int result = formats->tags == TAGS_OFF ? 0 : stored_tag_read_at(dir_fd, path_name(path), &tag);
    return result < 0 ? result : decide(formats, path, -1, st, &tag, decision, NULL);
}

static int measure_tag(int result, struct stored_tag *tag)
{
    tag->size = result == 0 ? strlen(tag->text) : 0;
    tag->present = tag->size > 0;
    return result;
}

int classify_pinning_tag(const struct formats *formats, const char *path,
                         const struct format *format, struct stored_tag *tag,
                         struct problem *problem)
{
    tag->present = false;
    if (formats->tags == TAGS_OFF) {
        return problem_set(problem, EXDEV, "it needs a tag, and the mount has 'tags=off'");
    }
    CLEANUP(subject_finish) struct owned_subject owned;
    int result = subject_init(&owned, formats, path, NULL);
    if (result < 0) {
        return problem_system(problem, -result, "cannot make its tag");
    }
    return measure_tag(policy_pin(formats->policy, &owned.subject, format, tag->text, problem),
                       tag);
}

void classify_new_tag(const struct formats *formats, const char *path, const struct format *format,
                      struct stored_tag *tag)
{
    CLEANUP(subject_finish) struct owned_subject owned = {0};
    tag->present = false;
    if (formats->tags == TAGS_WRITE && subject_init(&owned, formats, path, NULL) == 0) {
        measure_tag(policy_label(formats->policy, &owned.subject, format, tag->text, NULL), tag);
    }
}

int classify_write_tag(int fd, const struct stored_tag *tag, struct problem *problem)
{
    int result = stored_tag_write(fd, tag);
    if (result < 0) {
        problem_system(problem, -result, "it needs a tag (the extended attribute " TAG_XATTR ")");
    }
    return result == -EOPNOTSUPP || result == -EACCES || result == -EPERM ? -EXDEV : result;
}

int classify_pin(const struct formats *formats, const char *path, int fd,
                 const struct format *format, struct problem *problem)
{
    struct stored_tag tag;
    int result = classify_pinning_tag(formats, path, format, &tag, problem);
    return result == 0 ? classify_write_tag(fd, &tag, problem) : result;
}

bool classify_alike(const struct format *a, const struct format *b)
{
    return a == b || (format_kind(a) == FORMAT_UNTOUCHED && format_kind(b) == FORMAT_UNTOUCHED);
}

bool classify_has_own_rule(const struct formats *formats, const char *path)
{
    AUTO_FREE char *other = NULL;
    struct decision own = {0};
    struct decision usual = {0};
    if (asprintf(&other, "%.*s-", (int)(path_name(path) - path), path) < 0) {
        other = NULL;
    }
    return !other || classify_with(formats, path, -1, NULL, &own, NULL) < 0 ||
           classify_with(formats, other, -1, NULL, &usual, NULL) < 0 ||
           own.format != usual.format || own.open != usual.open;
}

void formats_finish(struct formats *formats)
{
    tdestroy(formats->tag_texts, free);
    policy_destroy(formats->policy);
}

void classify_explain(const struct formats *formats, const char *path, int fd, char *out,
                      size_t size)
{
    struct stored_tag tag;
    CLEANUP(subject_finish) struct owned_subject owned = {0};
    *out = '\0';
    struct stat st;
    if (classify_read_tag(formats, fd, &tag) == 0 && fstat(fd, &st) == 0 &&
        subject_init(&owned, formats, path, &tag) == 0) {
        subject_add_file(&owned, formats, fd, &st);
        policy_explain(formats->policy, &owned.subject, out, size);
    }
}
