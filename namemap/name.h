/*
 * Whole names, NAME.TYPE;VERSION, to and from UNIX names. But for the case that `plain` drops,
 * name_decode undoes name_encode for every byte string, except that a final `;1` goes.
 *
 * Results are added to `out`; name_buffer_status says whether they fitted.
 */
#pragma once

#include "namemap/buffer.h"
#include "namemap/scheme.h"
#include "namemap/version.h"

enum {
    /* An encoded name is at most this many times as long, and NAME_ENCODED_EXTRA bytes more. */
    NAME_ENCODED_FACTOR = 6,
    NAME_ENCODED_EXTRA = 16,
    NAME_DIR_LENGTH = sizeof ".DIR" - 1
};

struct vms_name {
    struct version version;
    bool is_directory; /* the type is DIR, and the version allows a directory */
    bool fits;         /* VMS allows a name and a type of these lengths */
};

/* A file's final `;N` is its version. Returns whether VMS allows the lengths and the version. */
bool name_encode(const struct name_scheme *scheme, const char *name, size_t length,
                 bool is_directory, struct name_buffer *out);

/*
 * Adds the UNIX name that the text has as a file, without the version; as a directory it has
 * NAME_DIR_LENGTH bytes less. The text may be in any case, and may lack the version and the final
 * dot. Returns 0 or -EINVAL.
 */
int name_parse(const struct name_scheme *scheme, const char *text, size_t length,
               struct name_buffer *out, struct vms_name *parsed, struct name_error *error);

/* Drops a directory's `.DIR`, and `;1`, and keeps other versions. Returns 0 or -EINVAL. */
int name_decode(const struct name_scheme *scheme, const char *text, size_t length,
                struct name_buffer *out, struct name_error *error);

/* Returns -EINVAL for a version above VERSION_MAX, else 0. */
int name_check_version(struct version version, struct name_error *error);

/* Whether a directory can hold this name: it is not empty, `.` or `..`, and has no `/` or NUL. */
bool name_is_entry(const char *name, size_t length);
