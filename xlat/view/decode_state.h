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
    struct codec_state state;
    bool line_open : 1;     /* the line's end waits for the next record's carriage control */
    bool needs_control : 1; /* this record's has not come yet */
    bool spaced : 1;        /* it only moved to a new line */
    bool overprint : 1;
    bool has_text : 1; /* this record has shown something */
};

struct decoding {
    const struct format *format;
    struct window window;
    struct checkpoint position;
    struct defects *defects; /* NULL if nobody asks */
    bool ended;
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

/* One piece of a record. */
int decode_record(struct decoding *decoding, struct step_output *text);
