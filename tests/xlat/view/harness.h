/* Formats, sources in memory, and whole conversions, for the tests and fuzz targets of views. */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/view/encoder.h"
#include "xlat/view/view.h"

/* Ends the program, since a fuzz target has no other way to fail. */
#define REQUIRE(condition) ((condition) ? (void)0 : harness_fail(#condition, __FILE__, __LINE__))
_Noreturn void harness_fail(const char *what, const char *file, int line);

/* The bytes of a string literal, which may hold NULs. */
#define BYTES(literal) ((struct bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

struct bytes {
    const uint8_t *data;
    size_t size;
};

struct bytes bytes_of(const struct buffer *buffer);
bool bytes_equal(struct bytes a, struct bytes b);
void bytes_add(struct buffer *buffer, struct bytes bytes);

/* The format for some settings. It is made once, and lasts. */
const struct format *harness_format(const char *settings);

/* A stored file, its view, and all of its text. */
struct view_sample {
    const struct format *format;
    struct buffer stored;
    struct source source; /* of those bytes */
    struct view *view;
    struct buffer text;
};

void sample_init(struct view_sample *sample, const struct format *format, struct bytes stored);
void sample_finish(struct view_sample *sample);

/* Keeps a view, destroys it, and recalls it. Its reads are then checked against its index. */
struct view *harness_recall(const struct format *format, struct view *view, uint64_t stored_size);

/* How a text is to be stored, and what came of it. Start with the inputs alone. */
struct storing {
    const struct format *format;
    const struct view_sample *old; /* may be NULL */
    struct resume_point from;
    size_t first_write; /* 0: as the others */
    size_t write_size;  /* 0: all at once */

    struct buffer stored; /* from the resume point on */
    size_t accepted;      /* the text before the write that failed; all of it if none did */
    struct resume_point resume;
    bool altered;
    struct problem problem;
};

int storing_run(struct storing *storing, struct bytes text);
void storing_finish(struct storing *storing);

/* Checks all that must hold for any stored bytes. `seed` picks offsets. */
void harness_check_stored(const struct format *format, struct bytes stored, uint64_t seed);

/* Checks all that must hold for any text, also when it replaces the `old` stored bytes. */
void harness_check_text(const struct format *format, struct bytes text, struct bytes old,
                        uint64_t seed);

/* Settings of every kind, for properties. */
extern const char *const harness_settings[];
extern const size_t harness_settings_count;
