/* Shows and stores whole files with a copybook, in memory, for the tests and the fuzz targets. */
#pragma once

#include "xlat/base/cleanup.h"
#include "xlat/copybook/select.h"
#include "xlat/settings/codecs.h"
#include "xlat/view/encoder.h"
#include "xlat/view/view.h"

#include <string.h>

struct trip {
    struct copybook *copybook;
    struct format *format;
    struct problem problem;
};

/* One for each code set, kept to the end, since making it takes longer than a test does. */
static inline const struct codec *trip_codec(const struct settings *settings)
{
    static struct {
        char stored[CODESET_NAME_SIZE];
        struct codec *codec;
    } made[4];
    size_t i = 0;
    while (i + 1 < COUNT_OF(made) && made[i].codec &&
           strcmp(made[i].stored, settings->codeset.stored) != 0) {
        i++;
    }
    if (!made[i].codec && codec_create(settings, &made[i].codec, NULL) == 0) {
        memcpy(made[i].stored, settings->codeset.stored, sizeof made[i].stored);
    }
    if (strcmp(made[i].stored, settings->codeset.stored) != 0) {
        abort();
    }
    return made[i].codec;
}

static inline int trip_init(struct trip *trip, const char *list, const char *copybook,
                            const char *select)
{
    struct problem *problem = &trip->problem;
    struct settings settings = {.copybook.path = "/nonexistent/copybook"};
    *trip = (struct trip){0};
    if (settings_parse(&settings, list, problem) < 0) {
        abort();
    }
    int result = copybook_parse(settings.copybook.path, (const uint8_t *)copybook, strlen(copybook),
                                &trip->copybook, problem);
    if (result == 0) {
        result = select_parse("select", (const uint8_t *)select, strlen(select), trip->copybook,
                              problem);
    }
    return result < 0 ? result
                      : format_create_sharing(&settings, trip_codec(&settings), trip->copybook,
                                              &trip->format, problem);
}

static inline void trip_finish(struct trip *trip)
{
    format_destroy(trip->format);
    copybook_destroy(trip->copybook);
}

static inline bool trip_same(const struct buffer *a, const struct buffer *b)
{
    return a->size == b->size && (a->size == 0 || memcmp(a->data, b->data, a->size) == 0);
}

/* Returns false if the file is damaged. */
static inline bool trip_show(struct trip *trip, const struct buffer *stored, struct buffer *text)
{
    struct source source = source_of_memory(stored->data, stored->size);
    struct view *view = NULL;
    text->size = 0;
    if (view_create(trip->format, &source, &view, NULL) < 0 ||
        buffer_reserve(text, view_size(view)) < 0 ||
        view_read(view, &source, text->data, view_size(view), 0, NULL) !=
            (ssize_t)view_size(view)) {
        abort();
    }
    text->size = view_size(view);
    bool sound = !view_damage(view);
    view_destroy(view);
    return sound;
}

static inline int trip_sink(void *stored, const uint8_t *data, size_t size)
{
    return buffer_append(stored, data, size);
}

/* Writes the text in pieces of `step`. Returns 0, 1 if it will read back otherwise, or an errno. */
static inline int trip_store(struct trip *trip, const struct buffer *text, size_t step,
                             const struct buffer *old, struct buffer *stored)
{
    struct encoder_setup setup = {.format = trip->format, .sink = trip_sink, .context = stored};
    setup.old = old ? source_of_memory(old->data, old->size) : setup.old;
    struct encoder *encoder = NULL;
    stored->size = 0;
    int result = encoder_create(&setup, &encoder);
    for (size_t at = 0; result == 0 && at < text->size; at += step) {
        result = encoder_write(encoder, text->data + at, size_min(step, text->size - at),
                               &trip->problem);
    }
    result = result < 0 ? result : encoder_finish(encoder, &trip->problem);
    result = result < 0 ? result : encoder_altered(encoder);
    encoder_destroy(encoder);
    return result;
}

/*
 * Saving a file's own text changes nothing, and a copy of the text shows the same. Returns NULL,
 * or which of them fails.
 */
static inline const char *trip_check(struct trip *trip, const struct buffer *stored, size_t step)
{
    CLEANUP(buffer_finish) struct buffer text = {0};
    CLEANUP(buffer_finish) struct buffer again = {0};
    CLEANUP(buffer_finish) struct buffer copied = {0};
    if (!trip_show(trip, stored, &text)) {
        return NULL;
    }
    int result = trip_store(trip, &text, step, stored, &again);
    if (result != 0 || !trip_same(stored, &again)) {
        return result < 0 ? trip->problem.text : "saving has changed the file";
    }
    if ((result = trip_store(trip, &text, step, NULL, &again)) < 0) {
        return trip->problem.text;
    }
    trip_show(trip, &again, &copied);
    return trip_same(&text, &copied) == !result ? NULL : "the encoder misjudges the copy";
}

/* A layout with something of every kind. */
#define TRIP_COPYBOOK                                                                            \
    "01 R. 05 KIND PIC X. 88 IS-SUM VALUE 'A' THRU 'I'. 05 N PIC 9. 05 NAME PIC X(5).\n"         \
    "05 BODY PIC X(4). 05 SUMS REDEFINES BODY. 10 P PIC S9(3)V9 COMP-3. 10 Z PIC S99 LEADING.\n" \
    "05 WIDE REDEFINES BODY PIC N(2). 05 B PIC S9(4)V9 COMP SYNC. 05 FILLER PIC X.\n"            \
    "05 T OCCURS 0 TO 3 DEPENDING ON N. 10 C PIC X. 10 D PIC 9 OCCURS 2. 05 E PIC -Z9. 05 F "    \
    "COMP-1."
#define TRIP_SELECT "SUMS when IS-SUM\nWIDE when KIND = '1' or X'00' or first"
