#include "xlat/container/library.h"

#include "xlat/container/bytes.h"
#include "xlat/container/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    RECFM_FIXED = 0x80,
    RECFM_VARIABLE = 0x40,
    RECFM_BLOCKED = 0x10,
    RECFM_SPANNED = 0x08,
    RECFM_ASA = 0x04,
    RECFM_MACHINE = 0x02,

    NAME_SIZE = 8,
    ENTRY_ALIAS = 0x80,
    ENTRY_HAS_TTRS = 0x60,
    ENTRY_HALFWORDS = 0x1F,

    STATISTICS_SIZE = 30,
    STATISTICS_EXTENDED_SIZE = 40,
    STATISTICS_EXTENDED = 0x20,
};

void library_set_recfm(struct member_attributes *attributes, uint8_t recfm)
{
    int kind = recfm & (RECFM_FIXED | RECFM_VARIABLE);
    attributes->format = kind == RECFM_FIXED && attributes->lrecl ? MEMBER_F
                         : kind == RECFM_VARIABLE                 ? MEMBER_V
                                                                  : MEMBER_U;
    attributes->blocked = attributes->format != MEMBER_U && (recfm & RECFM_BLOCKED);
    attributes->spanned = attributes->format != MEMBER_U && (recfm & RECFM_SPANNED);
    attributes->control = recfm & RECFM_ASA       ? MEMBER_ASA
                          : recfm & RECFM_MACHINE ? MEMBER_MACHINE
                                                  : MEMBER_NO_CONTROL;
}

enum packing library_packing(const struct member_attributes *attributes)
{
    return attributes->format == MEMBER_F   ? PACK_BYTES
           : attributes->format == MEMBER_V ? PACK_DEBLOCK
                                            : PACK_RECORD;
}

int library_add_block(struct spans *spans, const struct member_attributes *attributes,
                      const struct block *block, struct problem *problem)
{
    int result = spans_add(spans, block, problem);
    if (result == 0 && attributes->format == MEMBER_F && block->size != attributes->lrecl &&
        block->size % attributes->lrecl != 0) {
        return block_damage(problem, block->offset,
                            "a block of %zu bytes does not hold whole records of %u", block->size,
                            attributes->lrecl);
    }
    return result;
}

size_t library_entry_size(const uint8_t head[ENTRY_HEAD_SIZE])
{
    return ENTRY_HEAD_SIZE + 2 * (size_t)(head[11] & ENTRY_HALFWORDS);
}

/* Two decimal digits; a value that no field allows if they are none. */
static int two_digits(uint8_t byte)
{
    return byte >> 4 > 9 || (byte & 0xF) > 9 ? -10000 : (byte >> 4) * 10 + (byte & 0xF);
}

/* A century, then packed YYDDD. */
static struct date packed_date(const uint8_t *bytes)
{
    if (bytes[0] > 1 || (bytes[3] & 0xF) < 0xA) {
        return (struct date){0};
    }
    return date_of_ordinal(1900 + 100 * bytes[0] + two_digits(bytes[1]),
                           10 * two_digits(bytes[2]) + two_digits(bytes[3] >> 4));
}

static void read_statistics(struct member *member, const uint8_t *data, size_t size)
{
    struct date changed = date_at(packed_date(data + 8), two_digits(data[12]), two_digits(data[13]),
                                  two_digits(data[3]));
    if (!changed.is_known) {
        return;
    }
    member->changed = changed;
    member->created = packed_date(data + 4);
    bool is_extended = size == STATISTICS_EXTENDED_SIZE && (data[2] & STATISTICS_EXTENDED);
    member->statistics = (struct member_statistics){
        .is_known = true,
        .version = data[0],
        .level = data[1],
        .lines = is_extended ? big32(data + 28) : big16(data + 14),
        .initial_lines = is_extended ? big32(data + 32) : big16(data + 16),
        .modified_lines = is_extended ? big32(data + 36) : big16(data + 18),
    };
    text_clean(member->statistics.user, MEMBER_USER_SIZE, data + 20, NAME_SIZE, true);
}

int library_add_entry(struct container *container, struct member *library,
                      const uint8_t head[ENTRY_HEAD_SIZE], const uint8_t *user_data,
                      struct member **member, struct problem *problem)
{
    int result =
        reader_add(container, library, (struct raw_name){head, NAME_SIZE, true}, member, problem);
    if (result < 0) {
        return result;
    }
    struct member *made = *member;
    made->attributes = library->attributes;
    made->attributes.organization = MEMBER_SEQUENTIAL;
    made->number = big24(head + NAME_SIZE);
    made->is_alias = head[11] & ENTRY_ALIAS;
    size_t size = library_entry_size(head) - ENTRY_HEAD_SIZE;
    if (!(head[11] & ENTRY_HAS_TTRS) &&
        (size == STATISTICS_SIZE || size == STATISTICS_EXTENDED_SIZE)) {
        read_statistics(made, user_data, size);
    }
    return 0;
}

static int compare_members(const void *left, const void *right)
{
    const struct member *a = *(struct member *const *)left;
    const struct member *b = *(struct member *const *)right;
    if (a->number != b->number) {
        return a->number < b->number ? -1 : 1;
    }
    return a->is_alias != b->is_alias ? a->is_alias - b->is_alias : strcmp(a->name, b->name);
}

int library_index_init(struct library_index *index, const struct member *library,
                       struct problem *problem)
{
    size_t count = 0;
    for (const struct member *member = library->children; member; member = member->next) {
        count++;
    }
    *index = (struct library_index){.members = calloc(count + 1, sizeof(void *))};
    if (!index->members) {
        return problem_system(problem, ENOMEM, "cannot list the members");
    }
    for (struct member *member = library->children; member; member = member->next) {
        index->members[index->count++] = member;
    }
    qsort(index->members, index->count, sizeof(void *), compare_members);
    return 0;
}

void library_index_finish(struct library_index *index)
{
    free(index->members);
}

struct member *library_index_find(const struct library_index *index, uint64_t ttr)
{
    size_t low = 0;
    for (size_t high = index->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (index->members[middle]->number < ttr) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < index->count && index->members[low]->number == ttr ? index->members[low] : NULL;
}

int library_index_share(const struct library_index *index, const struct problem *missing)
{
    const struct member *first = NULL;
    for (size_t i = 0; i < index->count; i++) {
        struct member *member = index->members[i];
        first = first && first->number == member->number && !member->spans ? first : member;
        member->spans = first->spans;
        member->size = member->spans ? spans_source(member->spans).size : 0;
        member->original = member->is_alias && !first->is_alias ? first : NULL;
        const char *damage = first->damage ? first->damage : first->spans ? NULL : missing->text;
        if (damage && !member->damage && !(member->damage = strdup(damage))) {
            return -ENOMEM;
        }
    }
    return 0;
}
