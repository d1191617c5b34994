#include "xlat/detect/asa.h"

#include <string.h>

enum {
    RECORDS_MIN = 4
};

enum asa_control {
    ASA_SPACE,
    ASA_ZERO,
    ASA_NEW_PAGE,
    ASA_MINUS,
    ASA_PLUS,
    ASA_CONTROLS
};

static const uint8_t ebcdic_controls[ASA_CONTROLS] = {0x40, 0xF0, 0xF1, 0x60, 0x4E};
static const uint8_t ascii_controls[ASA_CONTROLS] = {' ', '0', '1', '-', '+'};

void asa_evidence_add(struct asa_evidence *evidence, const uint8_t *record, size_t size)
{
    const uint8_t *controls = evidence->ascii ? ascii_controls : ebcdic_controls;
    if (size == 0 || !memchr(controls, record[0], ASA_CONTROLS) ||
        (evidence->records == 0 && record[0] != controls[ASA_NEW_PAGE])) {
        evidence->refuted = true;
    } else if (record[0] == controls[ASA_SPACE]) {
        evidence->plain++;
    } else if (size > 1 && (uint8_t)(record[1] - controls[ASA_ZERO]) <= 9) {
        evidence->numbers++;
    }
    evidence->records++;
}

enum cc asa_evidence_verdict(const struct asa_evidence *evidence)
{
    bool suffices = !evidence->refuted && evidence->records >= RECORDS_MIN &&
                    4 * evidence->plain >= evidence->records &&
                    2 * evidence->numbers < evidence->records - evidence->plain;
    return suffices ? CC_ASA : CC_NONE;
}
