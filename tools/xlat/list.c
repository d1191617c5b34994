/* xlat list: the members of a container. */
#include "tools/xlat/commands.h"

#include "tools/xlat/shown_options.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"

#include <inttypes.h>

static const char help[] =
    "Usage: xlat list [-r] [--json] [-o SETTINGS] FILE\n"
    "List the members of an XMIT file, IEBCOPY unload, AWS or HET tape, TERSE file, BACKUP\n"
    "saveset, or ZIP file from VMS. FILE may go on into the container, as in A.XMI/MY.LIB.\n"
    "Names and sizes are those that 'xlat extract' would write.\n"
    "\n"
    "  xlat list PAYROLL.XMI\n"
    "  xlat list --json KIT.BCK | jq -r .path\n"
    "\n"
    "  -r, --recursive         list the containers inside it too\n"
    "      --json              print one JSON object on a line for each file\n"
    "  -o, --options SETTINGS  as for xlat extract\n"
    "  -h, --help              print this help\n"
    "\n"
    "Exit status: 0 done, 1 damage or a failed operation, 2 bad usage.\n";

struct list {
    struct member_tree *tree;
    bool is_json;
    bool has_failed;
};

/* A tree's texts are UTF-8. An empty one is null. */
static void print_json_string(const char *text)
{
    if (!text || !text[0]) {
        fputs("null", stdout);
        return;
    }
    putchar('"');
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\') {
            printf("\\u%04x", *text);
        } else {
            putchar(*text);
        }
    }
    putchar('"');
}

static void print_json_text(const char *key, const char *text)
{
    printf(",\"%s\":", key);
    print_json_string(text);
}

/* Of a member that cannot be read, the stored bytes that there are. */
static uint64_t size_of(const struct member_entry *entry)
{
    return entry->failure ? entry->member->size : entry->size;
}

static bool is_text(const struct member_entry *entry)
{
    return !entry->failure && format_kind(entry->format) != FORMAT_UNTOUCHED;
}

static void print_json(const struct member_entry *entry, const char *path)
{
    const struct member *member = entry->member;
    const struct member_attributes *attributes = &member->attributes;
    const struct member_statistics *statistics = &member->statistics;
    char text[DATE_TEXT_SIZE];
    fputs("{\"path\":", stdout);
    print_json_string(path);
    print_json_text("name", member->name);
    print_json_text("recfm", member_format_name(attributes, text));
    printf(",\"lrecl\":%" PRIu32 ",\"blksize\":%" PRIu32, attributes->lrecl, attributes->blksize);
    print_json_text("organization", member_organization_name(attributes->organization));
    print_json_text("carriage_control", member_control_name(attributes->control));
    printf(",\"size\":%" PRIu64 ",\"stored_size\":%" PRIu64 ",\"converted\":%s,\"alias\":%s",
           size_of(entry), member->size, is_text(entry) ? "true" : "false",
           member->is_alias ? "true" : "false");
    print_json_text("alias_of", member->original ? member->original->name : NULL);
    print_json_text("created", date_print(member->created, text));
    print_json_text("changed", date_print(member->changed, text));
    if (statistics->is_known) {
        snprintf(text, sizeof text, "%02u.%02u", statistics->version, statistics->level);
        print_json_text("version", text);
        print_json_text("user", statistics->user);
        printf(",\"lines\":%" PRIu32, statistics->lines);
    }
    print_json_text("error", entry->failure);
    puts("}");
}

static void print_row(const struct member_entry *entry, const char *path)
{
    const struct member *member = entry->member;
    char format[MEMBER_FORMAT_SIZE];
    char date[DATE_TEXT_SIZE];
    member_format_name(&member->attributes, format);
    date_print(member_entry_date(entry), date);
    const char *contents = entry->failure     ? "unread"
                           : entry->size == 0 ? "empty"
                           : is_text(entry)   ? "text"
                                              : "as is";
    printf("%-6s %5" PRIu32 "  %-6s %11" PRIu64 "  %-19s  ", format[0] ? format : "-",
           member->attributes.lrecl, contents, size_of(entry), date[0] ? date : "-");
    escape_print(stdout, path);
    if (member->is_alias) {
        fputs(member->original ? "  (alias of " : "  (alias", stdout);
        escape_print(stdout, member->original ? member->original->name : "");
        putchar(')');
    }
    putchar('\n');
}

static void list_entry(struct list *list, struct member_entry *entry)
{
    struct problem problem;
    int result = member_tree_measure(list->tree, entry, &problem);
    if (result == 0 && entry->kind == ENTRY_DIRECTORY) {
        result = member_tree_list(list->tree, entry, &problem);
        for (size_t i = 0; result == 0 && i < entry->count; i++) {
            list_entry(list, &entry->children[i]);
        }
    } else if (result == 0 && entry->member) {
        AUTO_FREE char *path = member_entry_path(entry);
        (list->is_json ? print_json : print_row)(entry, path ? path : entry->name);
    }
    if (result < 0 || entry->failure) {
        fflush(stdout);
        shown_report(list->tree, entry, result < 0 ? problem.text : entry->failure);
        list->has_failed = true;
    }
}

enum exit_status list_main(int argc, char **argv)
{
    static const struct option options[] = {
        {"recursive", no_argument, NULL, 'r'},
        {"json", no_argument, NULL, 'j'},
        {"options", required_argument, NULL, 'o'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    CLEANUP(shown_finish) struct shown shown = {.is_shallow = true};
    struct list list = {0};
    for (int found; (found = getopt_long(argc, argv, ":ro:h", options, NULL)) >= 0;) {
        if (found == 'h') {
            fputs(help, stdout);
            return EXIT_DONE;
        }
        if (found == '?' || found == ':') {
            return cli_option_error(found, argv, options);
        }
        if (found == 'o' && !shown_apply_options(&shown, "list", optarg)) {
            return EXIT_USAGE;
        }
        shown.is_shallow &= found != 'r';
        list.is_json |= found == 'j';
    }
    if (argc - optind != 1) {
        return cli_usage_error("list", optind == argc ? "a container is missing"
                                                      : "give one container at a time");
    }
    struct stat st;
    if (stat(argv[optind], &st) == 0 && S_ISDIR(st.st_mode)) {
        cli_error("%s: a directory; name a container's file ('xlat detect' finds them)",
                  argv[optind]);
        return EXIT_FAILED;
    }
    enum exit_status status = shown_open_whole(&shown, "list", argv[optind]);
    if (status != EXIT_DONE || !shown.tree) {
        return status;
    }
    if (!list.is_json) {
        printf("%-6s %5s  %-6s %11s  %-19s  %s\n", "FORMAT", "LRECL", "SHOWN", "SIZE", "DATE",
               "NAME");
    }
    list.tree = shown.tree;
    list_entry(&list, shown.entry);
    return list.has_failed ? EXIT_FAILED : EXIT_DONE;
}
