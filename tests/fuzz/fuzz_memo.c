/* Any bytes that the cache gives back are refused, or make a thing that can be read and kept. */
#include "tests/support/memo.h"
#include "tests/xlat/view/harness.h"
#include "xlat/base/cleanup.h"
#include "xlat/container/container_memo.h"
#include "xlat/container/reader.h"
#include "xlat/policy/verdict_memo.h"
#include "xlat/view/view_memo.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* One byte can spell this size, so that the fuzzer soon finds it. */
enum {
    STORED_SIZE = 120,
    READ_SIZE = 256
};

static void try_view(const struct source *source, const struct memo *memo)
{
    const struct format *format = harness_format("stored=37,recfm=fb,lrecl=8");
    struct view *view = view_recall(format, source->size, memo);
    if (view) {
        view = harness_recall(format, view, source->size);
        uint8_t text[READ_SIZE];
        uint64_t offset = view_size(view) / 2;
        ssize_t got = view_read(view, source, text, sizeof text, offset, NULL);
        REQUIRE(got < 0 || (size_t)got == size_min(sizeof text, view_size(view) - offset));
        view_destroy(view);
    }
}

static void read_members(struct container *container, const struct member *directory)
{
    for (const struct member *member = directory->children; member; member = member->next) {
        REQUIRE(member->name[0] && !strchr(member->name, '/') && strcmp(member->name, "..") != 0);
        struct source source;
        uint8_t bytes[READ_SIZE];
        if (container_open_member(container, member, &source, NULL) < 0) {
            REQUIRE(container_is_outline(container));
            return;
        }
        ssize_t got = source_read(&source, bytes, sizeof bytes, 0, NULL);
        REQUIRE(got < 0 || (size_t)got == size_min(sizeof bytes, source.size));
        read_members(container, member);
    }
}

static void try_container(const struct source *source, const struct memo *memo)
{
    struct workspace *workspace = workspace_create(source->size);
    struct container *container = container_recall(&container_xmit, source, workspace, memo);
    if (container) {
        read_members(container, container_top(container));
    }
    container_destroy(container);
    workspace_destroy(workspace);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CLEANUP(buffer_finish) struct buffer value = {0};
    bytes_add(&value, (struct bytes){data, size});
    struct memo memo = memo_of_buffer(&value);
    uint8_t stored[STORED_SIZE] = {0};
    memcpy(stored, data + size - size_min(size, sizeof stored), size_min(size, sizeof stored));
    struct source source = source_of_memory(stored, sizeof stored);
    try_view(&source, &memo);
    try_container(&source, &memo);

    struct verdict verdict;
    if (verdict_recall(&verdict, &(struct detect_hint){0}, &memo)) {
        REQUIRE(verdict.kind < VERDICT_KINDS);
        verdict_keep(&verdict, &(struct detect_hint){0}, &memo);
        REQUIRE(verdict_recall(&verdict, &(struct detect_hint){0}, &memo));
    }
    return 0;
}
