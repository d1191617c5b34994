/* The one vocabulary of content settings: `xlatfs -o`, `xlat -o`, rules files and tags. */
#pragma once

#include "xlat/base/problem.h"
#include "xlat/base/suggest.h"
#include "xlat/codeset/options.h"
#include "xlat/copybook/options.h"
#include "xlat/kanji/options.h"
#include "xlat/record/options.h"
#include "xlat/table/options.h"

#include <stdint.h>

enum {
    SETTINGS_TEXT_SIZE = 10 * PATH_MAX + 1024
};

/* The system that files come from. See preset.h. */
enum from {
    FROM_NONE,
    FROM_MAINFRAME,
    FROM_VMS
};

/* A plain value that owns nothing. All zeros means "untouched"; "" and 0 mean "not given". */
struct settings {
    uint64_t given; /* which settings were spelled out; see vocabulary.h */
    struct codeset_options codeset;
    struct table_options table;
    struct kanji_options kanji;
    struct record_options record;
    struct copybook_options copybook;
    enum from from;
    bool binary;
    bool detect;
    bool containers;
};

/*
 * Applies one `name` or `name=value`. Returns 0, -ENOENT if no setting has that name (the problem
 * then gives the nearest one), or -EINVAL, also for a second and different value of one setting.
 */
int settings_apply(struct settings *settings, const char *item, struct problem *problem);

/*
 * Applies a list of items with commas or spaces between them. A file's name runs to the next comma,
 * and `\,` is a comma inside it. An unknown name is -EINVAL here.
 */
int settings_parse(struct settings *settings, const char *list, struct problem *problem);

/* The same for a caller that has more options of its own, and applies each item itself. */
typedef int settings_item_fn(void *context, const char *item, struct problem *problem);
int settings_split(const char *list, settings_item_fn *apply, void *context,
                   struct problem *problem);

/* Refuses settings that contradict each other or leave out something that they need. */
int settings_check(const struct settings *settings, struct problem *problem);

/* Offers every setting's name, for a caller that has more options of its own. */
void settings_suggest(struct suggestion *suggestion);

/* Writes the settings in the form that settings_parse reads. */
void settings_print(const struct settings *settings, char out[SETTINGS_TEXT_SIZE]);
