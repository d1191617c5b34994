/* Assertions on whole conversions. Each takes the settings as a user spells them. */
#pragma once

#include "tests/support/unit.h"
#include "tests/xlat/view/harness.h"

#include <errno.h>

void expect_bytes(struct bytes actual, struct bytes expected);
void expect_words(const char *message, const char *words);

/* The file is sound, may be written, and shows this text. */
void expect_shown(const char *settings, struct bytes stored, struct bytes text);

/* It shows this text, under `salvage` if damaged, and the message holds these words. */
void expect_loss(const char *settings, struct bytes stored, struct bytes text, const char *words);
void expect_damage(const char *settings, struct bytes stored, struct bytes text, const char *words);

/* The text is stored as these bytes, wherever it is split between two writes. */
void expect_stored(const char *settings, struct bytes text, struct bytes stored);

/* Both ways. */
void expect_pair(const char *settings, struct bytes stored, struct bytes text);

/* Written byte by byte, the text is refused at its last byte. Likewise if it comes at once. */
void expect_refused(const char *settings, struct bytes text, int code, const char *words);

/* The text, saved over the `old` file, is stored as these bytes. */
void expect_edit(const char *settings, struct bytes old, struct bytes text, struct bytes stored);

/* The text, added to the end of the `old` file, makes it these bytes. */
void expect_append(const char *settings, struct bytes old, struct bytes text, struct bytes stored);

/* Appends `count` copies. */
void repeat(struct buffer *buffer, struct bytes bytes, size_t count);
