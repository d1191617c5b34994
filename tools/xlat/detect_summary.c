#include "tools/xlat/detect_summary.h"

#include "xlat/base/escape.h"
#include "xlat/settings/tag.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum {
    ROWS_PRINTED_MAX = 12
};

struct summary_row {
    struct summary_row *next;
    size_t count;
    char settings[TAG_SIZE];
};

static const struct {
    const char *what;
    const char *remedy; /* NULL if there is nothing to do */
} kinds[UNTOUCHED_KINDS] = {
    [VERDICT_EMPTY] = {"empty", NULL},
    [VERDICT_BINARY] = {"binary data, such as programs", NULL},
    [VERDICT_UTF8] = {"ASCII or UTF-8 text", NULL},
    [VERDICT_UNICODE] = {"UTF-16 or UTF-32 text", "give its code set in a rule, as in UTF-16LE"},
    [VERDICT_LEGACY] = {"text in a code page that is based on ASCII",
                        "give its code set and recfm=stream in a rule"},
    [VERDICT_FIELDS] = {"records with binary fields",
                        "give their copybook in a rule; --copybooks=DIR looks for it"},
    [VERDICT_OTHER_RECORDS] = {"variable records of something else",
                               "give their recfm in a rule to see a line for each"},
    [VERDICT_CUT] = {"text records, of which the last is cut off",
                     "transfer them again, or give their recfm and salvage in a rule"},
    [VERDICT_NO_LENGTH] = {"EBCDIC text whose record length is not clear",
                           "give lrecl in a rule; if the records vary, transfer them again with "
                           "descriptors"},
    [VERDICT_DOUBTFUL] = {"perhaps EBCDIC text",
                          "look at them with xlat cat, and give their code set in a rule"},
    [UNTOUCHED_OTHER_SCRIPT] = {"text in a script that the code set lacks",
                                "give one of the likely pages, or use --rules --likely"},
    [UNTOUCHED_CONTAINER] = {"containers", "use a preset or -o containers, or xlat extract"},
    [UNTOUCHED_EXEMPT] = {"swap files, or git's own", NULL},
    [UNTOUCHED_FROM_VMS] = {"RMS text from VMS", "use -o from=vms, or that in a rule"},
    [UNTOUCHED_FROM_MAINFRAME] = {"text from a mainframe",
                                  "use -o from=mainframe, or that in a rule"},
};

int summary_add_converted(struct summary *summary, const char *settings)
{
    size_t size = strlen(settings);
    struct summary_row *row = dictionary_find(&summary->converted, settings, size);
    if (!row) {
        struct summary_row fresh = {.next = summary->rows};
        snprintf(fresh.settings, sizeof fresh.settings, "%s", settings);
        if (dictionary_add(&summary->converted, settings, size, &fresh, sizeof fresh) < 0) {
            return -ENOMEM;
        }
        row = summary->rows = dictionary_find(&summary->converted, settings, size);
    }
    row->count++;
    summary->files++;
    return 0;
}

void summary_add_container(struct summary *summary)
{
    summary->containers++;
    summary->files++;
}

void summary_add_untouched(struct summary *summary, unsigned kind)
{
    summary->untouched[kind]++;
    summary->files++;
}

/* Prints the commonest rows, and uses their counts up. */
static void print_converted(struct summary *summary, size_t left)
{
    for (int i = 0; i < ROWS_PRINTED_MAX && left > 0 && summary->rows; i++) {
        struct summary_row *most = summary->rows;
        for (struct summary_row *row = most; row; row = row->next) {
            most = row->count >= most->count ? row : most;
        }
        printf("%8zu  ", most->count);
        escape_print(stdout, most->settings);
        putchar('\n');
        left -= most->count;
        most->count = 0;
    }
    if (left > 0) {
        printf("%8zu  other formats\n", left);
    }
}

void summary_print(struct summary *summary)
{
    size_t untouched = 0;
    for (unsigned kind = 0; kind < UNTOUCHED_KINDS; kind++) {
        untouched += summary->untouched[kind];
    }
    printf("%sSummary of %zu file%s\n", summary->files ? "\n" : "", summary->files,
           summary->files == 1 ? "" : "s");
    if (summary->rows) {
        printf("Shown as text: %zu\n", summary->files - summary->containers - untouched);
        print_converted(summary, summary->files - summary->containers - untouched);
    }
    if (summary->containers > 0) {
        printf("Shown as directories: %zu\n", summary->containers);
    }
    if (untouched > 0) {
        printf("Left untouched: %zu\n", untouched);
    }
    for (unsigned kind = 0; kind < UNTOUCHED_KINDS; kind++) {
        if (summary->untouched[kind] > 0) {
            printf("%8zu  %s: %s\n", summary->untouched[kind], kinds[kind].what,
                   kinds[kind].remedy ? kinds[kind].remedy : "nothing to do");
        }
    }
}

void summary_finish(struct summary *summary)
{
    dictionary_clear(&summary->converted, NULL);
    *summary = (struct summary){0};
}
