#include "fs/file/change.h"

#include "fs/backing/disk.h"

int change_add(void *context, const uint8_t *data, size_t size)
{
    struct change *change = context;
    int result = disk_write(change->staged->fd, data, size, change->end - change_origin(change));
    uint64_t before = change->end;
    change->end += size;
    /* The disk works while the rest is converted, and not while the commit waits for it. */
    if (!change->is_append && before / CHANGE_FLUSH_STEP != change->end / CHANGE_FLUSH_STEP) {
        flusher_start(&change->flusher, change->staged->fd);
    }
    return result;
}
