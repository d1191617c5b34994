#include "tools/xlat/detect_file.h"

#include "tools/xlat/commands.h"
#include "xlat/base/cleanup.h"
#include "xlat/base/escape.h"
#include "xlat/container/container.h"
#include "xlat/policy/containers.h"
#include "xlat/policy/exempt.h"
#include "xlat/settings/preset.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>

/* One file, and what is known of it. */
struct report {
    const char *path;
    struct subject subject;
    struct inspection inspection;
    struct likely_facts facts; /* only for EBCDIC text */
    struct copybook_fits fits;
};

int detection_init(struct detection *detection, const struct settings *settings,
                   struct problem *problem)
{
    const char *stored = settings->codeset.stored;
    detection->settings = settings;
    detection->rms = settings->from == FROM_VMS && !(stored[0] && detect_scripts_of(stored));
    if (!settings->table.path[0] && !detection->rms) {
        snprintf(detection->stored, sizeof detection->stored, "%s",
                 stored[0] ? stored : DETECT_CODESET);
    }
    int result = policy_create(settings, NULL, &detection->policy, problem);
    if (result < 0 || !detection->copybooks) {
        return result;
    }
    struct settings of_records = *settings;
    if (!stored[0] && !settings->table.path[0]) {
        snprintf(of_records.codeset.stored, CODESET_NAME_SIZE, "%s",
                 detection->rms ? VMS_CODESET : DETECT_CODESET);
    }
    return copybook_folder_create(detection->copybooks, &of_records, &detection->folder, problem);
}

void detection_finish(struct detection *detection)
{
    detected_files_finish(&detection->files);
    detected_files_finish(&detection->containers);
    likely_pools_finish(&detection->pools);
    summary_finish(&detection->summary);
    page_guesser_destroy(detection->guesser);
    copybook_folder_destroy(detection->folder);
    policy_destroy(detection->policy);
}

static bool has_code_page(const struct detection *detection, const struct verdict *verdict)
{
    return detection->stored[0] && verdict->kind == VERDICT_TEXT &&
           script_is_ebcdic(verdict->script);
}

/* With `recfm=stream` spelt out, so that they override any others. */
static void print_settings(struct settings *settings, char out[SETTINGS_TEXT_SIZE])
{
    if (settings->record.recfm == RECFM_STREAM) {
        settings_apply(settings, "recfm=stream", NULL);
    }
    settings_print(settings, out);
}

/* Also adds the file's words to `pool`, unless that is NULL. */
static int weigh_pages(struct detection *detection, struct report *report,
                       struct page_evidence *pool)
{
    int result =
        detection->guesser ? 0 : page_guesser_create(detection->stored, &detection->guesser, NULL);
    const struct verdict *verdict = &report->inspection.verdict;
    struct likely_facts *facts = &report->facts;
    struct page_evidence own = {0};
    if (result == 0) {
        result = page_weigh(detection->guesser, &report->subject.contents, verdict, &own, pool,
                            &facts->example);
    }
    if (result == 0) {
        page_rank(detection->guesser, &own, verdict->script, &facts->pages);
        facts->unopposed = page_unopposed(detection->guesser, &own);
    }
    return result;
}

/* Its members need a rule of their own, or those for the files around it would apply to them. */
static int add_container_rule(struct detection *detection, const char *path, bool vms)
{
    struct settings settings = vms == detection->rms ? *detection->settings : (struct settings){0};
    settings.from = vms ? FROM_VMS : FROM_MAINFRAME;
    if (!vms && !settings.codeset.stored[0] && !settings.table.path[0]) {
        snprintf(settings.codeset.stored, sizeof settings.codeset.stored, DETECT_CODESET);
    }
    char text[SETTINGS_TEXT_SIZE];
    settings_print(&settings, text);
    return detected_files_add(&detection->containers, path, text);
}

static int add_rule(struct detection *detection, struct report *report)
{
    const struct container_type *type = NULL;
    if (policy_container_rules(detection->policy, &report->subject).opens &&
        container_recognize(&report->subject.contents, &type, NULL) == 0 && type) {
        return add_container_rule(detection, report->subject.path, container_type_is_vms(type));
    }
    struct inspection *inspection = &report->inspection;
    struct settings *settings = &inspection->settings;
    const char *path = report->subject.path;
    char text[SETTINGS_TEXT_SIZE];
    if (!has_code_page(detection, &inspection->verdict)) {
        if (!settings->codeset.stored[0] && !settings->table.path[0]) {
            settings_parse(settings, DETECTED_AS_STORED, NULL);
        }
        print_settings(settings, text);
        return detected_files_add(&detection->files, path, inspection->converted ? text : NULL);
    }
    settings->codeset.stored[0] = '\0';
    print_settings(settings, text);
    report->facts.path = path;
    report->facts.fallback = inspection->converted ? detection->stored : NULL;
    struct likely_pool *pool = likely_pool_of(&detection->pools, path, inspection->verdict.script);
    int result = pool ? weigh_pages(detection, report, &pool->evidence) : -ENOMEM;
    return result < 0 ? result : likely_pool_add(pool, &report->facts, text);
}

/* Tells binary data from the text that the other preset would find. */
static unsigned untouched_kind(const struct detection *detection, const struct report *report)
{
    const struct verdict *verdict = &report->inspection.verdict;
    if (verdict->kind == VERDICT_TEXT) {
        return script_is_ebcdic(verdict->script) ? UNTOUCHED_OTHER_SCRIPT
                                                 : UNTOUCHED_FROM_MAINFRAME;
    }
    struct detect_hint hint = {.rms = !detection->rms, .blockpad = true};
    struct verdict other;
    if (verdict->kind != VERDICT_BINARY ||
        detect_source(&report->subject.contents, &hint, &other, NULL) < 0 ||
        other.kind != VERDICT_TEXT) {
        return verdict->kind;
    }
    return hint.rms ? UNTOUCHED_FROM_VMS : UNTOUCHED_FROM_MAINFRAME;
}

static void print_untouched(const struct detection *detection, const struct verdict *verdict,
                            unsigned kind)
{
    if (kind == UNTOUCHED_FROM_VMS) {
        fputs("untouched: RMS text, which from=vms shows", stdout);
    } else if (kind == UNTOUCHED_FROM_MAINFRAME) {
        printf("untouched: %s, which from=mainframe shows",
               verdict->kind == VERDICT_TEXT ? "text in Micro Focus records (recfm=mf)"
                                             : "text from a mainframe");
    } else {
        printf("untouched: %s", verdict->reason);
    }
    if (kind == UNTOUCHED_OTHER_SCRIPT) {
        printf("; %s would garble it", detection->stored[0] ? detection->stored : "the table");
    }
    if (verdict->layout.recfm != RECFM_STREAM && verdict->kind != VERDICT_TEXT) {
        const struct layout *layout = &verdict->layout;
        struct settings settings = {.record = {.recfm = layout->recfm,
                                               .lrecl = layout->lrecl,
                                               .rdw = layout->rdw,
                                               .bdw = layout->bdw}};
        char text[SETTINGS_TEXT_SIZE];
        settings_print(&settings, text);
        printf("; its layout is %s", text);
    }
}

static void print_sequel(const struct report *report)
{
    const struct likely_pages *pages = &report->facts.pages;
    if (pages->any_latin) {
        fputs("; likely code pages: IBM-1047, IBM-037 or any other Latin one", stdout);
    }
    for (size_t i = 0; !pages->any_latin && i < pages->count; i++) {
        printf("%s%s", i ? ", " : "; likely code pages: ", pages->names[i]);
    }
    if (report->fits.count > 1) {
        printf("; %zu copybooks fit: ", report->fits.count);
        escape_print(stdout, report->fits.names);
    }
    char tag[TAG_SIZE] = "";
    if (fgetxattr(report->subject.contents.fd, TAG_XATTR, tag, sizeof tag - 1) > 0) {
        fputs("; but a mount goes by its tag, ", stdout);
        escape_print(stdout, tag);
    }
    putchar('\n');
}

/* Returns false for a file that is no container, or that these settings would convert instead. */
static bool add_container_line(struct detection *detection, const struct report *report)
{
    const struct container_type *type = NULL;
    bool opens = policy_container_rules(detection->policy, &report->subject).opens;
    if (container_recognize(&report->subject.contents, &type, NULL) < 0 || !type ||
        (!opens && report->inspection.converted)) {
        return false;
    }
    escape_print(stdout, report->path);
    if (opens) {
        printf(": container: %s\n", container_type_name(type));
        summary_add_container(&detection->summary);
    } else {
        printf(": untouched: a container (%s), which from=%s opens\n", container_type_name(type),
               container_type_is_vms(type) ? "vms" : "mainframe");
        summary_add_untouched(&detection->summary, UNTOUCHED_CONTAINER);
    }
    return true;
}

static int add_line(struct detection *detection, struct report *report, bool exempt)
{
    if (!exempt && add_container_line(detection, report)) {
        return 0;
    }
    struct inspection *inspection = &report->inspection;
    const struct verdict *verdict = &inspection->verdict;
    int result = has_code_page(detection, verdict) ? weigh_pages(detection, report, NULL) : 0;
    if (result < 0) {
        return result;
    }
    escape_print(stdout, report->path);
    fputs(": ", stdout);
    if (inspection->converted) {
        enum seq *seq = &inspection->settings.record.seq;
        *seq = inspection->numbered ? SEQ_HIDE : *seq == SEQ_AUTO ? SEQ_SHOW : *seq;
        char text[SETTINGS_TEXT_SIZE];
        print_settings(&inspection->settings, text);
        escape_print(stdout, text);
        printf(": %s%s", verdict->reason, inspection->numbered ? ", with sequence numbers" : "");
        result = summary_add_converted(&detection->summary, text);
    } else {
        unsigned kind = exempt ? UNTOUCHED_EXEMPT : untouched_kind(detection, report);
        print_untouched(detection, verdict, kind);
        summary_add_untouched(&detection->summary, kind);
    }
    print_sequel(report);
    return result;
}

/* Returns 1 if exactly one copybook fits, which settles the file; 0 if not; or a negative errno. */
static int add_copybook(struct detection *detection, struct report *report)
{
    const struct source *contents = &report->subject.contents;
    const struct container_type *type = NULL;
    struct copybook_fits *fits = &report->fits;
    if (contents->size == 0 || container_recognize(contents, &type, NULL) < 0 || type) {
        return 0;
    }
    int result =
        copybook_folder_try(detection->folder, contents, &report->inspection.verdict, fits);
    if (result == 0 && fits->count > 1 && detection->rules) {
        printf("# %zu copybooks fit ", fits->count);
        escape_print(stdout, report->subject.path);
        fputs(": ", stdout);
        escape_print(stdout, fits->names);
        putchar('\n');
    }
    if (result < 0 || fits->count != 1) {
        return result;
    }
    char text[SETTINGS_TEXT_SIZE];
    print_settings(&fits->settings, text);
    if (detection->rules) {
        result = detected_files_add(&detection->files, report->subject.path, text);
    } else {
        escape_print(stdout, report->path);
        fputs(": ", stdout);
        escape_print(stdout, text);
        fputs(": the one copybook that fits, which a mount needs in a rule", stdout);
        print_sequel(report);
        result = summary_add_converted(&detection->summary, text);
    }
    return result < 0 ? result : 1;
}

int detection_add_file(struct detection *detection, const char *path, const char *inner,
                       struct problem *problem)
{
    AUTO_CLOSE int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    if (fd < 0 || fstat(fd, &status) < 0) {
        return problem_set(problem, errno, "%s", strerror(errno));
    }
    bool exempt = exemptions_of(inner) != 0;
    if (detection->rules && (exempt || status.st_size == 0)) {
        return 0;
    }
    struct report report = {
        path,
        {inner, inner, .contents = source_of_file(fd, (uint64_t)status.st_size)},
        .inspection.verdict.reason = "a swap file, or one of git's own"};
    int result =
        exempt ? 0
               : policy_inspect(detection->policy, &report.subject, &report.inspection, problem);
    if (result < 0) {
        return result;
    }
    result = detection->folder && !exempt ? add_copybook(detection, &report) : 0;
    if (result == 0) {
        result =
            detection->rules ? add_rule(detection, &report) : add_line(detection, &report, exempt);
    }
    return result < 0 ? problem_set(problem, -result, "%s", strerror(-result)) : 0;
}

bool detection_print_rules(struct detection *detection)
{
    puts("# Written by xlat detect --rules. Later lines override earlier ones.");
    size_t others = 0;
    int result = likely_pools_settle(&detection->pools, detection->guesser, detection->likely,
                                     &detection->files, &others);
    if (result < 0) {
        cli_error("%s", strerror(-result));
        return false;
    }
    if (others > 0 && !detection->likely) {
        printf("# %zu of the files may not be in %s: --likely gives each its likeliest page.\n",
               others, detection->stored);
    }
    return detected_files_print(&detection->files, &detection->containers) == 0;
}
