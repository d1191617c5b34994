#include "xlat/policy/verdict_memo.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/serial.h"

#include <stdio.h>

static struct memo memo_of(const struct memo *file, const struct detect_hint *hint)
{
    const struct layout given = hint->layout ? *hint->layout : (struct layout){0};
    const size_t details[] = {hint->rms,     hint->blockpad, hint->lrecl, hint->certain,
                              !hint->layout, given.recfm,    given.lrecl, given.rdw,
                              given.bdw,     given.cc,       given.noprn, given.newline};
    return memo_about(file, "verdict", details, sizeof details);
}

void verdict_keep(const struct verdict *verdict, const struct detect_hint *hint,
                  const struct memo *file)
{
    const struct layout *layout = &verdict->layout;
    const size_t fields[] = {verdict->kind, verdict->script, layout->recfm,
                             layout->lrecl, layout->rdw,     layout->bdw,
                             layout->cc,    layout->noprn,   layout->newline};
    struct serial_writer writer = {0};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        serial_put(&writer, fields[i]);
    }
    serial_put_text(&writer, verdict->reason);
    struct memo memo = memo_of(file, hint);
    serial_keep(&writer, &memo);
}

bool verdict_recall(struct verdict *verdict, const struct detect_hint *hint,
                    const struct memo *file)
{
    struct memo memo = memo_of(file, hint);
    CLEANUP(buffer_finish) struct buffer value = {0};
    if (!memo_recall(&memo, &value)) {
        return false;
    }
    struct serial_reader reader = {value.data, value.size, false};
    struct layout *layout = &verdict->layout;
    verdict->kind = (enum verdict_kind)serial_get(&reader, VERDICT_KINDS - 1);
    verdict->script = (enum script)serial_get(&reader, SCRIPT_MULTIBYTE);
    layout->recfm = (enum recfm)serial_get(&reader, RECFM_MF);
    layout->lrecl = (size_t)serial_get(&reader, RECORD_SIZE_MAX);
    layout->rdw = (enum rdw)serial_get(&reader, RDW_FTP);
    layout->bdw = serial_get(&reader, true);
    layout->cc = (enum cc)serial_get(&reader, CC_MACHINE);
    layout->noprn = serial_get(&reader, true);
    layout->newline = (enum newline)serial_get(&reader, NEWLINE_LF);
    AUTO_FREE char *reason = serial_get_text(&reader);
    snprintf(verdict->reason, sizeof verdict->reason, "%s", reason ? reason : "");
    return serial_is_done(&reader);
}
