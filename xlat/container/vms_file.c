#include "xlat/container/vms_file.h"

#include "xlat/container/bytes.h"
#include "xlat/container/reader.h"

#include <stdio.h>

enum {
    CONTROL_FORTRAN = 1,
    CONTROL_CARRIAGE_RETURN = 2,
    CONTROL_PRINT = 4,
    CONTROL_NO_SPAN = 8,
};

void vms_file_set_format(struct vms_file *file, unsigned organization, unsigned format,
                         unsigned control)
{
    struct member_attributes *attributes = &file->attributes;
    attributes->format = format <= MEMBER_STMCR - MEMBER_UDF ? MEMBER_UDF + format : MEMBER_UDF;
    attributes->organization = organization == 0   ? MEMBER_SEQUENTIAL
                               : organization == 1 ? MEMBER_RELATIVE
                                                   : MEMBER_INDEXED;
    attributes->control = control & CONTROL_FORTRAN           ? MEMBER_ASA
                          : control & CONTROL_PRINT           ? MEMBER_PRINT
                          : control & CONTROL_CARRIAGE_RETURN ? MEMBER_CARRIAGE_RETURN
                                                              : MEMBER_NO_CONTROL;
    attributes->no_span = control & CONTROL_NO_SPAN;
}

static void take_fat(struct vms_file *file, const uint8_t *fat)
{
    vms_file_set_format(file, fat[0] >> 4, fat[0] & 0xFU, fat[1]);
    file->attributes.lrecl = little16(fat + 2);
    if (file->attributes.format == MEMBER_FIX && file->attributes.lrecl == 0) {
        file->attributes.lrecl = little16(fat + 16);
    }
    file->attributes.vfc_size = fat[15];
    file->end_block = (uint32_t)little16(fat + 8) << 16 | little16(fat + 10);
    file->first_free_byte = little16(fat + 12);
}

void vms_file_take(struct vms_file *file, enum vms_item item, const uint8_t *value, size_t size)
{
    if (item == VMS_ITEM_FAT && size >= 18) {
        take_fat(file, value);
    } else if (item == VMS_ITEM_CHARACTERISTICS && size >= 4) {
        file->characteristics = little32(value);
    } else if (item == VMS_ITEM_CREATED && size >= 8) {
        file->created = date_of_vms(little64(value));
    } else if (item == VMS_ITEM_REVISED && size >= 8) {
        file->revised = date_of_vms(little64(value));
    } else if (item == VMS_ITEM_OWNER && size >= 4) {
        file->owner = little32(value);
        file->has_owner = true;
    } else if (item == VMS_ITEM_PROTECTION && size >= 2) {
        file->protection = little16(value);
        file->has_protection = true;
    }
}

bool vms_file_has_end(const struct vms_file *file)
{
    return file->end_block > 0 && file->attributes.organization == MEMBER_SEQUENTIAL;
}

uint64_t vms_file_size(const struct vms_file *file)
{
    return file->end_block
               ? (uint64_t)(file->end_block - 1) * VMS_BLOCK_SIZE + file->first_free_byte
               : 0;
}

/* As DIRECTORY/FULL shows it. A set bit denies. */
static void note_protection(struct member *member, unsigned protection)
{
    char text[32];
    size_t used = 0;
    for (const char *class = "SOGW"; *class; class ++) {
        text[used++] = *class;
        text[used++] = ':';
        for (const char *right = "RWED"; *right; right++, protection >>= 1) {
            text[used] = *right;
            used += !(protection & 1);
        }
        text[used++] = class[1] ? ',' : '\0';
    }
    reader_note_fact(member, "protection", raw_name_of(text));
}

void vms_file_describe(const struct vms_file *file, struct member *member)
{
    member->created = file->created.is_known ? file->created : member->created;
    member->changed = file->revised.is_known   ? file->revised
                      : file->created.is_known ? file->created
                                               : member->changed;
    if (member->is_directory) {
        return;
    }
    member->attributes = file->attributes;
    member->attributes.system = MEMBER_OF_VMS;
    if (file->attributes.format == MEMBER_VFC && file->attributes.vfc_size == 0) {
        member->attributes.vfc_size = 2;
    }
    if (file->has_owner) {
        char text[32];
        snprintf(text, sizeof text, "[%o,%o]", file->owner >> 16, file->owner & 0xFFFF);
        reader_note_fact(member, "owner", raw_name_of(text));
    }
    if (file->has_protection) {
        note_protection(member, file->protection);
    }
}
