/* Follows the descriptors of variable records through the start of a file. */
#pragma once

#include "xlat/detect/asa.h"
#include "xlat/detect/tally.h"
#include "xlat/detect/walk.h"

struct chain {
    struct layout layout;
    struct walk walk;
    size_t records; /* those that hold data */
    struct tally tally;
    struct asa_evidence asa;
};

/* Counts what the records of one layout hold. Returns whether they fit the sample. */
bool chain_follow(const struct sample *sample, const struct layout *layout, struct chain *chain);

/*
 * Tries each kind of descriptor, with and without blocks. Of those that fit, it gives the one that
 * leaves the fewest controls inside the records. If there is none, `chain` has no records.
 */
void chain_find(const struct sample *sample, struct chain *chain);
