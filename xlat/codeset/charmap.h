/* One code set, loaded: from codes to characters and back. */
#pragma once

#include "xlat/codeset/library.h"
#include "xlat/codeset/sparse.h"

enum {
    POINT_SHIFT = -3,     /* SO or SI, which is no character */
    POINT_PAIR = 1 << 30, /* marks two code points that share one code; see pair_point */
    CHARMAP_PAIRS_MAX = 64,
};

struct code {
    uint8_t bytes[8];
    uint32_t size; /* 0: there is no such code */
};

struct charmap {
    enum codeset_kind kind;
    bool has_nl; /* EBCDIC's NL and LF are both there */
    /*
     * Reading: a tree with a level for each byte, whose root is node 0, or node 1 when shifted. A
     * cell holds a character, or POINT_SHIFT less the number of the next node.
     */
    int32_t (*nodes)[256];
    size_t node_count;
    size_t node_room;
    /* Writing: only codes that read back as the same character. */
    struct sparse codes;
    struct {
        int32_t point;
        int32_t code;
    } pairs[CHARMAP_PAIRS_MAX];
    size_t pair_count;
};

/* Two code points as one number, or POINT_BROKEN if they are too high to be in any such pair. */
static inline int32_t pair_point(int32_t first, int32_t second)
{
    bool fits = first >= 0 && first < 0x8000 && second >= 0 && second < 0x8000;
    return fits ? POINT_PAIR | first << 15 | second : POINT_BROKEN;
}

static inline int32_t pair_first(int32_t pair)
{
    return (pair >> 15) & 0x7FFF;
}

static inline int32_t pair_second(int32_t pair)
{
    return pair & 0x7FFF;
}

static inline bool charmap_is_unicode(const struct charmap *map)
{
    return map->kind >= CODESET_UTF8 && map->kind <= CODESET_UTF32LE;
}

/* These fill a zeroed map, and return 0 or a negative errno. Finish the map in either case. */
int charmap_load(struct charmap *map, const struct codeset *set);

/* A single-byte map in which the characters are the numbers 0 to 255; -1 marks what is missing. */
int charmap_from_arrays(struct charmap *map, const int32_t read[256], const int32_t write[256]);

void charmap_finish(struct charmap *map);

/* Makes NL the line feed, and LF U+0085. For a map that `has_nl`. */
void charmap_swap_line_ends(struct charmap *map);

/* Reads the first character. `size` is at least 1. */
struct character charmap_read(const struct charmap *map, bool shifted, const uint8_t *in,
                              size_t size);

/* The code of a character. In a code set with shifts, a code of two bytes needs the shift. */
struct code charmap_write(const struct charmap *map, int32_t point);

/* What stands for a character that is missing: U+FFFD where there is one, else SUB. */
struct code charmap_substitute(const struct charmap *map, bool shifted);
