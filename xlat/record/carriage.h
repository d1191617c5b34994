/* What carriage controls tell a printer: ASA's, IBM's machine codes, and those of VFC records. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum carriage_kind {
    CARRIAGE_NONE,
    CARRIAGE_ASA,     /* a character, which acts before the text */
    CARRIAGE_MACHINE, /* a command, which acts after the text or instead of it */
    CARRIAGE_VFC,     /* two bytes beside the data, for before and after it */
};

enum advance {
    ADVANCE_NONE,
    ADVANCE_RETURN, /* to the start of the same line */
    ADVANCE_LINES,
    ADVANCE_PAGE,
};

enum {
    MOTION_LINES_MAX = 127
};

struct motion {
    uint8_t advance; /* an enum advance */
    uint8_t lines;   /* for ADVANCE_LINES */
};

struct carriage_control {
    struct motion before;
    struct motion after;
    bool mute; /* the record's data is not printed */
    bool odd;  /* a channel skip, or unknown: the motions are those of a plain line */
};

struct carriage {
    enum carriage_kind kind;
    uint8_t spacing[3]; /* the controls for one, two and three lines */
    uint8_t page;
    uint8_t overprint;
    struct carriage_control controls[256]; /* under VFC, each byte's motion is in `before` */
};

void carriage_init(struct carriage *carriage, enum carriage_kind kind,
                   const uint8_t stored_of_ascii[128]);

/* `code` is a record's first byte, or the two control bytes of VFC, the first one high. */
static inline struct carriage_control carriage_read(const struct carriage *carriage, unsigned code)
{
    struct carriage_control last = carriage->controls[(uint8_t)code];
    if (carriage->kind != CARRIAGE_VFC) {
        return last;
    }
    struct carriage_control control = carriage->controls[(uint8_t)(code >> 8)];
    control.after = last.odd ? control.after : last.before;
    control.odd |= last.odd;
    return control;
}

/* The byte that spaces over `blank_lines` as well, which are no more than an old record had. */
static inline uint8_t carriage_spacing(const struct carriage *carriage, unsigned blank_lines)
{
    return carriage->kind == CARRIAGE_VFC ? (uint8_t)(blank_lines + 1)
                                          : carriage->spacing[blank_lines];
}

/* The machine code that prints, and then skips to a new page. */
#define MACHINE_PRINT_THEN_PAGE 0x89

static inline bool motion_leaves_line(struct motion motion)
{
    return motion.advance >= ADVANCE_LINES;
}

static inline unsigned motion_blank_lines(struct motion motion)
{
    return motion.advance == ADVANCE_LINES ? motion.lines - 1U : 0;
}
