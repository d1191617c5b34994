/* The cells of one record, as they were read from CSV, TSV or JSON. */
#pragma once

#include "xlat/base/buffer.h"
#include "xlat/copybook/layout.h"

enum cell_kind {
    CELL_ABSENT, /* in CSV, empty */
    CELL_CSV,    /* it may have a spelling of spelling.h */
    CELL_NULL,
    CELL_STRING,
    CELL_NUMBER,
    CELL_HEX, /* the digits of {"hex":...} */
};

struct cell_span {
    uint32_t offset;
    uint32_t size;
};

struct row {
    const struct row_layout *layout;
    uint8_t *kinds; /* an enum cell_kind for each cell */
    struct cell_span *spans;
    size_t given;       /* the cells that are not absent */
    struct buffer text; /* of them all; BCD_OVERRUN more bytes can be read after it */
    bool semicolons;    /* it comes from where the decimal mark is a comma */
};

/* Takes a row. Returns 0, or a negative errno with a problem. */
typedef int row_fn(void *context, const struct row *row, struct problem *problem);

int row_init(struct row *row, const struct row_layout *layout);
void row_finish(struct row *row);
void row_clear(struct row *row);

/* Adds to `text`. Returns 0 or -ENOMEM. */
int row_append(struct row *row, const void *text, size_t size);

/* Gives an absent cell a part of `text`. */
static inline void row_set(struct row *row, size_t cell, enum cell_kind kind, size_t offset,
                           size_t size)
{
    row->kinds[cell] = (uint8_t)kind;
    row->spans[cell] = (struct cell_span){(uint32_t)offset, (uint32_t)size};
    row->given++;
}

/* The first cell from `from` on that is not absent, or `to`. */
size_t row_find_given(const struct row *row, size_t from, size_t to);

/* What a cell says, without its spelling. */
struct cell_value {
    const uint8_t *text;
    size_t size;
    bool is_hex;
    bool insists; /* the user has marked it as meant just so, whatever the old value was */
};

struct cell_value row_value(const struct row *row, size_t cell);

/* Fails as "FIELD (PIC ...): 'value' cause". */
int row_refuse(const struct row *row, size_t cell, int code, struct problem *problem,
               const char *format, ...) __attribute__((format(printf, 5, 6)));
