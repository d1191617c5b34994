/* xlat table --check: what does not survive a round trip. */
#include "tools/xlat/table.h"

struct shown_label {
    char text[16];
};

/* A shown byte, with its character if that is plain ASCII. */
static struct shown_label label(uint8_t shown)
{
    struct shown_label made;
    if (shown >= ' ' && shown <= '~') {
        snprintf(made.text, sizeof made.text, "%02X '%c'", shown, shown);
    } else {
        snprintf(made.text, sizeof made.text, "%02X", shown);
    }
    return made;
}

static void print_stored_loss(const struct table *table, uint8_t stored)
{
    uint8_t shown = table->read[stored];
    if (table->read_missing[stored]) {
        printf("stored %02X has no value\n", stored);
    } else {
        printf("stored %02X reads as %s, which is written as %02X\n", stored, label(shown).text,
               table->write[shown]);
    }
}

static void print_shown_loss(const struct table *table, uint8_t shown)
{
    uint8_t stored = table->write[shown];
    if (table->write_missing[shown]) {
        printf("shown %s has no value\n", label(shown).text);
    } else {
        printf("shown %s is written as %02X, which reads as %s\n", label(shown).text, stored,
               label(table->read[stored]).text);
    }
}

int table_check(const struct table_request *request, struct problem *problem)
{
    struct table table;
    if (table_obtain(request, &table, problem) < 0) {
        return -problem->code;
    }
    if (!request->input && table_is_backwards(&table)) {
        table_turn(&table);
    }
    unsigned stored_lost = 0;
    unsigned shown_lost = 0;
    for (size_t byte = 0; byte < 256; byte++) {
        if (!table_stored_survives(&table, (uint8_t)byte)) {
            print_stored_loss(&table, (uint8_t)byte);
            stored_lost++;
        }
    }
    for (size_t byte = 0; byte < 256; byte++) {
        if (!table_shown_survives(&table, (uint8_t)byte)) {
            print_shown_loss(&table, (uint8_t)byte);
            shown_lost++;
        }
    }
    if (stored_lost + shown_lost == 0) {
        puts("All 256 bytes survive a round trip, both ways.");
        return EXIT_DONE;
    }
    printf("%u stored and %u shown bytes do not survive a round trip.\n", stored_lost, shown_lost);
    return EXIT_FAILED;
}
