/*
 * The one walk from stored bytes to text, which sizes a file, reads it at an offset, and streams
 * it. It goes in steps of bounded size, and can be taken up again from a copy of its `place`.
 */
#pragma once

#include "xlat/record/reader.h"
#include "xlat/view/resume_point.h"
#include "xlat/view/pipeline.h"

/* Where a walk stands between two steps. All zeros is the start of a file. */
struct place {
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

struct finding {
    bool found;
    uint64_t at;
    char cause[sizeof(struct codec_loss)];
};

struct findings {
    struct finding damage;
    struct finding loss;
};

struct decoding {
    const struct format *format;
    struct window window;
    struct place place;
    struct findings *findings; /* NULL if nobody asks */
    bool ended;
    uint64_t singly_until; /* records before this offset go one by one; only so are marks noted */
    uint64_t mark_limit;   /* `mark` is the last one passed in records, up to this shown offset */
    struct mark mark;
    bool has_mark;
    struct buffer carry; /* a character that is split between two pieces */
    struct buffer stage; /* the text of a step that the caller had no room for */
    size_t stage_taken;
};

/* Where a step puts its text. Without `data` it only counts. */
struct text {
    uint8_t *data;
    size_t room;
    size_t size;
};

/* `size` may be WINDOW_SEQUENTIAL. */
void decoding_init(struct decoding *decoding, const struct format *format, int fd, uint64_t size,
                   const struct place *from);
void decoding_finish(struct decoding *decoding);

/* Counts text up to the end, or up to a place at or after the stored offset `until`. */
int decoding_count(struct decoding *decoding, uint64_t until);

/* Fills `out`, unless the text ends or a sequence has to wait. Returns the size, or an errno. */
ssize_t decoding_read(struct decoding *decoding, uint8_t *out, size_t size);

/* Passes over `size` bytes of text, with the help of some scratch memory. */
int decoding_skip(struct decoding *decoding, uint64_t size, uint8_t *scratch, size_t scratch_size);

/* Writes a finding as a message. For damage, `fd` is searched for the settings that would fit. */
void finding_describe_loss(const struct finding *loss, struct problem *problem);
void finding_describe_damage(const struct finding *damage, const struct format *format, int fd,
                             uint64_t size, struct problem *problem);

/* The rest is for the steps. */

void finding_note(struct finding *finding, uint64_t at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Points `text` at the stage if it has less room than `size`. */
int decoding_make_room(struct decoding *decoding, struct text *text, size_t size);

/* Converts stored bytes from the offset `at`. Returns how many it took. */
size_t decoding_convert(struct decoding *decoding, struct chunk in, uint64_t at, struct text *text);

static inline void decoding_note_mark(struct decoding *decoding, uint64_t shown, uint64_t stored)
{
    if (shown <= decoding->mark_limit) {
        decoding->mark = (struct mark){.shown = shown, .stored = stored};
        decoding->has_mark = true;
    }
}

/* One piece of a record. */
int decode_record(struct decoding *decoding, struct text *text);
