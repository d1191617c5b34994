/* Shows what carriage controls do: line ends, form feeds, and a CR before an overprint. */
#pragma once

#include "xlat/view/decode_state.h"

/* The most text that the controls of one record make. */
enum {
    CARRIAGE_TEXT_MAX = 4 * (MOTION_LINES_MAX + 2)
};

/* Does what comes before the record's text. Takes a control in the data from the piece. */
void show_control(struct decoding *decoding, struct piece *piece, struct step_output *text);

/* Comes before the record's first text, which starts with the stored byte `first`. */
void show_text_start(struct decoding *decoding, uint8_t first, struct step_output *text);

/* Does what comes after it. */
void show_control_end(struct decoding *decoding, struct step_output *text);
