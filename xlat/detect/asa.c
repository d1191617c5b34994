#include "xlat/detect/asa.h"

#include "xlat/detect/tally.h"

#include <string.h>

enum {
    ASA_NEW_PAGE = 0xF1,
    RECORDS_MIN = 4,
};

/* Space, 0, 1, - and +. */
static const uint8_t controls[] = {EBCDIC_SPACE, 0xF0, ASA_NEW_PAGE, 0x60, 0x4E};

void asa_evidence_add(struct asa_evidence *evidence, const uint8_t *record, size_t size)
{
    if (size == 0 || !memchr(controls, record[0], sizeof controls) ||
        (evidence->records == 0 && record[0] != ASA_NEW_PAGE)) {
        evidence->refuted = true;
    } else if (record[0] == EBCDIC_SPACE) {
        evidence->plain++;
    } else if (size > 1 && byte_classes[record[1]] == CLASS_DIGIT) {
        evidence->numbers++;
    }
    evidence->records++;
}

bool asa_evidence_suffices(const struct asa_evidence *evidence)
{
    return !evidence->refuted && evidence->records >= RECORDS_MIN &&
           4 * evidence->plain >= evidence->records &&
           2 * evidence->numbers < evidence->records - evidence->plain;
}
