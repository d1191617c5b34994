#include "xlat/view/defect.h"

#include "xlat/copybook/layout.h"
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

void defect_describe_misfit(const struct defect *misfit, const struct format *format,
                            struct problem *problem)
{
    problem_set(problem, EINVAL,
                "offset %" PRIu64 ": %s; if that is so throughout, %.400s does not fit the file",
                misfit->at, misfit->cause, format->settings.copybook.path);
}

void defect_describe_damage(const struct defect *damage, const struct format *format,
                            const struct source *source, uint64_t size, struct problem *problem)
{
    char sizes[160] = "";
    if (format->rows && format->framing.stride > 0 &&
        format->rows->longest == format->rows->lrecl) {
        snprintf(sizes, sizeof sizes,
                 ": its %" PRIu64 " bytes are no multiple of the %zu that the copybook describes",
                 size, format->rows->lrecl);
    } else if (format->framing.stride > 0) {
        snprintf(sizes, sizeof sizes, ": its %" PRIu64 " bytes are no multiple of lrecl=%zu%s",
                 size, format->framing.capacity,
                 format->framing.ending_size ? " and a fill byte" : "");
    }
    struct record_options tried = format->settings.record;
    if (format->rows && format->framing.stride > 0) {
        tried.lrecl = format->rows->lrecl; /* the settings may leave it to the copybook */
    }
    char advice[ADVICE_SIZE];
    record_advise(&tried, &format->framing_bytes, source, size, advice);
    problem_set(problem, EIO, "offset %" PRIu64 ": %s%s; %s%s", damage->at, damage->cause, sizes,
                advice, format->settings.record.salvage ? "" : "; salvage shows what can be read");
}
