#include "xlat/view/old_rows.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

void old_rows_init(struct old_rows *old, const struct format *format, const struct source *source,
                   const struct record_cursor *cursor, bool at_first, struct amender *amender)
{
    *old = (struct old_rows){
        .format = format, .amender = amender, .cursor = *cursor, .at_first = at_first};
    window_init(&old->window, source, NULL);
}

void old_rows_finish(struct old_rows *old)
{
    if (old->index) {
        old_index_finish(old->index);
        free(old->index);
    }
    window_finish(&old->window);
    buffer_finish(&old->joined);
}

bool stored_records_equal(const struct stored_record *a, const struct stored_record *b)
{
    return a->size == b->size && memcmp(a->data, b->data, a->size) == 0;
}

/* Returns 1, 0 at the end of the file or at damage, or a negative errno. */
static int read_at(struct old_rows *old, const struct record_cursor *cursor, bool first,
                   struct whole_record *record)
{
    record->from = *cursor;
    record->stored.first = first;
    int result = whole_record_read(old->format, &old->window, &old->joined, record);
    return result > 0 && record->damage ? 0 : result;
}

uint64_t old_rows_count(struct old_rows *old, uint64_t offset)
{
    uint64_t count = 0;
    struct whole_record record = {0};
    while (record.to.offset < offset && read_at(old, &record.to, false, &record) > 0) {
        count++;
    }
    return count;
}

static int build_index(struct old_rows *old)
{
    old->index = malloc(sizeof *old->index);
    int result = old->index ? old_index_init(old->index) : -ENOMEM;
    struct whole_record record = {.to = old->cursor};
    for (bool first = old->at_first;
         result == 0 && (result = read_at(old, &record.to, first, &record)) > 0; first = false) {
        struct fingerprint fingerprint;
        result = amender_fingerprint(old->amender, &record.stored, &fingerprint);
        old_index_add(old->index, &record.from, &fingerprint);
        result = result < 0 ? result : old_index_error(old->index);
    }
    return result;
}

static int read_entry(struct old_rows *old, uint64_t number, struct whole_record *record)
{
    const struct old_entry *entry = old_index_entry(old->index, number, false);
    return read_at(old, &entry->cursor, old->at_first && number == 0, record);
}

static void use_entry(struct old_rows *old, uint64_t number, bool same)
{
    *old_index_uses(old->index, number, true) |= same ? ENTRY_KEPT : ENTRY_CHANGED;
    old->out_of_order = number != old->expected;
    old->expected = number + 1;
}

static int find_in_index(struct old_rows *old, const struct stored_record *fresh,
                         struct whole_record *found)
{
    struct old_index *index = old->index;
    uint64_t number = old->expected;
    bool is_free = number < index->count && !(*old_index_uses(index, number, false) & ENTRY_KEPT);
    int result = is_free && !old->out_of_order ? read_entry(old, number, found) : 0;
    if (result > 0 && stored_records_equal(fresh, &found->stored)) {
        use_entry(old, number, true);
        return 1;
    }
    struct fingerprint wanted;
    if (result < 0 || (result = amender_fingerprint(old->amender, fresh, &wanted)) < 0) {
        return result;
    }
    if (!is_free || old_index_entry(index, number, false)->fingerprint.whole != wanted.whole) {
        number = old_index_find_same(index, &wanted);
    }
    bool same = number != NO_ENTRY;
    if (!same && (number = old_index_find_similar(index, &wanted, old->expected)) == NO_ENTRY) {
        return 0;
    }
    use_entry(old, number, same);
    return read_entry(old, number, found);
}

/* Returns 1 if two records have the same values, 0 if not, or -ENOMEM. */
static int have_same_values(struct old_rows *old, const struct stored_record *a,
                            const struct stored_record *b)
{
    struct fingerprint first;
    struct fingerprint second;
    if (stored_records_equal(a, b)) {
        return 1;
    }
    return amender_fingerprint(old->amender, a, &first) < 0 ||
                   amender_fingerprint(old->amender, b, &second) < 0
               ? -ENOMEM
               : first.whole == second.whole;
}

int old_rows_find(struct old_rows *old, const struct stored_record *fresh,
                  struct whole_record *found)
{
    if (!old->index) {
        int result = old->cursor.offset < old->window.end
                         ? read_at(old, &old->cursor, old->at_first, found)
                         : 0;
        if (result <= 0) {
            return result;
        }
        if ((result = have_same_values(old, fresh, &found->stored)) != 0) {
            old->cursor = found->to;
            old->at_first = false;
            return result;
        }
        if ((result = build_index(old)) < 0) {
            return result;
        }
    }
    int result = find_in_index(old, fresh, found);
    return old_index_error(old->index) < 0 ? old_index_error(old->index) : result;
}
