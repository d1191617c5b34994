#include "xlat/copybook/amend.h"

#include "xlat/copybook/bcd.h"
#include "xlat/copybook/spoilt.h"

#include <errno.h>
#include <sys/param.h>

void amender_init(struct amender *amender, const struct row_layout *layout)
{
    *amender = (struct amender){0};
    row_printer_init(&amender->fresh, layout);
    row_printer_init(&amender->old, layout);
}

void amender_finish(struct amender *amender)
{
    row_printer_finish(&amender->fresh);
    row_printer_finish(&amender->old);
    buffer_finish(&amender->fresh_text);
    buffer_finish(&amender->old_text);
}

static bool is_field(const struct slot *slot)
{
    return slot->operation->kind < OPERATION_GROUP;
}

static int print(struct row_printer *printer, const struct slot *slot, struct buffer *text)
{
    text->size = 0;
    return row_print_field(printer, slot, text);
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

int amender_fingerprint(struct amender *amender, const struct stored_record *record,
                        struct fingerprint *fingerprint)
{
    const struct field_walk *walk = &amender->old.walk;
    const struct buffer *text = &amender->old_text;
    *fingerprint = (struct fingerprint){0};
    int result = row_printer_load(&amender->old, record);
    for (size_t i = 0; result == 0 && i < walk->count; i++) {
        const struct slot *slot = &walk->slots[i];
        if (!is_field(slot) || (result = print(&amender->old, slot, &amender->old_text)) < 0) {
            continue;
        }
        uint64_t hash = mix(slot->cell + 1, text->size << 32);
        for (size_t at = 0; at < text->size; at += sizeof hash) {
            hash = mix(hash, bcd_load(text->data + at, size_min(text->size - at, sizeof hash)));
        }
        hash = mix(hash, 0);
        fingerprint->whole += hash;
        fingerprint->parts[slot->cell % FINGERPRINT_PARTS] ^= (uint8_t)(hash >> 56);
    }
    return result;
}

/* `before` is NULL for a field that the old record lacks. */
static int amend_field(struct amender *amender, struct row_packer *packer, const struct slot *slot,
                       const struct slot *before, struct problem *problem)
{
    const struct buffer *fresh = &amender->fresh_text;
    const struct buffer *old = &amender->old_text;
    if (!before || row_value(packer->row, slot->cell).is_hex) {
        return spoilt_check(packer->row, slot, NULL, problem);
    }
    if (print(&amender->fresh, slot, &amender->fresh_text) < 0 ||
        print(&amender->old, before, &amender->old_text) < 0) {
        return problem_system(problem, ENOMEM, "cannot compare the records");
    }
    if (fresh->size != old->size || memcmp(fresh->data, old->data, old->size) != 0) {
        return spoilt_check(packer->row, slot, old, problem);
    }
    const struct stored_record *record = &amender->old.walk.record;
    size_t size = slot_size_in(slot, packer->record.size);
    size_t old_size = slot_size_in(before, record->size);
    if (size > 0 && old_size > 0 &&
        (size == old_size || !field_is_number(&slot->operation->field))) {
        memcpy(packer->bytes.data + slot->offset, record->data + before->offset,
               MIN(size, old_size));
    }
    return 0;
}

/* A variable record of the same shape keeps its length, as far as its values allow. */
static int load(struct amender *amender, struct row_packer *packer, const struct stored_record *old)
{
    int result = old ? row_printer_load(&amender->old, old) : 0;
    if (result == 0 && old && !packer->walk.layout->lrecl &&
        amender->old.walk.end == packer->walk.end) {
        result = row_packer_resize(packer, MIN(MAX(old->size, packer->needed), packer->limit));
    }
    return result < 0 ? result : row_printer_load(&amender->fresh, &packer->record);
}

int amender_apply(struct amender *amender, struct row_packer *packer,
                  const struct stored_record *old, struct problem *problem)
{
    if (load(amender, packer, old) < 0) {
        return problem_system(problem, ENOMEM, "cannot compare the records");
    }
    const struct field_walk *walk = &amender->fresh.walk;
    const struct slot *olds = amender->old.walk.slots;
    const size_t old_count = old ? amender->old.walk.count : 0;
    int result = 0;
    for (size_t i = 0, at = 0; result == 0 && i < walk->count; i++) {
        const struct slot *slot = &walk->slots[i];
        if (!is_field(slot)) {
            continue;
        }
        while (at < old_count && (!is_field(&olds[at]) || olds[at].cell < slot->cell)) {
            at++;
        }
        bool had = at < old_count && olds[at].cell == slot->cell;
        result = amend_field(amender, packer, slot, had ? &olds[at] : NULL, problem);
    }
    return result < 0 ? result : row_packer_check(packer, problem);
}
