/* Reads the lines of .gitattributes and .zosattributes files, for what they say of encodings. */
#pragma once

#include "xlat/base/dictionary.h"
#include "xlat/base/problem.h"
#include "xlat/codeset/options.h"

#include <stdbool.h>

enum attributes_syntax {
    ATTRIBUTES_NONE, /* a rules file */
    ATTRIBUTES_GIT,
    ATTRIBUTES_ZOS,
};

/* Each is set, or unset again, by the last line that matches and speaks of it. */
enum attribute {
    ATTRIBUTE_ENCODING,
    ATTRIBUTE_ZOS_ENCODING, /* it comes before the other, wherever the two stand */
    ATTRIBUTE_BINARY,
    ATTRIBUTE_COUNT,
};

/* What one line says of an attribute. */
struct attribute_value {
    bool mentioned;
    char settings[CODESET_NAME_SIZE + 8]; /* as a rule would say it; "" if it is unset */
};

struct attributes_reader {
    enum attributes_syntax syntax;
    const char *ebcdic;       /* the code set that the word EBCDIC stands for */
    struct dictionary macros; /* git's `[attr]` lines */
};

/* Goes by the end of the name. */
enum attributes_syntax attributes_syntax_of(const char *path);

/* Reads the `fields` that follow `pattern` on a line, and may change them. */
int attributes_read(struct attributes_reader *reader, const char *pattern, char *fields,
                    struct attribute_value values[ATTRIBUTE_COUNT], struct problem *problem);

void attributes_reader_finish(struct attributes_reader *reader);
