/* JSON Lines. An object may also be spread over several lines, as jq prints it. */
#include "xlat/copybook/row_reader.h"

#include "xlat/copybook/spelling.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unicode/utf16.h>
#include <yajl/yajl_parse.h>

/* A table and a group for each of COBOL's levels, the record, and {"hex":...}. */
enum {
    DEPTH_MAX = 2 * 49 + 2
};

/* An object or an array that is open. */
struct json_frame {
    const struct operation *operation; /* NULL for the record; a field for {"hex":...} */
    size_t base;                       /* what is added to the cells of the operations in it */
    size_t count;                      /* of its values so far */
    const struct operation *member;    /* that the last key named */
};

struct json_reader {
    struct row_reader reader;
    yajl_handle parser;
    struct json_frame frames[DEPTH_MAX];
    size_t depth;
    int result;
    struct problem *problem;
};

static const char *name_of(const struct operation *operation)
{
    return operation->key ? operation->key : item_name(operation->item);
}

/* The callbacks return 0 to stop the parser. */
static int stop(struct json_reader *json, int result)
{
    json->result = result;
    return result == 0;
}

static int refuse_shape(struct json_reader *json, const struct operation *operation)
{
    if (!operation) {
        return stop(json, problem_set(json->problem, EILSEQ, "each line has to be an object"));
    }
    return stop(json, problem_set(json->problem, EILSEQ, "%s has to be %s", name_of(operation),
                                  operation->kind == OPERATION_GROUP ? "an object"
                                  : operation->kind == OPERATION_TABLE
                                      ? "an array"
                                      : "a string, a number, null or {\"hex\":\"...\"}"));
}

/* Says what the next value is for. Returns false if there is no place for one. */
static bool next_value(struct json_reader *json, struct json_frame *value)
{
    if (json->depth == 0) {
        *value = (struct json_frame){0};
        return true;
    }
    struct json_frame *frame = &json->frames[json->depth - 1];
    const struct operation *table = frame->operation;
    *value = (struct json_frame){.operation = frame->member, .base = frame->base};
    if (table && table->kind == OPERATION_TABLE) {
        value->operation = table + 2; /* after its anchor */
        value->base += frame->count * table->cells;
        if (frame->count == table->item->occurs) {
            return stop(json, problem_set(json->problem, EILSEQ, "%s has more than %zu occurrences",
                                          name_of(table), table->item->occurs));
        }
    }
    frame->count++;
    return true;
}

static bool in_hex(const struct json_reader *json)
{
    const struct operation *open = json->depth ? json->frames[json->depth - 1].operation : NULL;
    return open && open->kind < OPERATION_GROUP;
}

static int on_scalar(struct json_reader *json, enum cell_kind kind, const void *text, size_t size)
{
    struct row *row = &json->reader.row;
    struct json_frame value;
    if (!next_value(json, &value)) {
        return 0;
    }
    if (!value.operation || value.operation->kind >= OPERATION_GROUP || kind == CELL_ABSENT ||
        (in_hex(json) && kind != CELL_STRING)) {
        return refuse_shape(json, value.operation);
    }
    size_t cell = value.base + value.operation->cell;
    if (row->kinds[cell] != CELL_ABSENT) {
        return stop(json, problem_set(json->problem, EILSEQ, "the object has %s twice",
                                      name_of(value.operation)));
    }
    row_set(row, cell, in_hex(json) ? CELL_HEX : kind, row->text.size, size);
    return row_append(row, text, size) == 0 ||
           stop(json, problem_system(json->problem, ENOMEM, "cannot read the object"));
}

static int on_null(void *json)
{
    return on_scalar(json, CELL_NULL, "", 0);
}

static int on_boolean(void *json, int value)
{
    (void)value;
    return on_scalar(json, CELL_ABSENT, "", 0);
}

static int on_number(void *json, const char *text, size_t size)
{
    return on_scalar(json, CELL_NUMBER, text, size);
}

static int on_string(void *json, const unsigned char *text, size_t size)
{
    return on_scalar(json, CELL_STRING, text, size);
}

static int open_frame(struct json_reader *json, bool is_array)
{
    struct json_frame value;
    if (!next_value(json, &value)) {
        return 0;
    }
    if (in_hex(json) || is_array != (value.operation && value.operation->kind == OPERATION_TABLE)) {
        return refuse_shape(json, value.operation);
    }
    if (json->depth == 0) {
        row_clear(&json->reader.row);
    }
    json->frames[json->depth++] = value;
    return 1;
}

static int on_object(void *json)
{
    return open_frame(json, false);
}

static int on_array(void *json)
{
    return open_frame(json, true);
}

static int on_end(void *context)
{
    struct json_reader *json = context;
    struct row_reader *reader = &json->reader;
    if (in_hex(json) && json->frames[json->depth - 1].count == 0) {
        return refuse_shape(json, json->frames[json->depth - 1].operation);
    }
    return --json->depth > 0 ||
           stop(json, reader->take(reader->context, &reader->row, json->problem));
}

static bool is_key(const char *name, size_t length, const unsigned char *key, size_t size)
{
    return name && length == size && strncasecmp(name, (const char *)key, size) == 0;
}

static const struct operation *find_member(const struct operation *operations, size_t from,
                                           size_t to, const unsigned char *key, size_t size)
{
    for (size_t i = from; i < to;
         i = operations[i].kind >= OPERATION_CHOICE ? i + 1 : operations[i].end) {
        if (is_key(operations[i].key, operations[i].key_size, key, size)) {
            return &operations[i];
        }
    }
    return NULL;
}

static int on_key(void *context, const unsigned char *key, size_t size)
{
    struct json_reader *json = context;
    const struct row_layout *layout = json->reader.row.layout;
    struct json_frame *frame = &json->frames[json->depth - 1];
    const struct operation *group = frame->operation;
    if (in_hex(json)) {
        frame->member = group;
        return is_key("hex", 3, key, size) || refuse_shape(json, group);
    }
    size_t first = group ? (size_t)(group - layout->operations) + 1 : 0;
    size_t likely = frame->member ? frame->member->end : first;
    frame->member =
        find_member(layout->operations, likely, group ? group->end : layout->count, key, size);
    if (!frame->member) {
        frame->member = find_member(layout->operations, first, likely, key, size);
    }
    return frame->member ||
           stop(json,
                problem_set(json->problem, EILSEQ, "%s has no field '%.*s' that is shown",
                            group ? name_of(group) : "the record", (int)size_min(size, 64), key));
}

static void destroy(struct row_reader *reader)
{
    struct json_reader *json = (struct json_reader *)reader;
    if (json->parser) {
        yajl_free(json->parser);
    }
    row_finish(&reader->row);
    free(json);
}

static int create(const struct row_layout *layout, bool in_middle, struct row_reader **reader)
{
    static const yajl_callbacks callbacks = {
        .yajl_null = on_null,
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_object,
        .yajl_map_key = on_key,
        .yajl_end_map = on_end,
        .yajl_start_array = on_array,
        .yajl_end_array = on_end,
    };
    (void)in_middle;
    struct json_reader *json = calloc(1, sizeof *json);
    if (!json) {
        return -ENOMEM;
    }
    json->reader = (struct row_reader){.ops = &row_reader_json, .resumable = true};
    json->parser = yajl_alloc(&callbacks, NULL, json);
    if (!json->parser || row_init(&json->reader.row, layout) < 0) {
        destroy(&json->reader);
        return -ENOMEM;
    }
    yajl_config(json->parser, yajl_allow_multiple_values, 1);
    *reader = &json->reader;
    return 0;
}

/* The code of the \uXXXX at `at`, or 0. */
static unsigned escaped_unit(const uint8_t *at, const uint8_t *end)
{
    uint8_t unit[2];
    return end - at >= 6 && at[0] == '\\' && at[1] == 'u' && spelling_read_hex(at + 2, 4, unit)
               ? (unsigned)unit[0] << 8 | unit[1]
               : 0;
}

/* yajl would quietly put another character in its place. */
static bool has_lone_surrogate(const uint8_t *at, const uint8_t *end)
{
    while (end - at >= 2 && (at = memchr(at, '\\', (size_t)(end - at) - 1))) {
        if (U16_IS_LEAD(escaped_unit(at, end)) && !U16_IS_TRAIL(escaped_unit(at + 6, end))) {
            return true;
        }
        at += 2;
    }
    return false;
}

static int read_line(struct row_reader *reader, const uint8_t *line, size_t size,
                     struct problem *problem)
{
    struct json_reader *json = (struct json_reader *)reader;
    if (has_lone_surrogate(line, line + size)) {
        return problem_set(problem, EILSEQ, "a \\u escape is only half of a character");
    }
    json->problem = problem;
    yajl_status status = yajl_parse(json->parser, line, size);
    size_t column = yajl_get_bytes_consumed(json->parser);
    if (status == yajl_status_ok) {
        status = yajl_parse(json->parser, (const unsigned char *)"\n", 1);
    }
    reader->inside = json->depth > 0;
    if (status != yajl_status_error) {
        return json->result;
    }
    unsigned char *cause = yajl_get_error(json->parser, 0, NULL, 0);
    const char *text = cause ? (const char *)cause : "";
    problem_set(problem, EILSEQ, "no valid JSON, near byte %zu: %.*s", column,
                (int)strcspn(text, "\n"), text);
    yajl_free_error(json->parser, cause);
    return -EILSEQ;
}

const struct row_reader_ops row_reader_json = {create, destroy, read_line,
                                               "the object is not closed"};
