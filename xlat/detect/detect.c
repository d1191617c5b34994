#include "xlat/detect/detect.h"

#include "xlat/base/cleanup.h"
#include "xlat/detect/ascii.h"
#include "xlat/detect/ebcdic.h"

static int judge(struct sample *sample, const struct detect_hint *hint, struct verdict *verdict)
{
    int result = sample_read(sample, hint->layout ? SAMPLE_HEAD_SIZE : SAMPLE_GLANCE_SIZE);
    if (result < 0) {
        return result;
    }
    if (hint->layout) {
        return (hint->rms ? ascii_judge_layout : ebcdic_judge_layout)(
            sample, hint->layout, "its container gives the record format", verdict);
    }
    return hint->rms ? ascii_judge_rms(sample, hint->blockpad, verdict)
                     : ebcdic_judge(sample, hint, verdict);
}

int detect_source(const struct source *source, const struct detect_hint *hint,
                  struct verdict *verdict, struct problem *problem)
{
    static const struct detect_hint no_hint;
    *verdict = (struct verdict){0};
    if (source->size == 0) {
        return verdict_set(verdict, VERDICT_EMPTY, "empty");
    }
    problem_clear(problem);
    CLEANUP(sample_finish) struct sample sample;
    sample_init(&sample, source, problem);
    int result = judge(&sample, hint ? hint : &no_hint, verdict);
    return result < 0 ? problem_default(problem, result, "reading it for detection") : 0;
}
