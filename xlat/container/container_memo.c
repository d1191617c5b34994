/*
 * A directory starts with whether it is an outline. The lists of spans follow, each after that
 * which it reads from, and then the tree.
 */
#include "xlat/container/container_memo.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/dictionary.h"
#include "xlat/container/aws.h"
#include "xlat/container/member_serial.h"
#include "xlat/container/netdata.h"
#include "xlat/container/outline.h"
#include "xlat/container/unload.h"

#include <utlist.h>

enum {
    NESTING_MAX = PATH_DEPTH_MAX + 2
};

/* Spans and members are referred to by their places, from 1. */
struct keeping {
    const struct container *container;
    bool is_outline;
    struct serial_writer writer;
    struct dictionary numbers; /* by address */
    size_t member_count;
};

/* Spans that read their blocks in another way make their container an outline. */
static block_fn *const block_fns[] = {NULL,           block_read_record,   block_read_described,
                                      aws_read_block, netdata_read_record, unload_read_block};

static const char type_topic[] = "container type";
static const char directory_topic[] = "directory";
static const char data_topic[] = "data";

static struct memo memo_of(const struct memo *file, const char *topic)
{
    return memo_about(file, topic, NULL, 0);
}

void container_keep_type(const struct container_type *type, const struct memo *file)
{
    struct memo memo = memo_of(file, type_topic);
    memo_keep_number(&memo, container_type_number(type));
}

bool container_recall_type(const struct memo *file, const struct container_type **type)
{
    struct memo memo = memo_of(file, type_topic);
    uint64_t number = 0;
    bool is_known = memo_recall_number(&memo, &number);
    *type = container_type_at(number);
    return is_known;
}

static void give_number(struct keeping *keeping, const void *thing, size_t number)
{
    keeping->writer.failed |=
        dictionary_add(&keeping->numbers, &thing, sizeof thing, &number, sizeof number) < 0;
}

static void put_reference(struct keeping *keeping, const void *thing)
{
    const size_t *number = thing ? dictionary_find(&keeping->numbers, &thing, sizeof thing) : NULL;
    keeping->writer.failed |= thing && !number;
    serial_put(&keeping->writer, number ? *number : 0);
}

static bool is_slice_of(const struct source *part, const struct source *whole)
{
    return part->read == whole->read && part->context == whole->context;
}

static void put_spans(struct keeping *keeping, const struct spans *spans)
{
    const struct container *container = keeping->container;
    struct serial_writer *writer = &keeping->writer;
    const struct spans_origin *origin = spans_origin_of(spans);
    const struct source *from = &origin->from;
    bool is_direct = is_slice_of(from, &container->source);
    bool is_inner = !is_direct && !is_slice_of(from, &container->same_source);
    writer->failed |= is_inner && from->read != spans_source(spans).read;
    put_reference(keeping, is_inner ? from->context : NULL);
    serial_put(writer, from->start - (is_direct ? container->source.start : 0));
    serial_put(writer, from->size);
    size_t read = 0;
    while (read < COUNT_OF(block_fns) && block_fns[read] != origin->read) {
        read++;
    }
    writer->failed |=
        read == COUNT_OF(block_fns) || (origin->unpack && origin->unpack != netdata_unpack);
    serial_put(writer, read);
    serial_put(writer, origin->packing);
    serial_put(writer, origin->unpack != NULL);
    spans_put(spans, writer);
}

static struct spans *spans_at(const struct container *container, struct serial_reader *reader)
{
    size_t number = (size_t)serial_get(reader, reader_spans_count(container));
    struct spans **all = (struct spans **)container->spans.data;
    return number && all ? all[number - 1] : NULL;
}

static void get_spans(struct container *container, struct serial_reader *reader)
{
    const struct spans *inner = spans_at(container, reader);
    struct source whole = inner ? spans_source(inner) : container->source;
    uint64_t start = serial_get(reader, whole.size);
    struct source from = source_slice(&whole, start, serial_get(reader, whole.size - start));
    block_fn *read = block_fns[serial_get(reader, COUNT_OF(block_fns) - 1)];
    enum packing packing = (enum packing)serial_get(reader, PACK_ANSI);
    struct spans *spans = NULL;
    reader->failed |= reader_add_spans(container, &from, read, packing, &spans, NULL) < 0;
    if (!reader->failed) {
        spans_set_unpack(spans, serial_get(reader, true) ? netdata_unpack : NULL);
        spans_get(spans, reader);
    }
}

static void number_members(struct keeping *keeping, const struct member *member)
{
    give_number(keeping, member, ++keeping->member_count);
    for (const struct member *child = member->children; child; child = child->next) {
        number_members(keeping, child);
    }
}

static void put_member(struct keeping *keeping, const struct member *member)
{
    serial_put_text(&keeping->writer, member->name);
    member_put(member, &keeping->writer);
    put_reference(keeping, keeping->is_outline ? NULL : member->spans);
    put_reference(keeping, member->original);
    size_t count = 0;
    const struct member *child = NULL;
    DL_COUNT(member->children, child, count);
    serial_put(&keeping->writer, count);
    for (child = member->children; child; child = child->next) {
        put_member(keeping, child);
    }
}

/* Leaves the place of its original in its `number`. */
static struct member *get_member(struct container *container, struct serial_reader *reader,
                                 struct member *parent, size_t depth)
{
    AUTO_FREE char *name = serial_get_text(reader);
    struct member *member = NULL;
    if (!name || depth > NESTING_MAX ||
        reader_add(container, parent, raw_name_of(name), &member, NULL) < 0) {
        reader->failed = true;
        return NULL;
    }
    reader->failed |= parent && strcmp(member->name, name) != 0;
    member_get(member, reader);
    member->spans = spans_at(container, reader);
    member->number = serial_get(reader, CONTAINER_MEMBERS_MAX + 1);
    for (uint64_t left = serial_get(reader, reader->left); left > 0 && !reader->failed; left--) {
        get_member(container, reader, member, depth + 1);
    }
    return member;
}

static bool link_aliases(const struct container *container)
{
    struct member **members = (struct member **)container->members.data;
    size_t count = reader_member_count(container);
    for (size_t i = 0; i < count; i++) {
        if (members[i]->number > count) {
            return false;
        }
        members[i]->original = members[i]->number ? members[members[i]->number - 1] : NULL;
    }
    return true;
}

/* Returns false if it cannot be kept in this form. */
static bool keep_directory(const struct container *container, bool is_outline,
                           const struct memo *memo)
{
    struct keeping keeping = {container, .is_outline = is_outline};
    struct spans *const *spans = (struct spans *const *)container->spans.data;
    size_t count = is_outline ? 0 : reader_spans_count(container);
    serial_put(&keeping.writer, is_outline);
    serial_put(&keeping.writer, count);
    for (size_t i = 0; i < count && !keeping.writer.failed; i++) {
        put_spans(&keeping, spans[i]);
        give_number(&keeping, spans[i], i + 1);
    }
    if (!keeping.writer.failed) {
        number_members(&keeping, container->top);
        put_member(&keeping, container->top);
    }
    dictionary_clear(&keeping.numbers, NULL);
    serial_keep(&keeping.writer, memo);
    return !keeping.writer.failed;
}

void container_keep(const struct container *container, const struct memo *file)
{
    struct memo memo = memo_of(file, directory_topic);
    if (file->ops && !workspace_has_met_limit(container->workspace) &&
        (container->type->expand || !keep_directory(container, false, &memo))) {
        keep_directory(container, true, &memo);
    }
}

struct container *container_recall(const struct container_type *type, const struct source *source,
                                   struct workspace *workspace, const struct memo *file)
{
    struct memo memo = memo_of(file, directory_topic);
    CLEANUP(buffer_finish) struct buffer value = {0};
    struct container *container = memo_recall(&memo, &value) ? malloc(sizeof *container) : NULL;
    if (!container) {
        return NULL;
    }
    *container = (struct container){.type = type, .source = *source, .workspace = workspace};
    struct serial_reader reader = {value.data, value.size, false};
    container->complete = serial_get(&reader, true) ? outline_complete : NULL;
    reader.failed |= type->expand && !container->complete;
    for (uint64_t left = serial_get(&reader, reader.left); left > 0 && !reader.failed; left--) {
        get_spans(container, &reader);
    }
    container->top = get_member(container, &reader, NULL, 0);
    if (!serial_is_done(&reader) || !link_aliases(container)) {
        container_destroy(container);
        return NULL;
    }
    return container;
}

int container_open_kept_data(struct container *container, const struct source *records,
                             const struct memo *file, struct source *data, struct problem *problem)
{
    struct memo memo = memo_of(file, data_topic);
    CLEANUP(buffer_finish) struct buffer value = {0};
    struct spans *spans = NULL;
    if (memo_recall(&memo, &value) &&
        reader_add_spans(container, records, block_read_record, PACK_BYTES, &spans, NULL) == 0) {
        struct serial_reader reader = {value.data, value.size, false};
        spans_get(spans, &reader);
        if (serial_is_done(&reader)) {
            *data = spans_source(spans);
            return 0;
        }
    }
    int result = container_open_data(container, records, data, problem);
    if (result == 0 && memo.ops) {
        struct serial_writer writer = {0};
        spans_put(data->context, &writer);
        serial_keep(&writer, &memo);
    }
    return result;
}

void container_forget(const struct memo *file)
{
    const char *const topics[] = {type_topic, directory_topic, data_topic};
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        struct memo memo = memo_of(file, topics[i]);
        memo_forget(&memo);
    }
}
