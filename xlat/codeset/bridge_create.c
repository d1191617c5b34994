/* Sets a bridge up from the settings: from two code sets, or from a table. */
#include "xlat/codeset/recoder.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* `newline` speaks of the EBCDIC side. A stream from EBCDIC to EBCDIC keeps its line ends. */
static int settle_line_ends(struct bridge *bridge, enum newline newline,
                            const struct codeset *stored, const struct codeset *shown,
                            struct problem *problem)
{
    bool stored_nl = bridge->stored.has_nl;
    bool shown_nl = bridge->shown.has_nl;
    if (newline == NEWLINE_NL && !stored_nl && !shown_nl) {
        return codeset_check_swap(stored, problem);
    }
    if (newline == NEWLINE_LF && stored->swapped) {
        return problem_set(problem, EINVAL,
                           "'newline=lf' contradicts '%s,swaplfnl'; keep one of them",
                           stored->name);
    }
    bool stored_decides = stored_nl && !shown_nl && !bridge->records;
    bool shown_decides = shown_nl && (!stored_nl || bridge->records);
    if ((stored->swapped && !bridge->records) || (stored_decides && newline == NEWLINE_NL)) {
        charmap_swap_line_ends(&bridge->stored);
    }
    if (shown->swapped || (shown_decides && newline != NEWLINE_LF)) {
        charmap_swap_line_ends(&bridge->shown);
    }
    bridge->either_end = stored_decides && newline == NEWLINE_ANY && !stored->swapped;
    return 0;
}

static struct bridge *allocate(const struct codeset_options *options, enum codec_scope scope)
{
    struct bridge *bridge = calloc(1, sizeof *bridge);
    if (bridge) {
        bridge->codec.ops = &bridge_ops;
        bridge->records = scope != SCOPE_STREAM;
        bridge->replace = options->unmappable == UNMAPPABLE_REPLACE;
    }
    return bridge;
}

static int set_up(struct bridge *bridge, enum newline newline, const struct codeset *stored,
                  const struct codeset *shown, struct problem *problem)
{
    memcpy(bridge->codec.stored_name, stored->name, CODESET_NAME_SIZE);
    memcpy(bridge->codec.shown_name, shown->name, CODESET_NAME_SIZE);
    int error = charmap_load(&bridge->stored, stored);
    error = error ? error : charmap_load(&bridge->shown, shown);
    if (error) {
        return problem_system(problem, -error, "cannot load %s and %s", stored->name, shown->name);
    }
    error = settle_line_ends(bridge, newline, stored, shown, problem);
    if (error) {
        return error;
    }
    twins_find(&bridge->twins, &bridge->stored, &bridge->shown);
    if (bridge_prepare(bridge)) {
        return problem_system(problem, ENOMEM, "cannot load %s", stored->name);
    }
    /* Pictures go by the page's own table, but the byte that ends a record follows `newline`. */
    if (bridge->records && bridge->stored.has_nl && (stored->swapped || newline == NEWLINE_NL)) {
        bridge->codec.stored_of_ascii['\n'] = EBCDIC_NL;
    }
    return 0;
}

static int hand_over(struct bridge *bridge, int error, struct codec **codec)
{
    if (error) {
        codec_destroy(&bridge->codec);
    } else {
        *codec = &bridge->codec;
    }
    return error;
}

int bridge_create(const struct codeset_options *options, enum codec_scope scope,
                  const struct codeset *stored, const struct codeset *shown, struct codec **codec,
                  struct problem *problem)
{
    struct bridge *bridge = allocate(options, scope);
    if (!bridge) {
        return problem_system(problem, ENOMEM, "cannot load %s", stored->name);
    }
    return hand_over(bridge, set_up(bridge, options->newline, stored, shown, problem), codec);
}

/* A table is a code page whose characters are the shown bytes, shown through the identity. */
static int set_up_maps(struct bridge *bridge, const int32_t read[256], const int32_t write[256])
{
    int32_t same[256];
    for (int32_t i = 0; i < 256; i++) {
        same[i] = i;
    }
    snprintf(bridge->codec.shown_name, CODESET_NAME_SIZE, "the table's text");
    bridge->table = true;
    int error = charmap_from_arrays(&bridge->stored, read, write);
    error = error ? error : charmap_from_arrays(&bridge->shown, same, same);
    return error ? error : bridge_prepare(bridge);
}

int codeset_codec_from_maps(const int32_t read[256], const int32_t write[256],
                            const struct codeset_options *options, enum codec_scope scope,
                            struct codec **codec)
{
    struct bridge *bridge = allocate(options, scope);
    return bridge ? hand_over(bridge, set_up_maps(bridge, read, write), codec) : -ENOMEM;
}
