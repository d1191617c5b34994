/* Makes policies and files from strings, for the tests of this folder. */
#pragma once

#include "tests/support/unit.h"

#include "xlat/base/cleanup.h"
#include "xlat/policy/policy.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

/* "Hello, world" and "Goodbye", each with NL. */
#define EBCDIC_LINES \
    "\xC8\x85\x93\x93\x96\x6B\x40\xA6\x96\x99\x93\x84\x15\xC7\x96\x96\x84\x82\xA8\x85\x15"

static inline int file_of(const void *data, size_t size)
{
    int fd = memfd_create("test", 0);
    assert_int_equal(write(fd, data, size), size);
    return fd;
}

static inline int try_policy(const char *options, const char *rules, struct policy **policy,
                             struct problem *problem)
{
    struct settings settings = {0};
    assert_int_equal(settings_parse(&settings, options, NULL), 0);
    AUTO_CLOSE int fd = file_of(rules, strlen(rules));
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    return policy_create(&settings, *rules ? path : NULL, policy, problem);
}

static inline struct policy *policy_of(const char *options, const char *rules)
{
    struct policy *policy = NULL;
    struct problem problem;
    if (try_policy(options, rules, &policy, &problem) < 0) {
        fail_msg("%s", problem.text);
    }
    return policy;
}

static inline struct subject subject_of(const char *path, const char *tag)
{
    return (struct subject){path, path, tag, tag ? strlen(tag) : 0, .contents = {0}};
}

static inline struct decision decide(struct policy *policy, const char *path, const char *tag,
                                     const char *contents)
{
    struct subject subject = subject_of(path, tag);
    subject.contents = source_of_memory(contents, strlen(contents));
    struct decision decision = {0};
    struct problem problem;
    if (policy_decide(policy, &subject, &decision, &problem) < 0) {
        fail_msg("%s: %s", path, problem.text);
    }
    return decision;
}

static inline const char *text_of(const struct format *format)
{
    static char text[SETTINGS_TEXT_SIZE];
    settings_print(format_settings(format), text);
    return text;
}
