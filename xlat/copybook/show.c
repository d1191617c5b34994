#include "xlat/copybook/show.h"

#include "xlat/copybook/bcd.h"
#include "xlat/copybook/numeric.h"
#include "xlat/copybook/spelling.h"

#include <errno.h>

enum {
    KEY_ROOM = 2 * ITEM_NAME_MAX,
    SLOT_ROOM =
        KEY_ROOM + DECIMAL_TEXT_SIZE, /* the most text beside that of a field's characters */
    C1_LEAD = 0xC2,                   /* in UTF-8 */
    C1_END = 0xA0,
};

void row_printer_init(struct row_printer *printer, const struct row_layout *layout)
{
    *printer = (struct row_printer){
        .walk = {.layout = layout, .structure = layout->coding.options.as == AS_JSONL}};
}

void row_printer_finish(struct row_printer *printer)
{
    walk_finish(&printer->walk);
    buffer_finish(&printer->plain);
    text_scratch_finish(&printer->scratch);
}

static uint8_t *put(uint8_t *out, const char *text)
{
    return mempcpy(out, text, strlen(text));
}

static uint8_t *put_hex(const uint8_t *bytes, size_t size, bool json, uint8_t *out)
{
    out = spelling_write_hex(bytes, size, json ? put(out, "{\"hex\":\"") : put(out, "x'"));
    return json ? put(out, "\"}") : put(out, "'");
}

/* The size of the control character that starts the text, or 0. */
static size_t control_size(const struct field_coding *coding, const uint8_t *text)
{
    if (*text < ' ' || *text == 0x7F) {
        return 1;
    }
    return coding->utf8 && text[0] == C1_LEAD && text[1] < C1_END ? 2 : 0;
}

static bool has_controls(const struct field_coding *coding, const struct buffer *text)
{
    for (size_t i = 0; i < text->size; i++) {
        if (control_size(coding, text->data + i)) {
            return true;
        }
    }
    return false;
}

static uint8_t *put_json_string(const struct field_coding *coding, const struct buffer *text,
                                uint8_t *out)
{
    *out++ = '"';
    for (size_t i = 0; i < text->size; i++) {
        size_t control = control_size(coding, text->data + i);
        if (control) {
            i += control - 1;
            out = spelling_write_hex(text->data + i, 1, put(out, "\\u00"));
            continue;
        }
        *out = '\\';
        out += text->data[i] == '"' || text->data[i] == '\\';
        *out++ = text->data[i];
    }
    *out++ = '"';
    return out;
}

static uint8_t *put_cell(const struct copybook_options *options, const uint8_t *text, size_t size,
                         uint8_t *out)
{
    bool quoted = options->as == AS_CSV && (memchr(text, ',', size) || memchr(text, '"', size));
    *out = '"';
    out += quoted;
    *out = '\'';
    out += spelling_needs_apostrophe(options, text, size);
    for (size_t i = 0; i < size; i++) {
        *out = '"';
        out += quoted && text[i] == '"';
        *out++ = text[i];
    }
    *out = '"';
    return out + quoted;
}

/* Any field, with any bytes. Returns NULL if there is no memory. */
static uint8_t *put_any(struct row_printer *printer, const struct slot *slot, uint8_t *out)
{
    const struct field_walk *walk = &printer->walk;
    const struct field_coding *coding = &walk->layout->coding;
    const struct operation *operation = slot->operation;
    const struct field *field = &operation->field;
    const bool json = walk->structure;
    if (walk_is_empty(walk, slot)) {
        return !json ? out : field_is_number(field) ? put(out, "null") : put(out, "\"\"");
    }
    const uint8_t *bytes = walk->record.data + slot->offset;
    size_t size = slot_size_in(slot, walk->record.size);
    if (field_is_number(field)) {
        char *end = size == field->size ? numeric_show(coding, field, bytes, (char *)out) : NULL;
        printer->invalid += !end;
        return end ? (uint8_t *)end : put_hex(bytes, size, json, out);
    }
    size_t length = text_trim(coding, field->type, bytes, size);
    bool exact = operation->exact || operation->spare;
    int valid = exact && field->type == FIELD_TEXT && memchr(bytes + length, 0, size - length)
                    ? 0
                    : text_read(coding, field->type, bytes, length, &printer->scratch);
    const struct buffer *text = &printer->scratch.text;
    if (valid < 0) {
        return NULL;
    }
    if (valid && json && !operation->spare) {
        return put_json_string(coding, text, out);
    }
    if (valid && !has_controls(coding, text)) {
        return json ? put_json_string(coding, text, out)
                    : put_cell(&coding->options, text->data, text->size, out);
    }
    while (operation->spare && bytes[size - 1] == coding->blank) {
        size--;
    }
    return put_hex(bytes, size, json, out);
}

/* The size of plain text without its blanks; SIZE_MAX for other text. Copies it, if there is `out`.
 */
static inline __attribute__((always_inline)) size_t copy_plain(const uint8_t *plain, size_t size,
                                                               uint8_t *out)
{
    uint64_t all = 0;
    uint64_t word;
    size_t last = 0; /* of the last word that is not blank */
    size_t at = 0;
    for (; at + sizeof word < size; at += sizeof word) {
        memcpy(&word, plain + at, sizeof word);
        if (out) {
            memcpy(out + at, &word, sizeof word);
        }
        all |= word;
        last = word != EACH_BYTE(' ') ? at : last;
    }
    if (size == 0) {
        return 0;
    }
    if (out) {
        memcpy(out + at, plain + at, sizeof word);
    }
    word = bcd_load(plain + at, size - at);
    all |= word;
    last = word != EACH_BYTE(' ') >> 8 * (sizeof word - (size - at)) ? at : last;
    size_t count = size_min(size - last, sizeof word);
    word = bcd_load(plain + last, count) ^ EACH_BYTE(' ') >> 8 * (sizeof word - count);
    size_t length = word ? last + count - (size_t)__builtin_ctzll(word) / 8 : 0;
    return all & EACH_BYTE(NOT_PLAIN) ? SIZE_MAX : length;
}

static inline __attribute__((always_inline)) uint8_t *
put_field(struct row_printer *printer, const struct slot *slot, bool json, uint8_t *out)
{
    const struct operation *operation = slot->operation;
    const struct stored_record *record = &printer->walk.record;
    struct bcd number;
    if (operation->quick) {
        if (slot->offset + slot->size <= record->size &&
            bcd_read(&printer->walk.layout->coding, &operation->field, record->data + slot->offset,
                     &number)) {
            return bcd_print(number, (size_t)operation->field.scale, out);
        }
    } else if (operation->field.type == FIELD_TEXT) {
        size_t size = slot_size_in(slot, record->size);
        const uint8_t *plain = printer->plain.data + (size ? slot->offset : 0);
        size = copy_plain(plain, size, out + json);
        if (size != SIZE_MAX && json) {
            out[0] = out[size + 1] = '"';
            return out + size + 2;
        }
        if (size != SIZE_MAX && !spelling_is_possible(plain, size)) {
            return out + size;
        }
    }
    return put_any(printer, slot, out);
}

static uint8_t *put_as_hex(const struct field_walk *walk, const struct slot *slot, uint8_t *out)
{
    size_t size = slot_size_in(slot, walk->record.size);
    return put_hex(walk->record.data + (size ? slot->offset : 0), size, false, out);
}

static uint8_t *put_cells(struct row_printer *printer, bool reveal_first, uint8_t *out)
{
    const struct field_walk *walk = &printer->walk;
    const uint8_t separator = walk->layout->coding.options.as == AS_TSV ? '\t' : ',';
    size_t cell = 0;
    for (const struct slot *slot = walk->slots, *end = slot + walk->count; slot < end; slot++) {
        if (cell < slot->cell) {
            memset(out, separator, slot->cell - cell);
            out += slot->cell - cell;
        }
        out = slot->as_hex || reveal_first ? put_as_hex(walk, slot, out)
                                           : put_field(printer, slot, false, out);
        if (!out) {
            return NULL;
        }
        *out++ = separator;
        cell = slot->cell + 1;
        reveal_first = false;
    }
    if (cell < walk->layout->cells) {
        memset(out, separator, walk->layout->cells - cell);
        out += walk->layout->cells - cell;
    }
    return out - 1;
}

/* Each value is followed by a comma, which the closing bracket replaces. */
static uint8_t *put_closing(uint8_t bracket, uint8_t *out)
{
    out -= out[-1] == ',';
    *out++ = bracket;
    return out;
}

static uint8_t *put_object(struct row_printer *printer, uint8_t *out)
{
    const struct field_walk *walk = &printer->walk;
    *out++ = '{';
    for (const struct slot *slot = walk->slots, *end = slot + walk->count; slot < end; slot++) {
        const struct operation *operation = slot->operation;
        if (slot->closes) {
            out = put_closing(operation->kind == OPERATION_TABLE ? ']' : '}', out);
            *out++ = ',';
            continue;
        }
        if (operation->key) {
            if (operation->optional && walk_is_empty(walk, slot)) {
                continue;
            }
            *out++ = '"';
            out = put(mempcpy(out, operation->key, operation->key_size), "\":");
        }
        if (operation->kind >= OPERATION_GROUP) {
            *out++ = operation->kind == OPERATION_TABLE ? '[' : '{';
        } else if ((out = put_field(printer, slot, true, out))) {
            *out++ = ',';
        } else {
            return NULL;
        }
    }
    return put_closing('}', out);
}

int row_printer_load(struct row_printer *printer, const struct stored_record *record)
{
    printer->invalid = 0;
    if (buffer_reserve(&printer->plain, record->size + BCD_OVERRUN) < 0) {
        return -ENOMEM;
    }
    if (printer->walk.layout->has_text) {
        simd()->map(&printer->walk.layout->coding.plain, record->data, printer->plain.data,
                    record->size);
    }
    return walk_record(&printer->walk, record);
}

static int end_output(struct buffer *out, const uint8_t *end)
{
    out->size = end ? (size_t)(end - out->data) : out->size;
    return end ? 0 : -ENOMEM;
}

int row_print(struct row_printer *printer, const struct stored_record *record, struct buffer *out)
{
    const struct field_walk *walk = &printer->walk;
    const size_t cells = walk->layout->cells;
    if (row_printer_load(printer, record) < 0 ||
        buffer_reserve(out, (walk->count + 1) * SLOT_ROOM + cells +
                                record->size * CODEC_GROWTH_MAX) < 0) {
        return -ENOMEM;
    }
    uint8_t *start = out->data + out->size;
    if (walk->structure) {
        return end_output(out, put_object(printer, start));
    }
    uint8_t *end = put_cells(printer, false, start);
    return end_output(out, end == start + cells - 1 ? put_cells(printer, true, start) : end);
}

/* The size that put_field would write, where that is quickly told; else SIZE_MAX. */
static inline size_t measure_field(const struct row_printer *printer, const struct slot *slot)
{
    const struct operation *operation = slot->operation;
    const struct stored_record *record = &printer->walk.record;
    size_t size = slot_size_in(slot, record->size);
    struct bcd number;
    if (operation->quick) {
        return size == slot->size && bcd_read(&printer->walk.layout->coding, &operation->field,
                                              record->data + slot->offset, &number)
                   ? bcd_print_size(number, (size_t)operation->field.scale)
                   : SIZE_MAX;
    }
    const uint8_t *plain = printer->plain.data + (size ? slot->offset : 0);
    size = operation->field.type == FIELD_TEXT ? copy_plain(plain, size, NULL) : SIZE_MAX;
    return size != SIZE_MAX && spelling_is_possible(plain, size) ? SIZE_MAX : size;
}

int row_measure(struct row_printer *printer, const struct stored_record *record,
                struct buffer *scratch, size_t *size)
{
    const struct field_walk *walk = &printer->walk;
    size_t total = 0;
    bool told = !walk->structure && row_printer_load(printer, record) == 0;
    for (size_t i = 0; told && i < walk->count; i++) {
        const struct slot *slot = &walk->slots[i];
        size_t one = measure_field(printer, slot);
        if (one == SIZE_MAX) {
            scratch->size = 0;
            told = row_print_field(printer, slot, scratch) == 0;
            one = scratch->size;
        }
        told &= !slot->as_hex;
        total += one;
    }
    scratch->size = 0;
    int result = told && total > 0 ? 0 : row_print(printer, record, scratch);
    *size = told && total > 0 ? total + walk->layout->cells - 1 : scratch->size;
    scratch->size = 0;
    return result;
}

int row_print_field(struct row_printer *printer, const struct slot *slot, struct buffer *out)
{
    size_t size = slot_size_in(slot, printer->walk.record.size);
    if (buffer_reserve(out, SLOT_ROOM + size * CODEC_GROWTH_MAX) < 0) {
        return -ENOMEM;
    }
    return end_output(out,
                      put_field(printer, slot, printer->walk.structure, out->data + out->size));
}

int row_print_header(const struct row_layout *layout, struct buffer *out)
{
    for (size_t i = 0; i < layout->cells; i++) {
        size_t size = strlen(layout->columns[i]);
        if (buffer_reserve(out, size + sizeof ",\"'\"") < 0) {
            return -ENOMEM;
        }
        out->data[out->size] = layout->coding.options.as == AS_TSV ? '\t' : ',';
        out->size += i > 0;
        end_output(out, put_cell(&layout->coding.options, (const uint8_t *)layout->columns[i], size,
                                 out->data + out->size));
    }
    return 0;
}
