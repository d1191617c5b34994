#include "xlat/container/zip_fields.h"

#include "xlat/base/cleanup.h"
#include "xlat/container/bytes.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
    FIELD_PKWARE = 0x000C,
    FIELD_PKWARE_EARLY = 0x010C,
    FIELD_INFO_ZIP = 0x4D49,

    INFO_HEADER_SIZE = 12,
    INFO_STORED = 0,
    INFO_BITS = 1,
    INFO_DEFLATED = 2,
    INFO_SIZE = 128, /* of a structure, all that is of use lies before this */
};

bool zip_field_is_vms(unsigned id)
{
    return id == FIELD_PKWARE || id == FIELD_PKWARE_EARLY || id == FIELD_INFO_ZIP;
}

static bool read_pkware(const uint8_t *data, size_t size, struct vms_file *file)
{
    static const enum vms_item items[] = {
        [3] = VMS_ITEM_CHARACTERISTICS, [4] = VMS_ITEM_FAT,    [17] = VMS_ITEM_CREATED,
        [18] = VMS_ITEM_REVISED,        [21] = VMS_ITEM_OWNER, [22] = VMS_ITEM_PROTECTION,
    };
    if (size < 4 || crc32_z(0, data + 4, size - 4) != little32(data)) {
        return false;
    }
    for (size_t at = 4, length = 0; at + 4 <= size; at += 4 + length) {
        unsigned code = little16(data + at);
        length = little16(data + at + 2);
        if (code < COUNT_OF(items) && at + 4 + length <= size) {
            vms_file_take(file, items[code], data + at + 4, length);
        }
    }
    return true;
}

/* A 0 bit is a zero byte, and a 1 comes before the eight bits of another. */
static void unpack_bits(const uint8_t *data, size_t size, uint8_t out[INFO_SIZE])
{
    size_t bit = 0;
    for (size_t i = 0; i < INFO_SIZE && bit < 8 * size; i++) {
        bool is_literal = data[bit / 8] >> bit % 8 & 1;
        bit++;
        for (unsigned place = 0; is_literal && place < 8 && bit < 8 * size; place++, bit++) {
            out[i] |= (uint8_t)((data[bit / 8] >> bit % 8 & 1) << place);
        }
    }
}

/* Info-ZIP puts a method and a CRC before the stream. */
static bool unpack_deflated(const uint8_t *data, size_t size, uint8_t out[INFO_SIZE])
{
    size_t skip = size > 6 && little16(data) == Z_DEFLATED ? 6 : 0;
    z_stream stream = {
        .next_in = data + skip, .avail_in = (uInt)(size - skip), .avail_out = INFO_SIZE};
    stream.next_out = out;
    int status = inflateInit2(&stream, -MAX_WBITS);
    status = status == Z_OK ? inflate(&stream, Z_SYNC_FLUSH) : status;
    inflateEnd(&stream);
    return status == Z_STREAM_END || (status == Z_OK && stream.avail_out == 0);
}

static bool read_info_zip(const uint8_t *data, size_t size, struct vms_file *file)
{
    if (size < INFO_HEADER_SIZE) {
        return false;
    }
    uint8_t block[INFO_SIZE] = {0};
    const uint8_t *packed = data + INFO_HEADER_SIZE;
    size -= INFO_HEADER_SIZE;
    unsigned method = data[4] & 7U;
    if (method == INFO_STORED) {
        memcpy(block, packed, size < INFO_SIZE ? size : INFO_SIZE);
    } else if (method == INFO_BITS) {
        unpack_bits(packed, size, block);
    } else if (method != INFO_DEFLATED || !unpack_deflated(packed, size, block)) {
        return false;
    }
    if (!memcmp(data, "VFAB", 4)) {
        vms_file_set_format(file, block[29] >> 4, block[31], block[30]);
        file->attributes.lrecl = little16(block + 54);
        file->attributes.vfc_size = block[63];
    } else if (!memcmp(data, "VFHC", 4)) {
        file->end_block = little32(block + 16);
        file->first_free_byte = little16(block + 20);
    } else if (!memcmp(data, "VDAT", 4)) {
        vms_file_take(file, VMS_ITEM_REVISED, block + 12, 8);
        vms_file_take(file, VMS_ITEM_CREATED, block + 20, 8);
    } else if (!memcmp(data, "VPRO", 4)) {
        vms_file_take(file, VMS_ITEM_PROTECTION, block + 8, 2);
    }
    return true;
}

bool zip_field_read(unsigned id, const uint8_t *data, size_t size, struct vms_file *file)
{
    return !zip_field_is_vms(id) ||
           (id == FIELD_INFO_ZIP ? read_info_zip : read_pkware)(data, size, file);
}
