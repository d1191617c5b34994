/*
 * CSV or JSON is stored, or refused with its line, however it is split; and what was stored
 * survives. The input is a byte of settings, and text that is written over a part of a valid one.
 */
#include "tests/xlat/copybook/trip.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const uint8_t record[] = "\0\x22\0\0\xC1\xF2\xD5\x81\x94\x85\x40\x01\x23\x4F\xD1\xF2\0\0\x01"
                                "\x02\x40\xA7\xF1\xF2\xA8\xF3\xF4\x60\x40\xF5\x41\x10\0\0";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct trip trips[2];
    if (size < 3) {
        return 0;
    }
    struct trip *trip = &trips[data[0] & 1];
    if (!trip->format &&
        trip_init(trip, data[0] & 1 ? "stored=37,recfm=vb,as=jsonl" : "stored=37,recfm=vb",
                  TRIP_COPYBOOK, TRIP_SELECT) < 0) {
        abort();
    }
    CLEANUP(buffer_finish) struct buffer old = {0};
    CLEANUP(buffer_finish) struct buffer valid = {0};
    CLEANUP(buffer_finish) struct buffer text = {0};
    CLEANUP(buffer_finish) struct buffer whole = {0};
    CLEANUP(buffer_finish) struct buffer split = {0};
    buffer_append(&old, record, sizeof record - 1);
    buffer_append(&old, record, sizeof record - 1);
    if (!trip_show(trip, &old, &valid)) {
        abort();
    }
    size_t from = data[1] % valid.size;
    size_t to = size_min(from + data[2], valid.size);
    buffer_append(&text, valid.data, from);
    buffer_append(&text, data + 3, size - 3);
    buffer_append(&text, valid.data + to, valid.size - to);
    int result = trip_store(trip, &text, text.size, &old, &whole);
    if (result != trip_store(trip, &text, 1 + data[0] / 2, &old, &split) ||
        (result < 0 ? strncmp(trip->problem.text, "line ", 5) != 0 : !trip_same(&whole, &split))) {
        abort();
    }
    const char *failure = result < 0 ? NULL : trip_check(trip, &whole, size);
    if (failure) {
        fprintf(stderr, "%s\n", failure);
        abort();
    }
    return 0;
}
