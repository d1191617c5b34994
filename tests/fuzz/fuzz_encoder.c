/* Any bytes as text to store, over an old file that is made from the start of the same bytes. */
#include "tests/xlat/view/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 4) {
        return 0;
    }
    const struct format *format =
        harness_format(harness_settings[data[0] % harness_settings_count]);
    uint64_t seed = data[1] * 256U + data[2];
    struct bytes before = {data + 4, size_min(data[3], size - 4)};
    struct bytes text = {before.data + before.size, size - 4 - before.size};
    struct storing old = {.format = format};
    harness_check_text(format, text,
                       storing_run(&old, before) == 0 ? bytes_of(&old.stored) : before, seed);
    storing_finish(&old);
    return 0;
}
