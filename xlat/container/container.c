#include "xlat/container/container.h"

#include "xlat/base/cleanup.h"
#include "xlat/container/reader.h"
#include "xlat/container/vms_file.h"

#include <string.h>

/* Those with the strongest marks come first. */
static const struct container_type *const types[] = {
    &container_xmit, &container_saveset, &container_unload,
    &container_zip,  &container_tape,    &container_terse,
};

int container_recognize(const struct source *source, const struct container_type **type,
                        struct problem *problem)
{
    uint8_t head[HEAD_SIZE] = {0};
    *type = NULL;
    ssize_t got = source_read(source, head, sizeof head, 0, problem);
    int result = got < 0 ? (int)got : 0;
    for (size_t i = 0; result == 0 && i < COUNT_OF(types); i++) {
        result = types[i]->recognize(source, head, problem);
        *type = result > 0 ? types[i] : NULL;
    }
    return result < 0 ? result : 0;
}

int container_recognize_member(const struct member *member, const struct source *source,
                               const struct container_type **type, struct problem *problem)
{
    if (member_has_descriptors(member)) {
        struct source data = source_slice(source, DESCRIPTOR_SIZE, HEAD_SIZE);
        uint8_t head[HEAD_SIZE] = {0};
        ssize_t got = source_read(&data, head, sizeof head, 0, problem);
        for (size_t i = 0; got > 0 && i < COUNT_OF(types); i++) {
            if (types[i]->skips_descriptors && types[i]->recognize(&data, head, NULL) > 0) {
                *type = types[i];
                return 0;
            }
        }
        if (got < 0) {
            return (int)got;
        }
    }
    return container_recognize(source, type, problem);
}

size_t container_type_number(const struct container_type *type)
{
    size_t number = COUNT_OF(types);
    while (number > 0 && types[number - 1] != type) {
        number--;
    }
    return number;
}

const struct container_type *container_type_at(uint64_t number)
{
    return number > 0 && number <= COUNT_OF(types) ? types[number - 1] : NULL;
}

bool container_type_skips_descriptors(const struct container_type *type)
{
    return type->skips_descriptors;
}

const char *container_type_name(const struct container_type *type)
{
    return type->name;
}

bool container_type_is_unload(const struct container_type *type)
{
    return type == &container_unload;
}

bool container_type_is_vms(const struct container_type *type)
{
    return type->is_vms;
}

int container_create(const struct container_type *type, const struct source *source,
                     struct workspace *workspace, struct container **container,
                     struct problem *problem)
{
    struct container *made = malloc(sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "cannot list the members");
    }
    *made = (struct container){.type = type, .source = *source, .workspace = workspace};
    int result = reader_read(made, problem);
    if (result < 0) {
        container_destroy(made);
        return result;
    }
    *container = made;
    return 0;
}

void container_destroy(struct container *container)
{
    if (container) {
        reader_release(container);
        free(container);
    }
}

const struct member *container_top(const struct container *container)
{
    return container->top;
}

bool container_is_outline(const struct container *container)
{
    return container->complete != NULL;
}

int container_open_member(struct container *container, const struct member *member,
                          struct source *source, struct problem *problem)
{
    struct problem found = {0};
    int result = container->complete ? container->complete(container, &found) : 0;
    if (result == 0 && !member->spans && !member->damage && container->type->expand) {
        result = container->type->expand(container, (struct member *)member, &found);
    }
    if (result < 0) {
        return problem_set(problem, -result, "%s", found.code ? found.text : strerror(-result));
    }
    *source = member->spans ? spans_source(member->spans) : (struct source){0};
    return 0;
}

int container_open_data(struct container *container, const struct source *records,
                        struct source *data, struct problem *problem)
{
    struct spans *spans = NULL;
    int result =
        reader_add_spans(container, records, block_read_record, PACK_BYTES, &spans, problem);
    if (result == 0 && (result = spans_add_all(spans, problem)) == 0) {
        *data = spans_source(spans);
    }
    return result;
}

int container_open_packed(struct container *container, const struct member *member,
                          const struct source *blocks, struct source *records,
                          struct problem *problem)
{
    size_t stride = member->attributes.lrecl + member->attributes.lrecl % 2;
    size_t used =
        stride > 0 && stride < VMS_BLOCK_SIZE ? VMS_BLOCK_SIZE / stride * stride : VMS_BLOCK_SIZE;
    if (used == VMS_BLOCK_SIZE) {
        *records = *blocks;
        return 0;
    }
    struct spans *spans = NULL;
    int result = reader_add_spans(container, blocks, NULL, PACK_BYTES, &spans, problem);
    for (uint64_t at = 0; result == 0 && at < blocks->size; at += VMS_BLOCK_SIZE) {
        result = spans_add_range(spans, at, source_slice(blocks, at, used).size, problem);
    }
    *records = result == 0 ? spans_source(spans) : *records;
    return result;
}
