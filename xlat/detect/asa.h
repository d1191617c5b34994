/* Tells whether the first bytes of records are ASA carriage controls. */
#pragma once

#include "xlat/record/options.h"

#include <stdint.h>

/* Start from all zeros, but for `ascii`. */
struct asa_evidence {
    bool ascii; /* the records are not EBCDIC */
    size_t records;
    size_t plain;   /* records that start with a space */
    size_t numbers; /* those in which a digit follows a digit or a sign */
    bool refuted;
};

void asa_evidence_add(struct asa_evidence *evidence, const uint8_t *record, size_t size);

/* A wrong CC_ASA would hide a column: it takes a first page, plain lines, and no row numbers. */
enum cc asa_evidence_verdict(const struct asa_evidence *evidence);
