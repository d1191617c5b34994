#include "xlat/kanji/system.h"

#include "xlat/base/cleanup.h"

#include <unicode/ucnv.h>

static const struct kanji_system *const systems[] = {
    &kanji_ibm,
};

const struct kanji_system *kanji_system_at(size_t index)
{
    return index < COUNT_OF(systems) ? systems[index] : NULL;
}

const struct kanji_system *kanji_system_find(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        if (ucnv_compareNames(name, systems[i]->name) == 0) {
            return systems[i];
        }
    }
    return NULL;
}
