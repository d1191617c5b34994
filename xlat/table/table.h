/* Byte tables: the maps that users bring, in any of the file formats. */
#pragma once

#include "xlat/base/problem.h"
#include "xlat/table/options.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The two maps need not be inverses. */
struct table {
    uint8_t read[256];  /* stored to shown */
    uint8_t write[256]; /* shown to stored */
    /* Bytes for which the file gives no value, as `pairs` may; their entry in the map is SUB. */
    bool read_missing[256];
    bool write_missing[256];
};

/* Loads a file, whose format is told from its content, or a built-in table by its name. */
int table_load(const char *path, enum table_order order, struct table *table,
               struct problem *problem);

/* Whether `name` is a built-in table, such as "dec", and not a path. */
bool table_is_builtin(const char *name);

/* As table_load, for a file's content. `name` is for messages. */
int table_parse(const char *name, const uint8_t *data, size_t size, enum table_order order,
                struct table *table, struct problem *problem);

/* Whether `read` turns ASCII into EBCDIC and `write` the other way, the reverse of the usual. */
bool table_is_backwards(const struct table *table);

/* Exchanges the stored and the shown side. */
void table_turn(struct table *table);

/* Whether a stored byte, read and written again, is itself; and a shown one, written and read. */
bool table_stored_survives(const struct table *table, uint8_t stored);
bool table_shown_survives(const struct table *table, uint8_t shown);

/*
 * Fills `table` from two maps that follow each other. Unless `order` is given, the EBCDIC side is
 * the stored one, and the format's `usual` order holds if that does not settle it.
 */
void table_from_maps(struct table *table, const uint8_t maps[512], enum table_order order,
                     enum table_order usual);
