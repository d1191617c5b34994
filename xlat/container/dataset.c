#include "xlat/container/dataset.h"

#include "xlat/container/library.h"
#include "xlat/container/unload.h"
#include "xlat/record/options.h"

#include <errno.h>

static int start(struct dataset *dataset, const struct block *first, struct problem *problem)
{
    enum {
        DESCRIPTORS_SIZE = 2 * DESCRIPTOR_SIZE
    };
    /* Whatever the labels say: a tape may have none. An unload that is cut into cards has lost its
     * records. */
    if (unload_starts(first->data, first->size) && first->size < CARD_LRECL) {
        dataset->is_unload = true;
        dataset->packing = PACK_BYTES;
    } else if (block_pack(PACK_DATA, first->data, first->size, NULL) > 0 &&
               unload_starts(first->data + DESCRIPTORS_SIZE, first->size - DESCRIPTORS_SIZE)) {
        dataset->is_unload = true;
        dataset->packing = PACK_DATA;
    }
    int result = reader_add_spans(dataset->container, &dataset->from, dataset->read,
                                  dataset->packing, &dataset->member->spans, problem);
    if (result == 0 && dataset->packing == PACK_BYTES) {
        spans_set_unpack(dataset->member->spans, dataset->unpack);
    }
    return result;
}

int dataset_add(struct dataset *dataset, const struct block *block, struct problem *problem)
{
    struct member *member = dataset->member;
    int result = member->spans ? 0 : start(dataset, block, problem);
    if (result == 0) {
        result = dataset->is_unload
                     ? spans_add(member->spans, block, problem)
                     : library_add_block(member->spans, &member->attributes, block, problem);
    }
    return result == -EBADMSG ? dataset_add_gap(dataset, problem) : result;
}

int dataset_add_gap(struct dataset *dataset, const struct problem *problem)
{
    if (dataset->member->spans) {
        spans_add_gap(dataset->member->spans);
    }
    return reader_note_damage(&dataset->member->damage, problem);
}

int dataset_end(struct dataset *dataset, struct problem *problem)
{
    struct member *member = dataset->member;
    if (!member) {
        return 0;
    }
    dataset->member = NULL;
    struct spans *spans = member->spans;
    if (!dataset->is_unload) {
        member->size = spans ? spans_source(spans).size : 0;
        return 0;
    }
    member->spans = NULL;
    struct problem gap = {0};
    problem_set(&gap, EBADMSG, "%s", dataset->has_hidden_gap ? member->damage : "");
    int result = unload_read(dataset->container, member, spans, problem);
    for (struct member *each = member->children; result == 0 && dataset->has_hidden_gap && each;
         each = each->next) {
        result = reader_note_damage(&each->damage, &gap);
    }
    return result;
}
