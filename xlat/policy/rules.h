/* Reads a rules file: lines of `PATTERN SETTING,...`. */
#pragma once

#include "xlat/base/dictionary.h"
#include "xlat/base/textfile.h"
#include "xlat/policy/pattern.h"
#include "xlat/settings/settings.h"

enum {
    RULES_MAX = 50000,
    RULES_LAYERS_MAX = 4096, /* different lists of settings */
};

/* Rules that say the same share one. */
struct layer {
    uint16_t id;
    size_t line; /* of its first rule */
    struct settings settings;
};

struct rule {
    struct pattern pattern;
    const struct layer *layer;
    size_t line;
};

/* All zeros is no rules. */
struct rules {
    char *path;
    struct rule *list;
    size_t count;
    struct dictionary layers;
};

/*
 * Each line is checked by itself, and nothing that it names is opened. Those names come out joined
 * to the directory of `path`. Fails with "PATH:LINE: cause". Call rules_finish either way.
 */
int rules_init(struct rules *rules, const char *path, struct textfile *file,
               struct problem *problem);
void rules_finish(struct rules *rules);
