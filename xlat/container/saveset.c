/* The files of a VMS BACKUP saveset. */
#include "xlat/base/cleanup.h"
#include "xlat/container/bytes.h"
#include "xlat/container/reader.h"
#include "xlat/container/saveset_blocks.h"
#include "xlat/container/vms_file.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum {
    RECORD_HEADER_SIZE = 16,
    ITEM_HEADER_SIZE = 4,
};

enum record_kind {
    RECORD_FILLER = 0,
    RECORD_SUMMARY = 1,
    RECORD_FILE = 3,
    RECORD_VBN = 4,
    RECORD_LBN = 6, /* of a physical backup */
};

enum item_code {
    ITEM_NAME = 1,
    ITEM_COMMAND = 2,
    ITEM_COMMENT = 3,
    ITEM_USER = 4,
    ITEM_DATE = 6,
    ITEM_GROUP_SIZE = 14,
    ITEM_FILE_NAME = 42,
    ITEM_DES_KEY = 81,
    ITEM_AES_KEY = 100,
};

static const enum vms_item file_items[] = {
    [47] = VMS_ITEM_OWNER, [48] = VMS_ITEM_PROTECTION, [51] = VMS_ITEM_CHARACTERISTICS,
    [52] = VMS_ITEM_FAT,   [54] = VMS_ITEM_CREATED,    [55] = VMS_ITEM_REVISED,
};

struct saveset {
    struct container *container;
    struct saveset_blocks *blocks;
    struct source mended;
    struct member *member; /* the file whose data comes next, or NULL */
    struct vms_file file;
    uint64_t next_block; /* of that file, from 1 */
    bool is_refused;     /* nothing more can be read */
    bool has_summary;
    struct buffer recent; /* the last files, for damage that is found late */
};

struct recent_file {
    struct member *member;
    uint64_t offset; /* of its last record */
};

struct item {
    unsigned code;
    struct raw_name value;
};

/* Takes the item at `*at` of a record's body. Returns false at the end of the list. */
static bool next_item(struct raw_name body, size_t *at, struct item *item)
{
    if (*at + ITEM_HEADER_SIZE > body.size) {
        return false;
    }
    const uint8_t *header = body.bytes + *at;
    *item =
        (struct item){little16(header + 2), {header + ITEM_HEADER_SIZE, little16(header), false}};
    *at += ITEM_HEADER_SIZE + item->value.size;
    return *at <= body.size && (item->code || item->value.size);
}

static int refuse(struct saveset *saveset, uint64_t offset, const char *cause,
                  struct problem *problem)
{
    saveset->is_refused = true;
    return block_damage(problem, offset,
                        "the saveset %s, which cannot be read here; restore it on VMS, and save it "
                        "again as a plain one",
                        cause);
}

static bool has_qualifier(struct raw_name command, const char *start)
{
    size_t length = strlen(start);
    for (size_t at = 0; at + length <= command.size; at++) {
        if (strncasecmp((const char *)command.bytes + at, start, length) == 0) {
            return true;
        }
    }
    return false;
}

static int take_summary(struct saveset *saveset, struct raw_name body, uint64_t offset,
                        struct problem *problem)
{
    static const char *const facts[] = {[ITEM_NAME] = "saveset",
                                        [ITEM_COMMAND] = "command",
                                        [ITEM_COMMENT] = "comment",
                                        [ITEM_USER] = "saved by"};
    struct member *top = saveset->container->top;
    saveset->has_summary = true;
    struct item item;
    for (size_t at = 2; next_item(body, &at, &item);) {
        struct raw_name value = item.value;
        bool is_command = item.code == ITEM_COMMAND;
        if (item.code < COUNT_OF(facts) && facts[item.code]) {
            while (value.size > 0 && value.bytes[value.size - 1] == ' ') {
                value.size--;
            }
            reader_note_fact(top, facts[item.code], value);
        } else if (item.code == ITEM_DATE && value.size == 8) {
            top->changed = date_of_vms(little64(value.bytes));
        } else if (item.code == ITEM_GROUP_SIZE && value.size >= 2) {
            saveset->blocks->group_size = little16(value.bytes);
        }
        if (item.code == ITEM_DES_KEY || item.code == ITEM_AES_KEY ||
            (is_command && has_qualifier(value, "/ENCR"))) {
            return refuse(saveset, offset, "is encrypted", problem);
        }
        if (is_command && has_qualifier(value, "/DATA_F")) {
            return refuse(saveset, offset, "is compressed", problem);
        }
    }
    return 0;
}

/* `problem` says why nothing more of the file comes, should it not be whole. */
static int end_file(struct saveset *saveset, bool is_loss, struct problem *problem)
{
    struct member *member = saveset->member;
    const struct vms_file *file = &saveset->file;
    saveset->member = NULL;
    if (!member) {
        return 0;
    }
    member->size = spans_source(member->spans).size;
    if (member->size >= vms_file_size(file) && (vms_file_has_end(file) || !is_loss)) {
        return 0;
    }
    if (member->size == 0 && (file->characteristics & VMS_NO_BACKUP)) {
        return reader_note_damage(&member->damage,
                                  &(struct problem){.text = "the file is marked NOBACKUP, so the "
                                                            "saveset does not hold its data"});
    }
    return reader_note_damage(&member->damage, problem);
}

static int note_recent(struct saveset *saveset, uint64_t offset)
{
    struct buffer *recent = &saveset->recent;
    struct recent_file file = {saveset->member, offset};
    if (recent->size > 0 &&
        ((struct recent_file *)(recent->data + recent->size))[-1].member == file.member) {
        recent->size -= sizeof file;
    }
    return buffer_append(recent, (const uint8_t *)&file, sizeof file);
}

/* The length of the text before the first of these delimiters that `^` does not quote. */
static size_t length_before(struct raw_name text, const char *delimiters)
{
    size_t at = 0;
    while (at < text.size && !(text.bytes[at] && strchr(delimiters, text.bytes[at]))) {
        at += text.bytes[at] == '^' ? 2 : 1;
    }
    return size_min(at, text.size);
}

static struct raw_name after(struct raw_name text, size_t length)
{
    return (struct raw_name){text.bytes + length, text.size - length, false};
}

static bool is_root(const struct container *container, const struct member *parent,
                    struct raw_name name)
{
    return parent == container->top && name.size == 6 && memcmp(name.bytes, "000000", 6) == 0;
}

/* Goes down the directories of `[A.B]NAME`, and leaves the name in `spec`. */
static int enter_directories(struct container *container, struct raw_name *spec,
                             struct member **directory, struct problem *problem)
{
    *directory = container->top;
    size_t end = length_before(*spec, "]>");
    if (end == spec->size || (spec->bytes[0] != '[' && spec->bytes[0] != '<')) {
        return 0;
    }
    struct raw_name path = {spec->bytes + 1, end - 1, false};
    *spec = after(*spec, end + 1);
    int result = 0;
    while (result == 0 && path.size > 0) {
        struct raw_name name = {path.bytes, length_before(path, "."), false};
        path = after(path, size_min(name.size + 1, path.size));
        if (name.size > 0 && !is_root(container, *directory, name)) {
            result = reader_enter(container, directory, name, MEMBER_NAMED_BY_VMS, problem);
        }
    }
    return result;
}

static int take_file(struct saveset *saveset, struct raw_name body, uint64_t offset,
                     struct problem *problem)
{
    struct container *container = saveset->container;
    block_damage(problem, offset, "the next file starts before all of this one's data has come");
    int result = end_file(saveset, false, problem);
    struct vms_file *file = &saveset->file;
    *file = (struct vms_file){0};
    struct raw_name name = raw_name_of("");
    struct item item;
    for (size_t at = 2; next_item(body, &at, &item);) {
        name = item.code == ITEM_FILE_NAME ? item.value : name;
        vms_file_take(file,
                      item.code < COUNT_OF(file_items) ? file_items[item.code] : VMS_ITEM_NONE,
                      item.value.bytes, item.value.size);
    }
    struct member *member = NULL;
    result = result < 0 ? result : enter_directories(container, &name, &member, problem);
    if (result == 0 && (file->characteristics & VMS_DIRECTORY)) {
        name.size = length_before(name, ".;");
        if (!is_root(container, member, name)) {
            result = reader_enter(container, &member, name, MEMBER_NAMED_BY_VMS, problem);
        }
    } else if (result == 0 &&
               (result = reader_add(container, member, name, &member, problem)) == 0) {
        member->naming = MEMBER_NAMED_BY_VMS;
        result = reader_add_spans(container, &saveset->mended, NULL, PACK_BYTES, &member->spans,
                                  problem);
        saveset->member = result == 0 ? member : NULL;
        saveset->next_block = 1;
        result = result < 0 ? result : note_recent(saveset, offset);
    }
    if (result == 0) {
        vms_file_describe(file, member);
    }
    saveset->is_refused |= result < 0;
    return result;
}

static int take_data(struct saveset *saveset, uint64_t address, size_t size, uint64_t offset,
                     struct problem *problem)
{
    struct member *member = saveset->member;
    if (size % VMS_BLOCK_SIZE != 0) {
        return refuse(saveset, offset, "has data that is compressed or encrypted", problem);
    }
    if (!member) {
        return 0; /* a directory's, or that of a file whose start is lost */
    }
    uint64_t wanted = size;
    if (vms_file_has_end(&saveset->file)) {
        wanted = MIN(size, vms_file_size(&saveset->file) - spans_source(member->spans).size);
    }
    if (address != saveset->next_block && wanted > 0) {
        block_damage(problem, offset, "the file's block %" PRIu64 " is missing",
                     saveset->next_block);
        return end_file(saveset, true, problem);
    }
    saveset->next_block += size / VMS_BLOCK_SIZE;
    int result = spans_add_range(member->spans, offset + RECORD_HEADER_SIZE, wanted, problem);
    return result < 0 ? result : note_recent(saveset, offset);
}

static int take_records(struct saveset *saveset, const struct saveset_block *block,
                        struct problem *problem)
{
    int result = 0;
    for (size_t at = SAVESET_HEADER_SIZE; result == 0 && at + RECORD_HEADER_SIZE <= block->size;) {
        const uint8_t *header = block->data + at;
        struct raw_name body = {header + RECORD_HEADER_SIZE, little16(header), false};
        uint64_t offset = block->offset + at;
        unsigned kind = little16(header + 2);
        at += RECORD_HEADER_SIZE + body.size;
        if (kind == RECORD_FILLER) {
            break;
        }
        if (at > block->size || kind > UINT8_MAX) {
            return offset == SAVESET_HEADER_SIZE &&
                           saveset_blocks_count_rebuilt(saveset->blocks) == 0
                       ? refuse(saveset, offset, "has no summary and may be encrypted", problem)
                       : block_damage(problem, offset, "a record's header is not valid");
        }
        if (kind == RECORD_SUMMARY && !saveset->has_summary) {
            result = take_summary(saveset, body, offset, problem);
        } else if (kind == RECORD_FILE) {
            result = take_file(saveset, body, offset, problem);
        } else if (kind == RECORD_VBN) {
            result = take_data(saveset, little32(header + 8), body.size, offset, problem);
        } else if (kind == RECORD_LBN) {
            result = refuse(saveset, offset, "is a physical copy of a disk", problem);
        }
    }
    return result;
}

/* Every file with a record at or after `offset` may be wrong. */
static int doubt_recent(struct saveset *saveset, uint64_t offset, const struct problem *problem)
{
    const struct recent_file *files = (const struct recent_file *)saveset->recent.data;
    int result = reader_note_damage(&saveset->container->top->damage, problem);
    for (size_t i = saveset->recent.size / sizeof *files;
         result == 0 && i > 0 && files[i - 1].offset >= offset; i--) {
        result = reader_note_damage(&files[i - 1].member->damage, problem);
    }
    return result;
}

static int take_block(struct saveset *saveset, const struct saveset_block *block,
                      struct problem *problem)
{
    switch (block->find) {
    case SAVESET_DATA:
        return take_records(saveset, block, problem);
    case SAVESET_DOUBT:
        return doubt_recent(saveset, block->offset, problem);
    case SAVESET_UNKNOWN:
        return refuse(saveset, block->offset, "has blocks that are compressed or encrypted",
                      problem);
    case SAVESET_LOSS:
        return -EBADMSG;
    default: /* SAVESET_END */
        block_damage(problem, block->offset,
                     "the saveset is cut short, or goes on in another volume");
        return saveset->member &&
                       spans_source(saveset->member->spans).size < vms_file_size(&saveset->file) &&
                       !(saveset->file.characteristics & VMS_NO_BACKUP)
                   ? -EBADMSG
                   : end_file(saveset, false, problem);
    }
}

static int read_saveset(struct container *container, struct problem *problem)
{
    struct saveset_blocks *blocks = container->state = calloc(1, sizeof *blocks);
    int result = blocks ? saveset_blocks_init(blocks, &container->source, problem) : -ENOMEM;
    if (result < 0) {
        return result;
    }
    struct saveset saveset = {container, blocks, .mended = saveset_blocks_source(blocks)};
    struct saveset_block block = {.find = SAVESET_DATA};
    while (result == 0 && block.find != SAVESET_END && !saveset.is_refused) {
        result = saveset_blocks_next(blocks, &block, problem);
        result = result < 0 ? result : take_block(&saveset, &block, problem);
        if (result == -EBADMSG) {
            result = reader_note_damage(&container->top->damage, problem);
            if (result == 0 && saveset.member) {
                result = reader_note_damage(&saveset.member->parent->damage, problem);
            }
            result = result < 0 ? result : end_file(&saveset, true, problem);
        }
    }
    buffer_finish(&saveset.recent);
    if (saveset_blocks_count_rebuilt(blocks) > 0) {
        char text[32];
        snprintf(text, sizeof text, "%zu", saveset_blocks_count_rebuilt(blocks));
        reader_note_fact(container->top, "bad blocks rebuilt from XOR groups", raw_name_of(text));
    } else {
        container->same_source = saveset.mended;
    }
    return result;
}

static int recognize_saveset(const struct source *source, const uint8_t *head,
                             struct problem *problem)
{
    (void)problem;
    return source->size >= SAVESET_HEADER_SIZE && saveset_blocks_recognize(head);
}

static void release_saveset(void *state)
{
    if (state) {
        saveset_blocks_finish(state);
        free(state);
    }
}

const struct container_type container_saveset = {
    .name = "BACKUP saveset",
    .is_vms = true,
    .skips_descriptors = true,
    .recognize = recognize_saveset,
    .read = read_saveset,
    .release = release_saveset,
};
