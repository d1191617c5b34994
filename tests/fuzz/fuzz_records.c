/* Any bytes as a stored file, under the format that the first byte picks. */
#include "tests/xlat/view/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size >= 3) {
        harness_check_stored(harness_format(harness_settings[data[0] % harness_settings_count]),
                             (struct bytes){data + 3, size - 3}, data[1] * 256U + data[2]);
    }
    return 0;
}
