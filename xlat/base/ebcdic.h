/* The bytes that mean the same in every EBCDIC code page. */
#pragma once

enum {
    EBCDIC_TAB = 0x05,
    EBCDIC_CR = 0x0D,
    SHIFT_OUT = 0x0E, /* double-byte characters follow */
    SHIFT_IN = 0x0F,
    EBCDIC_NL = 0x15,
    EBCDIC_LF = 0x25,
    EBCDIC_SPACE = 0x40,
    EBCDIC_ZERO = 0xF0,
};
