#include "xlat/copybook/row.h"

#include "xlat/copybook/bcd.h"
#include "xlat/copybook/naming.h"
#include "xlat/copybook/spelling.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    VALUE_TOLD = 80
};

int row_init(struct row *row, const struct row_layout *layout)
{
    *row = (struct row){
        .layout = layout,
        .kinds = calloc(layout->cells, sizeof *row->kinds),
        .spans = calloc(layout->cells, sizeof *row->spans),
    };
    return row->kinds && row->spans ? buffer_reserve(&row->text, BCD_OVERRUN) : -ENOMEM;
}

void row_finish(struct row *row)
{
    free(row->kinds);
    free(row->spans);
    buffer_finish(&row->text);
}

void row_clear(struct row *row)
{
    memset(row->kinds, CELL_ABSENT, row->layout->cells);
    row->given = row->text.size = 0;
}

int row_append(struct row *row, const void *text, size_t size)
{
    if (buffer_reserve(&row->text, size + BCD_OVERRUN) < 0) {
        return -ENOMEM;
    }
    if (size > 0) {
        memcpy(row->text.data + row->text.size, text, size);
    }
    row->text.size += size;
    return 0;
}

size_t row_find_given(const struct row *row, size_t from, size_t to)
{
    for (uint64_t word; from + sizeof word <= to; from += sizeof word) {
        memcpy(&word, row->kinds + from, sizeof word);
        if (word) {
            break;
        }
    }
    while (from < to && row->kinds[from] == CELL_ABSENT) {
        from++;
    }
    return from;
}

static struct cell_value text_of(const struct row *row, size_t cell)
{
    bool empty = row->kinds[cell] == CELL_ABSENT;
    struct cell_span span = empty ? (struct cell_span){0} : row->spans[cell];
    return (struct cell_value){.text = row->text.data + span.offset, .size = span.size};
}

struct cell_value row_value(const struct row *row, size_t cell)
{
    struct cell_value value = text_of(row, cell);
    enum cell_kind kind = row->kinds[cell];
    if (kind != CELL_CSV) {
        value.is_hex = kind == CELL_HEX;
        value.insists = kind != CELL_NUMBER;
    } else if (spelling_is_hex(value.text, value.size)) {
        value = (struct cell_value){value.text + 2, value.size - 3, true, true};
    } else if (spelling_has_apostrophe(&row->layout->coding.options, value.text, value.size)) {
        value = (struct cell_value){value.text + 1, value.size - 1, false, true};
    }
    return value;
}

int row_refuse(const struct row *row, size_t cell, int code, struct problem *problem,
               const char *format, ...)
{
    char cause[PROBLEM_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    char name[CELL_NAME_SIZE];
    const struct operation *operation = naming_cell(row->layout, cell, name);
    const char *picture = operation->field.picture;
    const char *usage = operation->spare ? "bytes that no field covers" : operation->item->usage;
    struct cell_value value = text_of(row, cell);
    problem_set(problem, code, "%s (%s%.64s%s%s): '%.*s%s' %s", name, picture ? "PIC " : "",
                picture ? picture : "", picture && usage ? " " : "", usage ? usage : "",
                (int)size_min(value.size, VALUE_TOLD), (const char *)value.text,
                value.size > VALUE_TOLD ? "..." : "", cause);
    return -code;
}
