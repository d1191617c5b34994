/* xlat copybook: where each field of a copybook lies. */
#include "tools/xlat/commands.h"

#include "xlat/base/escape.h"
#include "xlat/copybook/copybook.h"

#include <getopt.h>
#include <string.h>
#include <sys/param.h>

static const char help[] =
    "Usage: xlat copybook [--lengths] FILE\n"
    "Print each field of a COBOL copybook: its level, name, offset from 0, length and type.\n"
    "Tables count at their longest, and the fields in one are those of its first occurrence.\n\n"
    "      --lengths  print only NAME<tab>LENGTH for each record, with - for one without an 01\n"
    "  -h, --help     print this text";

enum {
    INDENT = 2
};

static size_t name_width(const struct item *group, size_t indent)
{
    size_t width = 0;
    for (const struct item *item = group->first; item; item = item->next) {
        size_t inner = name_width(item, indent + INDENT);
        width = MAX(width, MAX(inner, indent + strlen(item_name(item))));
    }
    return width;
}

static const char *type_name(const struct item *item)
{
    static const char *const names[] = {
        [FIELD_TEXT] = "text",     [FIELD_NATIONAL] = "national", [FIELD_DBCS] = "double-byte",
        [FIELD_ZONED] = "zoned",   [FIELD_PACKED] = "packed",     [FIELD_EDITED] = "edited",
        [FIELD_BINARY] = "binary", [FIELD_FLOAT] = "float",
    };
    return item->first ? "group" : names[item->field.type];
}

static void print_clause(const char *keyword, const char *value)
{
    if (value) {
        printf(" %s", keyword);
        escape_print(stdout, value);
    }
}

static void print_type(const struct item *item)
{
    const struct field *field = &item->field;
    fputs(type_name(item), stdout);
    print_clause("PIC ", field->picture);
    print_clause("", item->first ? NULL : item->usage);
    if (field->sign_leading || field->sign_separate) {
        printf(" SIGN %s%s", field->sign_leading ? "LEADING" : "TRAILING",
               field->sign_separate ? " SEPARATE" : "");
    }
    if (item->occurs) {
        printf(" OCCURS %zu", item->occurs);
    }
    print_clause("DEPENDING ON ", item->counter ? item->counter->name : NULL);
    print_clause("REDEFINES ", item->redefines);
    if (item->slack > 0) {
        printf(" (after %zu of SYNC slack)", item->slack);
    }
    putchar('\n');
}

static void print_items(const struct item *group, int indent, int width)
{
    for (const struct item *item = group->first; item; item = item->next) {
        if (item->level > 0) {
            printf("%02u     %*s", item->level, indent, "");
            escape_print(stdout, item_name(item));
            printf("%*s  %8zu  %8zu  ", width - indent - (int)strlen(item_name(item)), "",
                   item->offset, item->size);
            print_type(item);
        }
        print_items(item, item->level > 0 ? indent + INDENT : indent, width);
    }
}

static void print_copybook(const struct item *root, bool lengths)
{
    for (const struct item *record = root->first; lengths && record; record = record->next) {
        escape_print(stdout, item_name(record));
        printf("\t%zu\n", item_extent(record));
    }
    if (!lengths) {
        int width = (int)name_width(root, 0);
        width = MAX(width, (int)strlen("NAME"));
        printf("LEVEL  %-*s  %8s  %8s  TYPE\n", width, "NAME", "OFFSET", "LENGTH");
        print_items(root, 0, width);
    }
}

enum exit_status copybook_main(int argc, char **argv)
{
    static const struct option options[] = {
        {"lengths", no_argument, NULL, 'l'}, {"help", no_argument, NULL, 'h'}, {0}};
    bool lengths = false;
    for (int found; (found = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
        if (found == 'h') {
            puts(help);
            return EXIT_DONE;
        }
        if (found != 'l') {
            return cli_option_error(found, argv, options);
        }
        lengths = true;
    }
    if (argc - optind != 1) {
        return cli_usage_error("copybook", "give one copybook");
    }
    struct copybook *copybook;
    struct problem problem;
    if (copybook_load(argv[optind], &copybook, &problem) < 0) {
        cli_error("%s", problem.text);
        return EXIT_FAILED;
    }
    print_copybook(&copybook->root, lengths);
    copybook_destroy(copybook);
    return EXIT_DONE;
}
