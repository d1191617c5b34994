/* Tells whether the first bytes of records are ASA carriage controls. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start from all zeros. */
struct asa_evidence {
    size_t records;
    size_t plain;   /* records that start with a space */
    size_t numbers; /* those in which a digit follows a digit or a sign */
    bool refuted;
};

void asa_evidence_add(struct asa_evidence *evidence, const uint8_t *record, size_t size);

/* A wrong yes would hide a column, so it takes a first page, plain lines and no column of numbers.
 */
bool asa_evidence_suffices(const struct asa_evidence *evidence);
