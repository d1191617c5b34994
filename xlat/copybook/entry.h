/* The grammar of one file: data description entries, and COPY statements. */
#pragma once

#include "xlat/copybook/item.h"

/* A pair of COPY ... REPLACING. */
struct replacement {
    const char *from;
    const char *to;
    bool leading;
    bool trailing;
    struct replacement *next;
};

/* An item that is not in its tree yet, or with `member` a COPY statement at the item's line. */
struct copybook_entry {
    struct item item;
    const char *member;
    struct replacement *replacing;
    struct copybook_entry *next;
};

/* Reads all the tokens. If it is `lenient`, the last entry may lack its period. */
int entries_parse(struct tokens *tokens, bool lenient, struct copybook_entry **entries);

/* NAME, NAME OF GROUP or GROUP.NAME. */
int entry_parse_name(struct tokens *tokens, struct qualified_name **name);

/* Whether a literal or a figurative constant starts with this token. */
bool entry_is_value(const struct token *token);

/* A value, and after THRU another. */
int entry_parse_range(struct tokens *tokens, struct value_range **range);
