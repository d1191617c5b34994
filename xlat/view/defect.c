/* Damage and loss, as they are found and as they are told. */
#include "xlat/record/advice.h"
#include "xlat/view/decoding.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void finding_note(struct finding *finding, uint64_t at, const char *format, ...)
{
    if (finding->found) {
        return;
    }
    finding->found = true;
    finding->at = at;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(finding->cause, sizeof finding->cause, format, arguments);
    va_end(arguments);
}

void finding_describe_loss(const struct finding *loss, struct problem *problem)
{
    problem_set(problem, EILSEQ, "offset %" PRIu64 ": %s", loss->at, loss->cause);
}

void finding_describe_damage(const struct finding *damage, const struct format *format, int fd,
                             uint64_t size, struct problem *problem)
{
    char sizes[96] = "";
    if (format->framing.stride > 0) {
        snprintf(sizes, sizeof sizes, ": its %" PRIu64 " bytes are no multiple of lrecl=%zu%s",
                 size, format->framing.capacity,
                 format->framing.ending_size ? " and a fill byte" : "");
    }
    char advice[ADVICE_SIZE];
    record_advise(&format->settings, format->codec->stored_of_ascii, fd, size, advice);
    problem_set(problem, EIO, "offset %" PRIu64 ": %s%s; %s%s", damage->at, damage->cause, sizes,
                advice, format->settings.salvage ? "" : "; salvage shows what can be read");
}
