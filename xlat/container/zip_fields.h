/* The extra fields in which a ZIP entry carries a VMS file's attributes. */
#pragma once

#include "xlat/container/vms_file.h"

bool zip_field_is_vms(unsigned id);

/* Adds what one field says. Returns false for one that is VMS's but damaged. */
bool zip_field_read(unsigned id, const uint8_t *data, size_t size, struct vms_file *file);
