/* Whether one copybook fits a stored file: by its length, and by its numbers in a sample. */
#pragma once

#include "xlat/copybook/copybook.h"
#include "xlat/detect/verdict.h"
#include "xlat/view/format.h"

/* Returns 1, with the record format in `settings`; 0 if it does not fit; or a negative errno. */
int copybook_fit(const struct copybook *copybook, const struct codec *codec,
                 const struct source *source, const struct verdict *verdict,
                 struct settings *settings);
