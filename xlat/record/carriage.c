#include "xlat/record/carriage.h"

enum {
    /* A machine code is 5 bits of motion and 3 of command. */
    MACHINE_COMMAND_BITS = 3,
    MACHINE_PRINT = 1,
    MACHINE_IMMEDIATE = 3,
    MACHINE_SPACING_MAX = 3,
    MACHINE_CHANNEL_1 = 0x11,
    MACHINE_CHANNEL_12 = 0x1C,

    /* Beyond the counts of lines, a VFC byte sends the control character in its low bits. */
    VFC_LINE_FEED = 0x8A,
    VFC_FORM_FEED = 0x8C,
    VFC_RETURN = 0x8D,
};

static const struct motion new_line = {ADVANCE_LINES, 1};
static const struct motion new_page = {ADVANCE_PAGE, 0};
static const struct motion same_line = {ADVANCE_RETURN, 0};

static struct carriage_control read_asa(const struct carriage *carriage, unsigned code)
{
    struct carriage_control control = {new_line, same_line, false, false};
    for (; control.before.lines <= sizeof carriage->spacing; control.before.lines++) {
        if (code == carriage->spacing[control.before.lines - 1]) {
            return control;
        }
    }
    control.odd = code != carriage->page && code != carriage->overprint;
    control.before = control.odd ? new_line : code == carriage->page ? new_page : same_line;
    return control;
}

static struct carriage_control read_machine(unsigned code)
{
    unsigned command = code & ((1U << MACHINE_COMMAND_BITS) - 1);
    unsigned motion = code >> MACHINE_COMMAND_BITS;
    bool skips = motion >= MACHINE_CHANNEL_1 && motion <= MACHINE_CHANNEL_12;
    struct carriage_control control = {.after = new_line, .odd = true};
    if ((command != MACHINE_PRINT && command != MACHINE_IMMEDIATE) ||
        (motion > MACHINE_SPACING_MAX && !skips)) {
        return control;
    }
    control.mute = command == MACHINE_IMMEDIATE;
    control.odd = motion > MACHINE_CHANNEL_1;
    if (motion == MACHINE_CHANNEL_1) {
        control.after = new_page;
    } else if (!skips) {
        control.after = motion ? (struct motion){ADVANCE_LINES, (uint8_t)motion} : same_line;
    }
    return control;
}

static struct carriage_control read_vfc(unsigned byte)
{
    struct carriage_control control = {new_line, same_line, false, false};
    if (byte <= MOTION_LINES_MAX) {
        control.before = (struct motion){byte ? ADVANCE_LINES : ADVANCE_NONE, (uint8_t)byte};
    } else if (byte == VFC_FORM_FEED || byte == VFC_RETURN) {
        control.before = byte == VFC_FORM_FEED ? new_page : same_line;
    } else {
        control.odd = byte != VFC_LINE_FEED;
    }
    return control;
}

void carriage_init(struct carriage *carriage, enum carriage_kind kind,
                   const uint8_t stored_of_ascii[128])
{
    const uint8_t *stored = stored_of_ascii;
    if (kind == CARRIAGE_ASA) {
        *carriage = (struct carriage){kind,
                                      {stored[' '], stored['0'], stored['-']},
                                      .page = stored['1'],
                                      .overprint = stored['+']};
    } else if (kind == CARRIAGE_MACHINE) {
        *carriage = (struct carriage){kind, {0x09, 0x11, 0x19}, .page = 0x8B, .overprint = 0x01};
    } else {
        *carriage = (struct carriage){kind, {1, 2, 3}, .page = VFC_FORM_FEED, .overprint = 0};
    }
    for (unsigned code = 0; kind != CARRIAGE_NONE && code <= UINT8_MAX; code++) {
        carriage->controls[code] = kind == CARRIAGE_ASA       ? read_asa(carriage, code)
                                   : kind == CARRIAGE_MACHINE ? read_machine(code)
                                                              : read_vfc(code);
    }
}
