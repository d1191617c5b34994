/*
 * A copybook and a select file are read, or refused with their line; then any record survives
 * being shown and stored. The input is a byte of settings, and those three with NULs between them.
 */
#include "tests/xlat/copybook/trip.h"
#include "xlat/copybook/layout.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A fuzzer would take long to come upon a first copybook that is valid. */
static const char *const beginnings[] = {"", "01 R. 05 N PIC 9. 05 A PIC ", TRIP_COPYBOOK,
                                         "01 R. 05 N PIC 9. 88 C VALUE 1. 05 A PIC X. 05 B "};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t cells_max = 2000;
    const char *beginning = beginnings[size > 0 ? data[0] >> 6 : 0];
    CLEANUP(buffer_finish) struct buffer input = {0};
    if (size == 0 || buffer_reserve(&input, strlen(beginning) + size + 2) < 0) {
        return 0;
    }
    char *copybook = memset(input.data, 0, input.capacity);
    const char *end = mempcpy(stpcpy(copybook, beginning), data + 1, size - 1);
    const char *select = copybook + strlen(copybook) + 1;
    const char *bytes = select + strlen(select) + 1;
    char settings[100];
    snprintf(settings, sizeof settings, "stored=%s,recfm=%s,odo=%s,as=%s",
             data[0] & 1 ? "37" : "819", data[0] & 2 ? "vb" : "fb", data[0] & 4 ? "fixed" : "slide",
             data[0] & 8 ? "jsonl" : "csv");
    CLEANUP(trip_finish) struct trip trip;
    if (trip_init(&trip, settings, copybook, select) < 0) {
        if (!strstr(trip.problem.text, "/nonexistent/copybook") &&
            !strstr(trip.problem.text, "select:")) {
            abort();
        }
        return 0;
    }
    const struct row_layout *layout = trip.format->rows;
    if (bytes >= end || layout->cells > cells_max || layout->longest > cells_max) {
        return 0;
    }
    size_t length = layout->lrecl ? layout->lrecl : (size_t)(end - bytes);
    CLEANUP(buffer_finish) struct buffer file = {0};
    const uint8_t descriptor[] = {(uint8_t)((length + 4) >> 8), (uint8_t)(length + 4), 0, 0};
    buffer_append(&file, descriptor, layout->lrecl ? 0 : sizeof descriptor);
    for (size_t i = 0; i < length; i++) {
        buffer_append(&file, (const uint8_t *)bytes + i % (size_t)(end - bytes), 1);
    }
    const char *failure = trip_check(&trip, &file, size);
    if (failure) {
        fprintf(stderr, "%s: %s\n", settings, failure);
        abort();
    }
    return 0;
}
