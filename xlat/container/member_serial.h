/* What a container says of one member, as bytes for the cache: not its name, spans or links. */
#pragma once

#include "xlat/base/serial.h"
#include "xlat/container/member.h"

void member_put(const struct member *member, struct serial_writer *writer);
void member_get(struct member *member, struct serial_reader *reader);
