#include "xlat/container/member_serial.h"

#include "xlat/base/cleanup.h"

#include <stdio.h>

void member_put(const struct member *member, struct serial_writer *writer)
{
    const struct member_attributes *attributes = &member->attributes;
    const struct member_statistics *statistics = &member->statistics;
    const uint64_t numbers[] = {
        member->is_directory,
        member->naming,
        member->is_alias,
        member->is_unreadable,
        member->size,
        member->created.is_known,
        member->changed.is_known,
        (uint64_t)member->created.seconds,
        (uint64_t)member->changed.seconds,
        attributes->system,
        attributes->organization,
        attributes->format,
        attributes->control,
        attributes->lrecl,
        attributes->blksize,
        attributes->vfc_size,
        attributes->blocked,
        attributes->spanned,
        attributes->no_span,
        statistics->is_known,
        statistics->version,
        statistics->level,
        statistics->lines,
        statistics->initial_lines,
        statistics->modified_lines,
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        serial_put(writer, numbers[i]);
    }
    serial_put_text(writer, statistics->user);
    serial_put_text(writer, member->facts);
    serial_put_text(writer, member->damage);
}

void member_get(struct member *member, struct serial_reader *reader)
{
    struct member_attributes *attributes = &member->attributes;
    struct member_statistics *statistics = &member->statistics;
    member->is_directory = serial_get(reader, true);
    member->naming = (enum member_naming)serial_get(reader, MEMBER_NAMED_BY_ZIP);
    member->is_alias = serial_get(reader, true);
    member->is_unreadable = serial_get(reader, true);
    member->size = serial_get(reader, INT64_MAX);
    member->created.is_known = serial_get(reader, true);
    member->changed.is_known = serial_get(reader, true);
    member->created.seconds = (int64_t)serial_get(reader, UINT64_MAX);
    member->changed.seconds = (int64_t)serial_get(reader, UINT64_MAX);
    attributes->system = (enum member_system)serial_get(reader, MEMBER_OF_OTHER);
    attributes->organization = (enum member_organization)serial_get(reader, MEMBER_PDSE);
    attributes->format = (enum member_format)serial_get(reader, MEMBER_STMCR);
    attributes->control = (enum member_control)serial_get(reader, MEMBER_PRINT);
    attributes->lrecl = (uint32_t)serial_get(reader, UINT32_MAX);
    attributes->blksize = (uint32_t)serial_get(reader, UINT32_MAX);
    attributes->vfc_size = (uint8_t)serial_get(reader, UINT8_MAX);
    attributes->blocked = serial_get(reader, true);
    attributes->spanned = serial_get(reader, true);
    attributes->no_span = serial_get(reader, true);
    statistics->is_known = serial_get(reader, true);
    statistics->version = (uint8_t)serial_get(reader, UINT8_MAX);
    statistics->level = (uint8_t)serial_get(reader, UINT8_MAX);
    statistics->lines = (uint32_t)serial_get(reader, UINT32_MAX);
    statistics->initial_lines = (uint32_t)serial_get(reader, UINT32_MAX);
    statistics->modified_lines = (uint32_t)serial_get(reader, UINT32_MAX);
    AUTO_FREE char *user = serial_get_text(reader);
    snprintf(statistics->user, sizeof statistics->user, "%s", user ? user : "");
    member->facts = serial_get_text(reader);
    member->damage = serial_get_text(reader);
}
