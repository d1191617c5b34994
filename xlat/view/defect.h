/* Damage and loss, as they are found and as they are told. */
#pragma once

#include "xlat/view/format.h"

struct defect {
    bool found;
    uint64_t at;
    char cause[sizeof(struct codec_loss)];
};

struct defects {
    struct defect damage;
    struct defect loss;
    struct defect misfit; /* a record that does not fit the copybook */
};

/* Keeps the first one only. */
void defect_note(struct defect *defect, uint64_t at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* These write a message. For damage, record_advise searches `source` for settings that fit. */
void defect_describe_loss(const struct defect *loss, struct problem *problem);
void defect_describe_misfit(const struct defect *misfit, const struct format *format,
                            struct problem *problem);
void defect_describe_damage(const struct defect *damage, const struct format *format,
                            const struct source *source, uint64_t size, struct problem *problem);
