/* What savesets and ZIP files both record about a VMS file. */
#pragma once

#include "xlat/container/member.h"

enum {
    VMS_BLOCK_SIZE = 512,
    VMS_NO_BACKUP = 0x2, /* among its characteristics */
    VMS_DIRECTORY = 0x2000,
};

/* All zeros is a file of which nothing is known. */
struct vms_file {
    struct member_attributes attributes;
    uint32_t characteristics;
    uint32_t end_block; /* from 1; 0 if all allocated blocks count */
    uint16_t first_free_byte;
    struct date created;
    struct date revised;
    uint32_t owner;
    uint16_t protection;
    bool has_owner;
    bool has_protection;
};

/* The things that a list of items can give, whatever codes it has for them. */
enum vms_item {
    VMS_ITEM_NONE,
    VMS_ITEM_FAT,
    VMS_ITEM_CHARACTERISTICS,
    VMS_ITEM_CREATED,
    VMS_ITEM_REVISED,
    VMS_ITEM_OWNER,
    VMS_ITEM_PROTECTION,
};

/* A value that is too short is passed over. */
void vms_file_take(struct vms_file *file, enum vms_item item, const uint8_t *value, size_t size);

/* From RMS's own numbers. */
void vms_file_set_format(struct vms_file *file, unsigned organization, unsigned format,
                         unsigned control);

/* Whether an end-of-file mark says where the data ends. Buckets can lie beyond it. */
bool vms_file_has_end(const struct vms_file *file);

/* The bytes before the end-of-file mark. */
uint64_t vms_file_size(const struct vms_file *file);

void vms_file_describe(const struct vms_file *file, struct member *member);
