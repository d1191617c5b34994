/* The reader of AWS and HET tapes. */
#include "tests/fuzz/read_container.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return read_container(&container_tape, data, size);
}
