/* The inner loops from and to the host's side. They ask their caller whatever needs a decision. */
#pragma once

#include "xlat/kanji/map.h"

/* What becomes of such a character. It comes as nothing, in the character's own mode. */
struct kanji_outcome {
    enum kanji_mode mode;
    struct kanji_bytes bytes;
    bool passes; /* the character's own bytes are written instead */
    bool counts; /* toward `counted`, once it is written */
};

static inline void kanji_outcome_set_host(struct kanji_outcome *outcome, int32_t host)
{
    outcome->mode = kanji_host_mode((uint32_t)host);
    outcome->bytes = kanji_host_bytes((uint32_t)host);
}

/* The initial mode, or the other one. */
static inline enum kanji_mode kanji_mode_of(const struct kanji_shifts *shifts, bool shifted)
{
    return (shifts->initial == KANJI_MODE_KANJI) != shifted ? KANJI_MODE_KANJI : KANJI_MODE_EBCDIC;
}

/* One call of a loop. The caller's own structure starts with this one. */
struct kanji_run {
    /* Returns 0, or a negative errno that ends the run. It is asked again if there was no room. */
    int (*decide)(struct kanji_run *run, struct kanji_character held, const uint8_t *bytes,
                  struct kanji_outcome *outcome);
    enum kanji_mode mode; /* where the host's text stands */
    uint64_t counted;
};

struct kanji_reader {
    struct kanji_shifts shifts;
    /* What each code becomes, by mode: up to three bytes, then their count. 0 asks the caller. */
    uint32_t single[UINT8_MAX + 1];
    uint32_t pair[KANJI_HOST_CODES];
};

struct kanji_writer {
    const struct kanji_charset *charset;
    const struct sparse *host_of; /* the characters that need no decision; not owned */
    struct kanji_shifts shifts;
    bool collides[UINT8_MAX + 1]; /* a shift code starts with this byte */
};

/* Takes the codes that the map defines, but for the few whose output is four bytes long. */
void kanji_reader_init(struct kanji_reader *reader, const struct kanji_profile *profile,
                       const struct kanji_map *map);

/* Makes the reader ask about a host code. */
void kanji_reader_hold(struct kanji_reader *reader, int32_t host);

void kanji_writer_init(struct kanji_writer *writer, const struct kanji_charset *charset,
                       const struct kanji_shifts *shifts, const struct sparse *host_of);

/*
 * Each converts until the input or the room runs out, and may scribble within `room`. Writing keeps
 * room for the closing shift.
 */
struct step kanji_read(const struct kanji_reader *reader, struct kanji_run *run, struct chunk in,
                       uint8_t *out, size_t room);
struct step kanji_write(const struct kanji_writer *writer, struct kanji_run *run, struct chunk in,
                        uint8_t *out, size_t room);

/* Writes the closing shift, if one is due. Returns its size. */
size_t kanji_write_end(const struct kanji_writer *writer, uint8_t *shifted, uint8_t *out);
