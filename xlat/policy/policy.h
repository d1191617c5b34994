/* Decides each file's format: its tag, then rules, then detection, then the mount's settings. */
#pragma once

#include "xlat/base/memo.h"
#include "xlat/detect/verdict.h"
#include "xlat/settings/tag.h"
#include "xlat/view/format.h"

/* Thread-safe. It owns the formats that it hands out: equal formats are the same pointer. */
struct policy;

/* The file in question. */
struct subject {
    const char *path;      /* stored names from the backing directory down, without versions */
    const char *unix_path; /* the same in UNIX spelling, for `.git` and swap files */
    const char *tag;       /* untrusted bytes, or NULL */
    size_t tag_size;
    struct source contents; /* empty for a new file; only its `size` if the file is not open */
    struct memo memo;       /* of those contents */
    size_t depth;           /* how many parts of the path lie inside a container */
    /* Only for a member of a container, which is judged as text or binary even without `detect`: */
    const struct layout *layout; /* the record format that the container gives */
    enum from from;              /* the system that made the container */
};

struct decision {
    const struct format *format;
    bool tagged;   /* a tag had a say */
    bool detected; /* the contents had a say, so a write has to pin the format in a tag */
    bool open;     /* a new or empty file under `detect`: `format` holds only if it gets text */
};

/* What detection makes of a file. */
struct inspection {
    struct verdict verdict;
    bool converted;
    bool numbered;            /* `seq=auto` hides its numbers */
    struct settings settings; /* if it is converted, or would be with another code set */
};

/* Loads the rules (`rules_path` may be NULL) and every table and profile, and checks them all. */
int policy_create(const struct settings *settings, const char *rules_path, struct policy **policy,
                  struct problem *problem);
void policy_destroy(struct policy *policy);

/* The warnings of what policy_create loaded, by index from 0; NULL after the last. */
const char *policy_warning(const struct policy *policy, size_t index);

/* The format that leaves contents alone. */
const struct format *policy_untouched(const struct policy *policy);

/*
 * Returns 0; -EAGAIN if only the contents can tell, and they are not open; or -EIO
 * with a problem for a bad tag or one that cannot be converted. Cheap unless it has to detect.
 */
int policy_decide(struct policy *policy, const struct subject *subject, struct decision *decision,
                  struct problem *problem);

/* As policy_decide, for a file that is open, but it tells why. It leaves `seq=auto` as it is. */
int policy_inspect(struct policy *policy, const struct subject *subject,
                   struct inspection *inspection, struct problem *problem);

/*
 * Writes a tag under which the file at the subject's paths has exactly `format`, whatever it
 * holds. Returns -EXDEV if there is none, as for a table that does not apply at that path.
 */
int policy_pin(struct policy *policy, const struct subject *subject, const struct format *format,
               char tag[TAG_SIZE], struct problem *problem);

/*
 * Writes the tag that `tags=write` gives a new file of `format` at the subject's paths: what it is
 * stored in, else the `shown` that applies, or 65535 under `binary`. "" means that it gets none.
 */
int policy_label(struct policy *policy, const struct subject *subject, const struct format *format,
                 char tag[TAG_SIZE], struct problem *problem);

/* Whether what a program wrote is text in the shown code set. */
bool policy_is_text(const struct format *format, const struct source *written);

/* Writes a `setting=value: where it came from` line for each setting in force, for `xlat info`. */
void policy_explain(struct policy *policy, const struct subject *subject, char *out, size_t size);
