/* Tells the words of a language from the signs that programmers put into theirs. */
#pragma once

#include <stdbool.h>

/* What one reading of a stored word, which has no spaces, says against another. */
struct spelling {
    long units;    /* 1, or the number of its double-byte characters */
    long spelled;  /* those that the language would write, where the other reading makes no sense */
    bool lettered; /* it has a letter beyond ASCII beside another letter */
    bool bracketed; /* it is ASCII with brackets, and the other is not */
    long spoiled;   /* the other is that, or a mail address; or characters that do not exist */
};

/* Both are UTF-8. `letters` are those of the first one's code page. */
struct spelling spelling_compare(const char *word, const char *other, const char *letters);
