/* Makes a new record a change of an old one, in which each unchanged field keeps its bytes. */
#pragma once

#include "xlat/copybook/pack.h"
#include "xlat/copybook/show.h"

enum {
    FINGERPRINT_PARTS = 16
};

/* What a record's values are, whatever bytes they are stored as. */
struct fingerprint {
    uint64_t whole;
    uint8_t parts[FINGERPRINT_PARTS]; /* each stands for a share of the cells */
};

struct amender {
    struct row_printer fresh;
    struct row_printer old;
    struct buffer fresh_text;
    struct buffer old_text;
};

void amender_init(struct amender *amender, const struct row_layout *layout);
void amender_finish(struct amender *amender);

/* Returns 0 or -ENOMEM. */
int amender_fingerprint(struct amender *amender, const struct stored_record *record,
                        struct fingerprint *fingerprint);

/*
 * Changes the packer's record. Refuses values that are the old ones as a spreadsheet spoils them.
 * Without an `old` record, it refuses only those that are never to be trusted.
 */
int amender_apply(struct amender *amender, struct row_packer *packer,
                  const struct stored_record *old, struct problem *problem);
