/* Reads a rules file, of lines of `PATTERN SETTING,...`, or a file of attributes in its place. */
#pragma once

#include "xlat/base/dictionary.h"
#include "xlat/base/textfile.h"
#include "xlat/policy/attributes.h"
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
    const struct layer *layer; /* it has no settings if the rule unsets an attribute */
    size_t line;
    enum attribute attribute; /* only in a file of attributes */
};

/* All zeros is no rules. */
struct rules {
    char *path;
    enum attributes_syntax syntax;
    struct rule *list;
    size_t count;
    struct dictionary layers;
};

/*
 * Each line is checked by itself, and nothing that it names is opened. Those names come out joined
 * to the directory of `path`. `ebcdic` is the code set that a .zosattributes file means by that
 * word. Fails with "PATH:LINE: cause". Call rules_finish either way.
 */
int rules_init(struct rules *rules, const char *path, struct textfile *file, const char *ebcdic,
               struct problem *problem);
void rules_finish(struct rules *rules);

/* `is_above`: the rule matches only a container that holds the path, or a directory in it. */
typedef void rule_fn(void *context, const struct rule *rule, bool is_above);

/*
 * Visits the rules that apply to a path, in order. Of attributes, at most one does. `depth` is as
 * in struct subject.
 */
void rules_match(const struct rules *rules, const struct pattern_path *path, size_t depth,
                 rule_fn *visit, void *context);
