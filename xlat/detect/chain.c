#include "xlat/detect/chain.h"

#include "xlat/base/cleanup.h"

/* Among equals, the earlier wins. */
static const struct layout layouts[] = {
    {.recfm = RECFM_MF},
    {.recfm = RECFM_V, .rdw = RDW_IBM},
    {.recfm = RECFM_V, .rdw = RDW_IBM, .bdw = true},
    {.recfm = RECFM_V, .rdw = RDW_BE_DATA},
    {.recfm = RECFM_V, .rdw = RDW_BE_DATA, .bdw = true},
    {.recfm = RECFM_V, .rdw = RDW_LE},
    {.recfm = RECFM_V, .rdw = RDW_LE, .bdw = true},
    {.recfm = RECFM_V, .rdw = RDW_LE_DATA},
    {.recfm = RECFM_V, .rdw = RDW_LE_DATA, .bdw = true},
    {.recfm = RECFM_V, .rdw = RDW_LEN4},
    {.recfm = RECFM_V, .rdw = RDW_LEN4, .bdw = true},
    {.recfm = RECFM_V, .rdw = RDW_FTP},
};

bool chain_follow(const struct sample *sample, const struct layout *layout, struct chain *chain)
{
    *chain = (struct chain){.layout = *layout};
    walk_init(&chain->walk, sample, layout);
    for (struct walk_step step; walk_next(&chain->walk, &step);) {
        if (step.first) {
            tally_add(&chain->tally, step.data, step.size, step.cut);
            chain->records += step.size > 0;
            asa_evidence_add(&chain->asa, step.data, step.size);
        } else {
            tally_add_window(&chain->tally, step.data, step.size);
        }
        if (chain->walk.cursor.in_record && layout->bdw) {
            chain->layout.recfm = RECFM_VBS;
        }
    }
    return !chain->walk.broken;
}

void chain_find(const struct sample *sample, struct chain *chain)
{
    *chain = (struct chain){0};
    for (const struct layout *each = layouts; each < layouts + COUNT_OF(layouts); each++) {
        struct chain tried;
        if (chain_follow(sample, each, &tried) &&
            (!chain->layout.recfm ||
             tally_controls(&tried.tally) < tally_controls(&chain->tally))) {
            *chain = tried;
        }
    }
}
