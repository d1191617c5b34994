#include "xlat/codeset/compose.h"

#include <unicode/unorm2.h>

struct character compose_next(can_store_fn *can_store, const void *context, struct character first,
                              struct chunk in)
{
    UErrorCode status = U_ZERO_ERROR;
    const UNormalizer2 *nfc = unorm2_getNFCInstance(&status);
    bool leading_jamo = first.point >= 0x1100 && first.point <= 0x1112;
    if (U_FAILURE(status) || first.point < 0 ||
        !(can_store(context, first.point) || (leading_jamo && can_store(context, 0xAC00)))) {
        return first;
    }
    struct character best = first;
    struct character whole = first;
    bool needed = false;
    while (!unorm2_hasBoundaryAfter(nfc, whole.point)) {
        struct character mark = {POINT_UNFINISHED, 0};
        if (whole.size < in.size) {
            mark = utf8_read(in.data + whole.size, in.size - whole.size);
        }
        if (mark.point == POINT_UNFINISHED && !in.last) {
            return (struct character){POINT_UNFINISHED, whole.size};
        }
        whole.point = mark.point < 0 ? -1 : unorm2_composePair(nfc, whole.point, mark.point);
        if (whole.point < 0) {
            break;
        }
        whole.size += mark.size;
        needed |= !can_store(context, mark.point);
        if (needed && can_store(context, whole.point)) {
            best = whole;
        }
    }
    return best;
}
