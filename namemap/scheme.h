/* A way to spell UNIX names on VMS. Each is one file, and one row of `name_schemes`. */
#pragma once

#include "namemap/buffer.h"

struct name_scheme {
    const char *name;
    bool ignores_case;  /* UNIX names that differ only in case are one name on VMS */
    char quote;         /* takes the meaning from a delimiter that follows it; or NUL */
    const char *hyphen; /* a `-` that does not mean the parent directory; or NULL */

    /*
     * Adds NAME.TYPE for a file, or just NAME for a directory. Returns whether VMS allows a name
     * of that length.
     */
    bool (*encode)(const char *name, size_t length, bool is_directory, struct name_buffer *out);

    /*
     * Adds the UNIX name for NAME, NAME. or NAME.TYPE, which is never longer, and says in `fits`
     * whether VMS allows its length. Returns 0 or -EINVAL.
     */
    int (*decode)(const char *text, size_t length, struct name_buffer *out, bool *fits,
                  struct name_error *error);
};

extern const struct name_scheme scheme_ods2, scheme_ods5, scheme_plain;

/* All schemes, in the order of the mount's enum names_scheme; ends in NULL. */
extern const struct name_scheme *const name_schemes[];

/* By name, in any case and with or without a hyphen (`ODS-2`); NULL if there is none. */
const struct name_scheme *scheme_find(const char *name);

/* Whether the scheme's quote takes the meaning from the byte at `offset`. */
bool scheme_is_quoted(const struct name_scheme *scheme, const char *text, size_t offset);

/* Whether the text ends in `.DIR`, in any case. */
bool scheme_ends_in_dir(const char *text, size_t length);
