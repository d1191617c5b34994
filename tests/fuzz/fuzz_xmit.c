/* The reader of XMIT files. */
#include "tests/fuzz/read_container.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return read_container(&container_xmit, data, size);
}
