/* Any bytes as a stored file, under the format that the first byte picks. */
#include "tests/xlat/view/harness.h"

#include "xlat/base/cleanup.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 3) {
        return 0;
    }
    const struct format *format =
        harness_format(harness_settings[data[0] % harness_settings_count]);
    CLEANUP(buffer_finish) struct buffer stored = {0};
    /* Chance would seldom find a file's header, or a size in whole blocks. */
    bool helped = data[2] % 2;
    if (helped && format->framing.header_limit > 0) {
        CLEANUP(storing_finish) struct storing one_line = {.format = format};
        REQUIRE(storing_run(&one_line, BYTES("\n")) == 0);
        bytes_add(&stored, bytes_of(&one_line.stored));
    }
    bytes_add(&stored, (struct bytes){data + 3, size - 3});
    while (helped && format->framing.block_padded && stored.size % DISK_BLOCK != 0) {
        bytes_add(&stored, BYTES("\0"));
    }
    harness_check_stored(format, bytes_of(&stored), data[1] * 256U + data[2]);
    return 0;
}
