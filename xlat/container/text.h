/* Names and labels from a container, made into harmless UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* It leaves room within NAME_MAX for a version, and for a mark that tells equal names apart. */
    TEXT_NAME_SIZE = 237
};

/* From IBM-037 to Latin-1. */
void text_from_ebcdic(uint8_t *out, const uint8_t *bytes, size_t size);

/*
 * Writes the bytes as UTF-8, with control characters as %XX. Bytes that are not UTF-8 count as
 * Latin-1. What does not fit in `room` is left off.
 */
void text_clean(char *out, size_t room, const uint8_t *bytes, size_t size, bool is_ebcdic);

/* The same, with `/`, and the dots of `.` and `..`, as %XX too. An empty name becomes `%`. */
void text_clean_name(char out[TEXT_NAME_SIZE], const uint8_t *bytes, size_t size, bool is_ebcdic);

/* The value of `count` ASCII digits, at most 9; -1 if they are not all digits. */
int text_number(const uint8_t *digits, size_t count);
