#include "xlat/view/encode_state.h"

#include <inttypes.h>

int encoder_refuse(const struct encoder *encoder, int error, struct problem *problem)
{
    if (encoder->format->records && encoder->line_number > 0) {
        problem_prefix(problem, "line %" PRIu64 ", offset %" PRIu64, encoder->line_number,
                       encoder->shown);
    } else {
        problem_prefix(problem, "offset %" PRIu64, encoder->shown);
    }
    return error;
}

int encoder_trouble(int result, struct problem *problem)
{
    return result < 0 ? problem_system(problem, -result, "cannot store the text") : 0;
}
