#include "xlat/view/defect.h"

#include "xlat/record/advice.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void defect_note(struct defect *defect, uint64_t at, const char *format, ...)
{
    if (defect->found) {
        return;
    }
    defect->found = true;
    defect->at = at;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(defect->cause, sizeof defect->cause, format, arguments);
    va_end(arguments);
}

void defect_describe_loss(const struct defect *loss, struct problem *problem)
{
    problem_set(problem, EILSEQ, "offset %" PRIu64 ": %s", loss->at, loss->cause);
}

void defect_describe_damage(const struct defect *damage, const struct format *format,
                            const struct source *source, uint64_t size, struct problem *problem)
{
    char sizes[96] = "";
    if (format->framing.stride > 0) {
        snprintf(sizes, sizeof sizes, ": its %" PRIu64 " bytes are no multiple of lrecl=%zu%s",
                 size, format->framing.capacity,
                 format->framing.ending_size ? " and a fill byte" : "");
    }
    char advice[ADVICE_SIZE];
    record_advise(&format->settings.record, &format->framing_bytes, source, size, advice);
    problem_set(problem, EIO, "offset %" PRIu64 ": %s%s; %s%s", damage->at, damage->cause, sizes,
                advice, format->settings.record.salvage ? "" : "; salvage shows what can be read");
}
