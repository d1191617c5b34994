/* The reader of ZIP files. */
#include "tests/fuzz/read_container.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return read_container(&container_zip, data, size);
}
