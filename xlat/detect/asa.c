#include "xlat/detect/asa.h"

#include "xlat/detect/tally.h"

#include <string.h>

enum {
    ASA_NEW_PAGE = 0xF1,
    RECORDS_MIN = 4,
};

/* Space, 0, 1, - and +. */
static const uint8_t controls[] = {EBCDIC_SPACE, 0xF0, ASA_NEW_PAGE, 0x60, 0x4E};

void listing_add(struct listing *listing, const uint8_t *record, size_t size)
{
    if (size == 0 || !memchr(controls, record[0], sizeof controls) ||
        (listing->records == 0 && record[0] != ASA_NEW_PAGE)) {
        listing->refuted = true;
    } else if (record[0] == EBCDIC_SPACE) {
        listing->plain++;
    } else if (size > 1 && byte_classes[record[1]] == CLASS_DIGIT) {
        listing->numbers++;
    }
    listing->records++;
}

bool listing_is_asa(const struct listing *listing)
{
    return !listing->refuted && listing->records >= RECORDS_MIN &&
           4 * listing->plain >= listing->records &&
           2 * listing->numbers < listing->records - listing->plain;
}
