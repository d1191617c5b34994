/* The state of a walk from stored bytes to text, and what all of its steps use. */
#pragma once

#include "xlat/record/reader.h"
#include "xlat/view/defect.h"
#include "xlat/view/resume_point.h"

/* Where a walk stands between two steps. All zeros is the start of a file. */
struct checkpoint {
    uint64_t shown;
    struct record_cursor cursor; /* a stream uses only its offset */
    uint32_t blanks;             /* held back, since they may turn out to be padding */
    uint32_t line_size;          /* the stored text since the carriage was at the margin */
    struct codec_state state;

    /* The carriage. */
    bool line_open : 1; /* the line's end waits for another record's control */
    bool returned : 1;  /* more text would overprint that line */
    bool advanced : 1;  /* a VFC record has already moved on to the next line */

    /* The present record. */
    bool needs_control : 1; /* its control has not come yet */
    bool needs_text : 1;    /* nor has the text after that control */
    bool spaced : 1;        /* its text starts a line, but no page */
    bool overprint : 1;
    bool mute : 1; /* its data is not printed */
    bool own_end : 1;
    bool has_text : 1; /* it has shown something */
    struct motion after;
};

struct decoding {
    const struct format *format;
    struct window window;
    struct checkpoint position;
    struct defects *defects; /* NULL if nobody asks */
    bool ended;
    uint64_t stop;         /* a step that can end at this offset does so; UINT64_MAX for none */
    uint64_t singly_until; /* records before this offset go one by one, and note resume points */
    uint64_t resume_limit; /* `resume` is the last one in records, up to this shown offset */
    struct resume_point resume;
    bool has_resume;
    struct buffer carry;   /* a character that is split between two pieces */
    struct buffer pending; /* the text of a step that the caller had no room for */
    size_t pending_taken;
    struct row_decoding *rows; /* with a copybook, from the first step on */
};

/* Where a step puts its text. Without `data` it only counts. */
struct step_output {
    uint8_t *data;
    size_t room;
    size_t size;
};

/* Points `text` at `pending` if it has less room than `size`. */
int decoding_make_room(struct decoding *decoding, struct step_output *text, size_t size);

/* Converts stored bytes from the offset `at`. Returns how many it took. */
size_t decoding_convert(struct decoding *decoding, struct chunk in, uint64_t at,
                        struct step_output *text);

static inline void decoding_note_resume_point(struct decoding *decoding, uint64_t shown,
                                              uint64_t stored)
{
    if (shown <= decoding->resume_limit) {
        decoding->resume = (struct resume_point){.shown = shown, .stored = stored};
        decoding->has_resume = true;
    }
}

/* Notes a resume point after `text` and before the next record, if the framing allows one. */
static inline void decoding_note_boundary(struct decoding *decoding, const struct step_output *text)
{
    const struct checkpoint *position = &decoding->position;
    if (record_at_boundary(&position->cursor)) {
        decoding_note_resume_point(decoding, position->shown + text->size, position->cursor.offset);
    }
}

static inline void step_output_put(struct step_output *text, uint8_t byte)
{
    if (text->data) {
        text->data[text->size] = byte;
    }
    text->size++;
}

static inline void decoding_end_line(struct decoding *decoding, struct step_output *text)
{
    for (size_t i = 0; i < decoding->format->eol_size; i++) {
        step_output_put(text, decoding->format->eol[i]);
    }
    decoding->position.line_open = decoding->position.returned = false;
    decoding->position.line_size = 0;
}

/* One piece of a record. */
int decode_record(struct decoding *decoding, struct step_output *text);
