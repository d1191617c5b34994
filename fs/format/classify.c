#include "fs/format/classify.h"

#include "fs/backing/beneath.h"
#include "fs/ops/gateway.h"
#include "xlat/base/cleanup.h"

#include <stdio.h>
#include <string.h>

/* A subject, and the memory of its two paths. */
struct inquiry {
    struct subject subject;
    char *paths;
};

static void inquiry_finish(struct inquiry *inquiry)
{
    free(inquiry->paths);
}

static int inquiry_init(struct inquiry *inquiry, const struct gateway *gateway, const char *path,
                        int fd, const struct tagging *tag)
{
    *inquiry = (struct inquiry){0};
    struct stat st = {0};
    if (fd >= 0 && fstat(fd, &st) != 0) {
        return -errno;
    }
    size_t room = NAME_SIZE;
    for (const char *slash = path; (slash = strchr(slash, '/')); slash++) {
        room += NAME_SIZE;
    }
    char *bare = inquiry->paths = malloc(2 * room);
    if (!bare) {
        return -ENOMEM;
    }
    char *unix_path = bare + room;
    bool tagged = tag && tag->present;
    inquiry->subject = (struct subject){
        bare,
        unix_path,
        tagged ? tag->text : NULL,
        tagged ? tag->size : 0,
        fd < 0 ? (struct source){0} : source_of_file(fd, (uint64_t)st.st_size),
    };
    for (;;) {
        size_t length = strcspn(path, "/");
        char name[NAME_SIZE];
        *(char *)mempcpy(name, path, length < NAME_MAX ? length : NAME_MAX) = '\0';
        naming_bare_names(gateway->naming, name, path[length] == '/', bare, unix_path);
        if (path[length] == '\0') {
            return 0;
        }
        path += length + 1;
        bare += strlen(bare);
        unix_path += strlen(unix_path);
        *bare++ = *unix_path++ = '/';
    }
}

char *classify_bare_path(const struct gateway *gateway, const char *path)
{
    struct inquiry inquiry;
    inquiry_init(&inquiry, gateway, path, -1, NULL);
    return inquiry.paths;
}

int classify_read_tag(const struct gateway *gateway, int fd, struct tagging *tag)
{
    tag->present = false;
    return gateway->options->tags == TAGS_OFF ? 0 : tagging_read(fd, tag);
}

int classify_with(struct gateway *gateway, const char *path, int fd, const struct tagging *tag,
                  struct decision *decision, struct problem *problem)
{
    CLEANUP(inquiry_finish) struct inquiry inquiry;
    int result = inquiry_init(&inquiry, gateway, path, fd, tag);
    if (result < 0) {
        return problem_system(problem, -result, "cannot tell its format");
    }
    result = policy_decide(gateway->policy, &inquiry.subject, decision, problem);
    return result == -EIO && inquiry.subject.tag ? -EBADMSG : result;
}

int classify_file(struct gateway *gateway, const char *path, int fd, struct decision *decision,
                  struct problem *problem)
{
    struct tagging tag;
    int result = classify_read_tag(gateway, fd, &tag);
    return result < 0 ? problem_system(problem, -result, "cannot read its tag")
                      : classify_with(gateway, path, fd, &tag, decision, problem);
}

int classify_entry(struct gateway *gateway, int dir_fd, const char *path, const struct stat *st,
                   struct decision *decision)
{
    struct tagging tag;
    tag.present = false;
    int result =
        gateway->options->tags == TAGS_OFF ? 0 : tagging_read_at(dir_fd, path_name(path), &tag);
    if (result < 0) {
        return result;
    }
    CLEANUP(inquiry_finish) struct inquiry inquiry;
    result = inquiry_init(&inquiry, gateway, path, -1, &tag);
    inquiry.subject.contents.size = (uint64_t)st->st_size;
    return result < 0 ? result : policy_decide(gateway->policy, &inquiry.subject, decision, NULL);
}

static int measure_tag(int result, struct tagging *tag)
{
    tag->size = result == 0 ? strlen(tag->text) : 0;
    tag->present = tag->size > 0;
    return result;
}

int classify_pinning_tag(struct gateway *gateway, const char *path, const struct format *format,
                         struct tagging *tag, struct problem *problem)
{
    tag->present = false;
    if (gateway->options->tags == TAGS_OFF) {
        return problem_set(problem, EXDEV, "it needs a tag, and the mount has 'tags=off'");
    }
    CLEANUP(inquiry_finish) struct inquiry inquiry;
    int result = inquiry_init(&inquiry, gateway, path, -1, NULL);
    if (result < 0) {
        return problem_system(problem, -result, "cannot make its tag");
    }
    return measure_tag(policy_pin(gateway->policy, &inquiry.subject, format, tag->text, problem),
                       tag);
}

void classify_new_tag(struct gateway *gateway, const char *path, const struct format *format,
                      struct tagging *tag)
{
    CLEANUP(inquiry_finish) struct inquiry inquiry = {0};
    tag->present = false;
    if (gateway->options->tags == TAGS_WRITE &&
        inquiry_init(&inquiry, gateway, path, -1, NULL) == 0) {
        measure_tag(policy_label(gateway->policy, &inquiry.subject, format, tag->text, NULL), tag);
    }
}

int classify_pin(struct gateway *gateway, const char *path, int fd, const struct format *format,
                 struct problem *problem)
{
    struct tagging tag;
    int result = classify_pinning_tag(gateway, path, format, &tag, problem);
    if (result == 0 && (result = tagging_write(fd, &tag)) < 0) {
        bool refused = result == -EOPNOTSUPP || result == -EACCES || result == -EPERM;
        problem_system(problem, -result, "it needs a tag (the extended attribute " TAG_XATTR ")");
        return refused ? -EXDEV : result;
    }
    return result;
}

bool classify_alike(const struct format *a, const struct format *b)
{
    return a == b || (format_kind(a) == FORMAT_UNTOUCHED && format_kind(b) == FORMAT_UNTOUCHED);
}

int classify_secure(struct gateway *gateway, const char *path, int fd, const struct format *format,
                    struct problem *problem)
{
    struct decision decision = {0};
    int result = classify_file(gateway, path, fd, &decision, problem);
    if (result < 0) {
        return result;
    }
    /* What is still open is empty, and reads the same in any format. */
    bool alike = decision.open || classify_alike(decision.format, format);
    if (alike && !decision.detected && !decision.open) {
        return 0;
    }
    result = classify_pin(gateway, path, fd, format, problem);
    return alike ? 0 : result;
}

void classify_explain(struct gateway *gateway, const char *path, int fd, char *out, size_t size)
{
    struct tagging tag;
    CLEANUP(inquiry_finish) struct inquiry inquiry = {0};
    *out = '\0';
    if (classify_read_tag(gateway, fd, &tag) == 0 &&
        inquiry_init(&inquiry, gateway, path, fd, &tag) == 0) {
        policy_explain(gateway->policy, &inquiry.subject, out, size);
    }
}
