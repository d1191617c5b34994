#include "xlat/detect/chain.h"

#include "xlat/record/descriptor.h"

#include <sys/param.h>

static void add_segment(struct chain *chain, struct descriptor found, const uint8_t *data,
                        size_t available)
{
    size_t size = MIN(found.size, available);
    if (found.flags & SEGMENT_CONTINUES) {
        tally_add_window(&chain->tally, data, size);
        return;
    }
    tally_add(&chain->tally, data, size, size < found.size || found.flags);
    chain->records += size > 0;
    if (size > 0 || found.size == 0) {
        asa_evidence_add(&chain->controls, data, size);
    }
    if (found.flags && chain->layout.bdw) {
        chain->layout.recfm = RECFM_VBS;
    }
}

static bool follow(const uint8_t *head, size_t size, uint64_t file_size, struct chain *chain)
{
    bool blocked = chain->layout.bdw;
    bool spanning = false;
    uint64_t block_end = blocked ? 0 : file_size;
    uint64_t at = 0;
    while (at + DESCRIPTOR_SIZE <= size) {
        bool block = blocked && at == block_end;
        struct descriptor found;
        if (!(block ? descriptor_read_block : descriptor_read)(chain->layout.rdw, head + at,
                                                               &found)) {
            return false;
        }
        at += DESCRIPTOR_SIZE;
        if (found.size > RECORD_SIZE_MAX || at + found.size > (block ? file_size : block_end)) {
            return false;
        }
        if (block) {
            block_end = at + found.size;
            continue;
        }
        if (spanning != ((found.flags & SEGMENT_CONTINUES) != 0)) {
            return false;
        }
        spanning = found.flags & SEGMENT_CONTINUED;
        add_segment(chain, found, head + at, (size_t)(size - at));
        at += found.size;
    }
    return size < file_size || (at == file_size && !spanning);
}

bool chain_find(const uint8_t *head, size_t size, uint64_t file_size, struct chain *chain)
{
    bool found = false;
    for (enum rdw rdw = RDW_IBM; rdw <= RDW_LEN4; rdw++) {
        for (int bdw = 0; bdw <= 1; bdw++) {
            struct chain tried = {.layout = {.recfm = RECFM_V, .rdw = rdw, .bdw = bdw}};
            if (follow(head, size, file_size, &tried) &&
                (!found || tally_controls(&tried.tally) < tally_controls(&chain->tally))) {
                *chain = tried;
                found = true;
            }
        }
    }
    return found;
}

bool chain_ends(const struct chain *chain, const uint8_t *tail, size_t size)
{
    for (size_t length = 0; length + DESCRIPTOR_SIZE <= size; length++) {
        const uint8_t *data = tail + size - length;
        struct descriptor found;
        if (descriptor_read(chain->layout.rdw, data - DESCRIPTOR_SIZE, &found) &&
            found.size == length) {
            struct tally tally = {0};
            tally_add_window(&tally, data, length);
            return !(found.flags & SEGMENT_CONTINUED) && tally_controls(&tally) == 0;
        }
    }
    return false;
}
