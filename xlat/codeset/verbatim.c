/*
 * With no code set there is no character that is sure to be free. Inside records, LF and CR show as
 * their pictures in UTF-8, and a record that holds those very bytes is a loss.
 */
#include "xlat/codeset/verbatim.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/unicode.h"
#include "xlat/simd/simd.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    PICTURE_LEAD = 0xE2,
    PICTURE_SIZE = 3,
};

struct verbatim {
    struct codec codec;
    struct byte_set special; /* LF, CR and PICTURE_LEAD; empty in a stream */
    struct byte_set lead;    /* PICTURE_LEAD alone */
};

/* The line end whose picture starts at `at`; else 0, or POINT_UNFINISHED if it is too early. */
static int32_t picture_at(struct chunk in, size_t at)
{
    int32_t point = utf8_read(in.data + at, in.size - at).point;
    if (point == POINT_UNFINISHED) {
        return in.last ? 0 : point;
    }
    return picture_meaning(point) == POINT_NL ? 0 : picture_meaning(point);
}

/* Passes the bytes before the next special one. Returns whether the step now stands at one. */
static bool pass_run(const struct codec *codec, struct chunk in, uint8_t *out, size_t room,
                     struct step *step)
{
    const struct verbatim *verbatim = (const struct verbatim *)codec;
    size_t most = MIN(in.size - step->consumed, room - step->produced);
    if (!most) {
        return false;
    }
    size_t size = simd()->find(&verbatim->special, in.data + step->consumed, most);
    if (out) {
        memmove(out + step->produced, in.data + step->consumed, size);
    }
    step->consumed += size;
    step->produced += size;
    return size < most;
}

/* Decodes, or only counts if `out` is NULL. */
static struct step show(const struct codec *codec, struct chunk in, uint8_t *out, size_t room,
                        struct codec_loss *loss)
{
    struct step step = {0};
    while (pass_run(codec, in, out, room, &step)) {
        uint8_t text[4] = {in.data[step.consumed]};
        size_t size = text[0] == PICTURE_LEAD ? 1 : utf8_write(picture_of(text[0]), text);
        int32_t end = picture_at(in, step.consumed);
        if (end == POINT_UNFINISHED || size > room - step.produced) {
            break;
        }
        if (end && loss && !loss->found) {
            *loss = (struct codec_loss){.found = true, .at = step.consumed};
            snprintf(loss->cause, sizeof loss->cause,
                     "the record holds U+%04X in UTF-8, which would be stored as a line end; name "
                     "its code set with stored=, or accept the loss with unmappable=replace",
                     (unsigned)picture_of(end));
        }
        if (out) {
            memcpy(out + step.produced, text, size);
        }
        step.consumed++;
        step.produced += size;
    }
    return step;
}

static struct step decode(const struct codec *codec, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room)
{
    (void)state;
    return show(codec, in, out, room, NULL);
}

static struct step measure(const struct codec *codec, struct codec_state *state, struct chunk in,
                           struct codec_loss *loss)
{
    (void)state;
    return show(codec, in, NULL, SIZE_MAX, loss);
}

static struct step encode(const struct codec *codec, struct codec_state *state, struct chunk in,
                          uint8_t *out, size_t room, bool *altered, struct problem *problem)
{
    (void)state;
    (void)problem;
    struct step step = {0};
    while (pass_run(codec, in, out, room, &step)) {
        uint8_t byte = in.data[step.consumed];
        int32_t end = picture_at(in, step.consumed);
        if (end == POINT_UNFINISHED) {
            break;
        }
        if (byte != PICTURE_LEAD && altered) {
            *altered = true;
        }
        out[step.produced++] = end ? (uint8_t)end : byte;
        step.consumed += end ? PICTURE_SIZE : 1;
    }
    return step;
}

static size_t encode_plain(const struct codec *codec, const uint8_t *in, size_t size, uint8_t *out)
{
    size = simd()->find(&((const struct verbatim *)codec)->lead, in, size);
    if (size) {
        memmove(out, in, size);
    }
    return size;
}

static void destroy(struct codec *codec)
{
    free(codec);
}

static const struct codec_ops ops = {
    destroy, decode, measure, encode, NULL, encode_plain,
};

int verbatim_create(const char *name, bool records, struct codec **codec, struct problem *problem)
{
    struct verbatim *verbatim = calloc(1, sizeof *verbatim);
    if (!verbatim) {
        return problem_system(problem, ENOMEM, "cannot set the conversion up");
    }
    struct codec *made = &verbatim->codec;
    made->ops = &ops;
    snprintf(made->stored_name, sizeof made->stored_name, "%s", name);
    snprintf(made->shown_name, sizeof made->shown_name, "%s", name);
    made->identity = made->byte_for_byte = !records;
    made->can_lose = records;
    made->verbatim = made->canonical = made->shown_self_syncing = true;
    for (uint8_t i = 0; i < 128; i++) {
        made->stored_of_ascii[i] = made->shown_of_ascii[i] = i;
    }
    if (records) {
        byte_set_add(&verbatim->lead, PICTURE_LEAD);
        verbatim->special = verbatim->lead;
        byte_set_add(&verbatim->special, '\n');
        byte_set_add(&verbatim->special, '\r');
    }
    *codec = made;
    return 0;
}
