/*
 * How records lie in a stored file. A record format is a `record_type`: it says where the next
 * segment is, and writes a record. reader.h and writer.h do what all formats have in common.
 */
#pragma once

#include "xlat/record/options.h"
#include "xlat/source/window.h"

enum {
    PIECE_SIZE_MAX = 16 * 1024, /* the most data at once; a longer record comes in several pieces */
    DISK_BLOCK = 512,           /* of VMS */
    VFC_PLAIN_LINE = 0x018D,    /* a new line before the text, and a carriage return after it */
};

/* The stored bytes that pad and end records. */
struct framing_bytes {
    uint8_t space;
    uint8_t cr;
    uint8_t lf;
    bool either_line_end; /* if they are EBCDIC, a stream's lines may end in NL or in LF */
};

/* A record format with all of its details settled. */
struct framing {
    const struct record_type *type;
    size_t capacity;     /* the most data bytes that may be written into one record */
    size_t stride;       /* from one record to the next, if that is fixed; else 0 */
    size_t block_size;   /* the largest block to write; 0 if there are no blocks */
    size_t header_limit; /* the longest record that a new file's header allows; 0 if it has none */
    enum rdw rdw;
    bool spanned;      /* records are written in segments, to fill the blocks */
    bool canonical;    /* a record can be stored in only one way */
    bool block_padded; /* zeros that end a file of whole disk blocks are no records */
    bool own_ends;     /* a record may bring `line_end`; in a delimited one, its LF is enough */
    uint8_t line_end[2];
    uint8_t pad; /* the stored space */
    uint8_t ending[2];
    size_t ending_size; /* of what follows each record, or each of odd size */
};

/* Where a reader stands. All zeros but for `offset` is the start of a record and of a block. */
struct record_cursor {
    uint64_t offset;
    uint64_t start;        /* of the present or last record, at its first descriptor */
    uint32_t size;         /* its data bytes so far */
    uint32_t left;         /* the data bytes left in its present segment */
    uint32_t block_left;   /* the bytes of the block that follow that segment */
    uint32_t size_limit;   /* from the file's header; 0 until that has been read */
    uint8_t trailer;       /* the bytes that follow the segment's data */
    uint8_t end_flags;     /* of a record that says that it is the last; else 0 */
    bool wide : 1;         /* the file's header asks for descriptors of 4 bytes */
    bool like_padding : 1; /* the last record would be taken for padding at the end of a file */
    bool in_record : 1;
    bool continued : 1; /* another segment follows this one */
    bool ragged : 1;    /* the file ended without a trailer, so nothing can simply be appended */
    bool lost : 1;      /* after damage: no descriptor has been found yet */
    bool loose : 1;     /* after damage: no block has been found yet */
};

/* A whole record, or a part that has a descriptor of its own. */
struct segment {
    size_t header;
    size_t size;
    size_t trailer; /* may be missing at the end of the file */
    bool first;
    bool last;
    bool own_end;           /* the trailer starts with a line end that the record brought */
    uint16_t print_control; /* of VFC */
    bool filler;            /* `header` bytes that belong to no record */
    const char *damage;     /* what is wrong `header` bytes on; nothing else is then valid */
    const char *loss;       /* what a copy of the record would not have */
};

struct record_extent {
    uint32_t start;
    uint32_t size;
};

struct record_writer;

struct record_type {
    /* Fills in what depends on the format. */
    void (*prepare)(struct framing *framing, const struct record_options *options,
                    const struct framing_bytes *bytes);

    /* Describes the segment at the cursor, short of the end. Of the cursor, it keeps the blocks. */
    int (*locate)(const struct framing *framing, struct window *window,
                  struct record_cursor *cursor, struct segment *segment);

    /*
     * The fast path between two records: moves the cursor over at most `most` whole and sound ones
     * in the `size` bytes at it. Gives where their data lie in those, and their count. May be NULL.
     */
    size_t (*split)(const struct framing *framing, const uint8_t *data, size_t size,
                    struct record_cursor *cursor, struct record_extent *extents, size_t most);

    /* Takes over what the file that is replaced says of all its records. May be NULL. */
    int (*begin_file)(struct record_writer *writer, struct window *old);

    /* Writes a record of at most `capacity` bytes. */
    int (*write)(struct record_writer *writer, const uint8_t *data, size_t size);

    /* Copies the record between two cursors. NULL if its bytes are right wherever they are put. */
    int (*keep)(struct record_writer *writer, struct window *window,
                const struct record_cursor *from, const struct record_cursor *to);

    /* Writes the open block. NULL if there never is one. */
    int (*end_block)(struct record_writer *writer);

    /* Ends the file as `old` does after its `last` record, which is NULL if unknown. May be NULL.
     */
    int (*end_file)(struct record_writer *writer, struct window *old,
                    const struct record_cursor *last);

    size_t plausible_size; /* after damage, a descriptor is believed only up to this size */
    bool padded;           /* short records are filled up with spaces */
    bool delimited;        /* `ending` ends a record, so that no record can hold it */
};

extern const struct record_type record_fixed, record_variable, record_rms_variable, record_rms_vfc,
    record_delimited, record_ftp, record_micro_focus, record_text_line;

void framing_init(struct framing *framing, const struct record_options *options,
                  const struct framing_bytes *bytes);

/* The length of `data` without the padding at its end. */
size_t framing_trim(const struct framing *framing, const uint8_t *data, size_t size);

/* Whether a record with this data would be taken to bring its own line end. */
bool framing_has_own_end(const struct framing *framing, const uint8_t *data, size_t size);

/* Whether a record with this data is stored as zeros alone, in a format that may be padded so. */
bool framing_is_like_padding(const struct framing *framing, const uint8_t *data, size_t size);

/* Makes a filler of the padding at the cursor. Returns 1, 0 if there is none, or an errno. */
int framing_locate_padding(struct window *window, const struct record_cursor *cursor,
                           struct segment *segment);

/* For record formats: makes a filler of `size` bytes at the cursor, or damage if they are cut. */
int framing_locate_filler(struct window *window, const struct record_cursor *cursor, size_t size,
                          struct segment *segment);
