/* The inner loop to the host's side. It leaves whatever needs a decision to its caller. */
#pragma once

#include "xlat/kanji/map.h"

struct kanji_writer {
    const struct kanji_charset *charset;
    const struct kanji_sparse *host_of; /* the characters that need no decision; not owned */
    struct kanji_shifts shifts;
    bool collides[UINT8_MAX + 1]; /* a shift code starts with this byte */
};

void kanji_writer_init(struct kanji_writer *writer, const struct kanji_charset *charset,
                       const struct kanji_shifts *shifts, const struct kanji_sparse *host_of);

/*
 * Converts until the input runs out, or until a character that it leaves to the caller: that one is
 * `*held`, and is not consumed. It keeps room for the closing shift, and may scribble within
 * `room`.
 */
struct step kanji_write(const struct kanji_writer *writer, enum kanji_mode *mode, struct chunk in,
                        uint8_t *out, size_t room, struct kanji_character *held);

/*
 * Writes a character that belongs to the mode `wanted`, after a shift code if it needs one. Returns
 * the size, or 0 if `room` would not also hold the closing shift.
 */
size_t kanji_write_bytes(const struct kanji_writer *writer, enum kanji_mode *mode,
                         enum kanji_mode wanted, const uint8_t *bytes, size_t size, uint8_t *out,
                         size_t room);

/* Writes the closing shift, if one is due. Returns its size. */
size_t kanji_write_end(const struct kanji_writer *writer, enum kanji_mode *mode, uint8_t *out);
