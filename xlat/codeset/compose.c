#include "xlat/codeset/compose.h"

#include <unicode/unorm2.h>

static bool can_start(const struct composer *composer, int32_t point)
{
    bool leading_jamo = point >= 0x1100 && point <= 0x1112;
    return composer->can_store(composer->context, point) ||
           (leading_jamo && composer->can_store(composer->context, 0xAC00));
}

struct character compose_next(const struct composer *composer, struct character first,
                              struct chunk in)
{
    UErrorCode status = U_ZERO_ERROR;
    const UNormalizer2 *nfc = unorm2_getNFCInstance(&status);
    if (U_FAILURE(status) || first.point < 0 || !can_start(composer, first.point)) {
        return first;
    }
    struct character best = first;
    struct character whole = first;
    bool needed = false;
    while (!unorm2_hasBoundaryAfter(nfc, whole.point)) {
        struct character mark = {POINT_UNFINISHED, 0};
        if (whole.size < in.size) {
            mark = composer->read(composer->context, in.data + whole.size, in.size - whole.size);
        }
        if (mark.point == POINT_UNFINISHED && !in.last) {
            return (struct character){POINT_UNFINISHED, whole.size};
        }
        whole.point = mark.point < 0 ? -1 : unorm2_composePair(nfc, whole.point, mark.point);
        if (whole.point < 0) {
            break;
        }
        whole.size += mark.size;
        needed |= !composer->can_store(composer->context, mark.point);
        if (needed && composer->can_store(composer->context, whole.point)) {
            best = whole;
        }
    }
    return best;
}
