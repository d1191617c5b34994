/* The inside of a page_guesser. */
#pragma once

#include "xlat/codeset/codec.h"
#include "xlat/detect/page_list.h"
#include "xlat/detect/verdict.h"

struct page_reader {
    struct code_page page;
    struct codec *codec;
};

struct page_guesser {
    char preferred[CODESET_NAME_SIZE];
    unsigned scripts; /* that it can show */
    size_t count;
    struct page_reader readers[PAGES_MAX]; /* the preferred page first */
};

static inline bool page_is_candidate(const struct page_reader *reader, enum script script)
{
    return reader->codec->stateful == (script == SCRIPT_SHIFTED);
}
