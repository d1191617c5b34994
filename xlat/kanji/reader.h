/* The inner loop from the host's side. It leaves whatever needs a decision to its caller. */
#pragma once

#include "xlat/kanji/map.h"

struct kanji_reader {
    struct kanji_shifts shifts;
    /* What each code becomes, by mode: up to three bytes, then their count. 0 stops the loop. */
    uint32_t single[UINT8_MAX + 1];
    uint32_t twin[KANJI_HOST_CODES];
};

/* Takes the codes that the map defines, but for the few whose output is four bytes long. */
void kanji_reader_init(struct kanji_reader *reader, const struct kanji_profile *profile,
                       const struct kanji_map *map);

/* Makes the reader leave a host code to its caller. */
void kanji_reader_hold(struct kanji_reader *reader, int32_t host);

/*
 * Converts and follows shift codes until the input or the room runs out, or until a character that
 * it leaves to the caller: that one is `*held`, and is not consumed. It may scribble within `room`.
 */
struct step kanji_read(const struct kanji_reader *reader, enum kanji_mode *mode, struct chunk in,
                       uint8_t *out, size_t room, struct kanji_character *held);
