/* xlat table --show and --diff: code sets and tables, seen as characters. */
#include "tools/xlat/table.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/codeset/codeset.h"

#include <string.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

enum {
    CELL_WIDTH = 4,
    NO_BYTE = -1,
    CHARACTER_NAME_SIZE = 128,
};

/* A code set or a table. */
struct page {
    char name[ESCAPED_SIZE(PATH_MAX)];
    struct table table;
    int32_t points[256]; /* of the table's shown bytes; a code set has the identity table */
};

struct glyph {
    char text[16];
    int width; /* in columns */
};

static int page_from_table(struct page *page, const struct table_request *request, const char *name,
                           struct problem *problem)
{
    int result = table_load(name, request->order, &page->table, problem);
    return result < 0 ? result : codeset_single_byte(request->from, page->points, problem);
}

static int page_init(struct page *page, const struct table_request *request, const char *name,
                     struct problem *problem)
{
    escape_text(page->name, sizeof page->name, name);
    if (table_is_builtin(name) || strchr(name, '/')) {
        return page_from_table(page, request, name, problem);
    }
    int result = codeset_single_byte(name, page->points, problem);
    if (result < 0 && access(name, F_OK) == 0) {
        return page_from_table(page, request, name, problem);
    }
    if (result < 0) {
        problem_prefix(problem, "no file is named '%s', and as a code set it is refused", name);
        return result;
    }
    for (size_t byte = 0; byte < 256; byte++) {
        page->table.read[byte] = page->table.write[byte] = (uint8_t)byte;
        page->table.read_missing[byte] = page->points[byte] == CODESET_UNASSIGNED;
        page->table.write_missing[byte] = page->table.read_missing[byte];
    }
    return 0;
}

static int32_t page_read(const struct page *page, int stored)
{
    return page->table.read_missing[stored] ? CODESET_UNASSIGNED
                                            : page->points[page->table.read[stored]];
}

static int page_write(const struct page *page, int32_t point)
{
    for (size_t shown = 0; shown < 256; shown++) {
        if (page->points[shown] == point && !page->table.write_missing[shown]) {
            return page->table.write[shown];
        }
    }
    return NO_BYTE;
}

static const char *abbreviation(int32_t point)
{
    static const char *const controls[] = {
        "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS",  "HT",  "LF",
        "VT",  "FF",  "CR",  "SO",  "SI",  "DLE", "DC1", "DC2", "DC3", "DC4", "NAK",
        "SYN", "ETB", "CAN", "EM",  "SUB", "ESC", "FS",  "GS",  "RS",  "US",  "SP",
    };
    switch (point) {
    case CODESET_UNASSIGNED:
        return "--";
    case 0x7F:
        return "DEL";
    case 0x85:
        return "NEL";
    case 0xA0:
        return "NBS";
    case 0xAD:
        return "SHY";
    default:
        return (size_t)point < COUNT_OF(controls) ? controls[point] : NULL;
    }
}

/* Something visible for any code point, which cannot disturb a terminal. */
static struct glyph glyph_of(int32_t point)
{
    struct glyph glyph = {0};
    const char *name = abbreviation(point);
    if (name) {
        glyph.width = snprintf(glyph.text, sizeof glyph.text, "%s", name);
    } else if (U_GET_GC_MASK(point) & (U_GC_C_MASK | U_GC_Z_MASK)) {
        glyph.width = snprintf(glyph.text, sizeof glyph.text, point < 256 ? "x%02X" : "%04X",
                               (unsigned)point);
    } else {
        bool combines = U_GET_GC_MASK(point) & (U_GC_MN_MASK | U_GC_ME_MASK);
        int breadth = u_getIntPropertyValue(point, UCHAR_EAST_ASIAN_WIDTH);
        int used = snprintf(glyph.text, sizeof glyph.text, "%s", combines ? "\u25CC" : "");
        U8_APPEND_UNSAFE((uint8_t *)glyph.text, used, (uint32_t)point);
        glyph.width = breadth == U_EA_WIDE || breadth == U_EA_FULLWIDTH ? 2 : 1;
    }
    return glyph;
}

static void print_glyph(int32_t point, int width)
{
    struct glyph glyph = glyph_of(point);
    printf("%*s%s", width > glyph.width ? width - glyph.width : 0, "", glyph.text);
}

int table_show(const struct table_request *request, const char *name, struct problem *problem)
{
    struct page page;
    if (page_init(&page, request, name, problem) < 0) {
        return -problem->code;
    }
    printf("%s\n  ", page.name);
    for (unsigned column = 0; column < 16; column++) {
        printf("  _%X", column);
    }
    for (int stored = 0; stored < 256; stored++) {
        if (stored % 16 == 0) {
            printf("\n%X_", (unsigned)stored / 16);
        }
        print_glyph(page_read(&page, stored), CELL_WIDTH);
    }
    putchar('\n');
    return EXIT_DONE;
}

static int column_width(const struct page *page)
{
    return 2 + (int)(strlen(page->name) > CELL_WIDTH ? strlen(page->name) : CELL_WIDTH);
}

static void print_heading(const char *title, const struct page pages[2])
{
    printf("%-11s%*s%*s\n", title, column_width(&pages[0]), pages[0].name, column_width(&pages[1]),
           pages[1].name);
}

static void print_variant(const struct page pages[2], int32_t point)
{
    printf("U+%04X ", (unsigned)point);
    print_glyph(point, CELL_WIDTH);
    for (size_t i = 0; i < 2; i++) {
        int stored = page_write(&pages[i], point);
        printf("%*s", column_width(&pages[i]) - 2, "");
        if (stored == NO_BYTE) {
            fputs("--", stdout);
        } else {
            printf("%02X", (unsigned)stored);
        }
    }
    char name[CHARACTER_NAME_SIZE] = "";
    UErrorCode status = U_ZERO_ERROR;
    u_charName(point, U_UNICODE_CHAR_NAME, name, sizeof name - 1, &status);
    printf("%s%s\n", *name ? "  " : "", name);
}

/* The lowest code point above `after` that either page has, or CODESET_UNASSIGNED. */
static int32_t next_point(const struct page pages[2], int32_t after)
{
    int32_t next = INT32_MAX;
    for (size_t i = 0; i < 512; i++) {
        int32_t point = pages[i / 256].points[i % 256];
        next = point > after && point < next ? point : next;
    }
    return next == INT32_MAX ? CODESET_UNASSIGNED : next;
}

static size_t print_variants(const struct page pages[2])
{
    size_t count = 0;
    for (int32_t point = -1; (point = next_point(pages, point)) != CODESET_UNASSIGNED;) {
        if (page_write(&pages[0], point) != page_write(&pages[1], point)) {
            if (count++ == 0) {
                print_heading("Character", pages);
            }
            print_variant(pages, point);
        }
    }
    return count;
}

/* Whether the list of variants already tells how one of the pages reads this byte. */
static bool is_implied(const struct page pages[2], size_t which, int stored)
{
    int32_t point = page_read(&pages[which], stored);
    return point == CODESET_UNASSIGNED || (page_write(&pages[which], point) == stored &&
                                           page_write(&pages[1 - which], point) != stored);
}

/* Lists the differences in reading that do not follow from those in writing. */
static size_t print_one_way_bytes(const struct page pages[2], size_t count)
{
    size_t before = count;
    for (int stored = 0; stored < 256; stored++) {
        int32_t left = page_read(&pages[0], stored);
        int32_t right = page_read(&pages[1], stored);
        if (left == right || (is_implied(pages, 0, stored) && is_implied(pages, 1, stored))) {
            continue;
        }
        if (count++ == before) {
            fputs(before ? "\n" : "", stdout);
            print_heading("Stored byte", pages);
        }
        printf("%02X%9s", (unsigned)stored, "");
        print_glyph(left, column_width(&pages[0]));
        print_glyph(right, column_width(&pages[1]));
        putchar('\n');
    }
    return count;
}

int table_diff(const struct table_request *request, const char *left, const char *right,
               struct problem *problem)
{
    struct page pages[2];
    if (page_init(&pages[0], request, left, problem) < 0 ||
        page_init(&pages[1], request, right, problem) < 0) {
        return -problem->code;
    }
    if (print_one_way_bytes(pages, print_variants(pages)) == 0) {
        printf("%s and %s do not differ.\n", pages[0].name, pages[1].name);
    }
    return EXIT_DONE;
}
