#include "tools/xlat/copybook_folder.h"

#include "tools/cli/cli.h"
#include "tools/xlat/copybook_fit.h"
#include "xlat/base/cleanup.h"
#include "xlat/copybook/select.h"
#include "xlat/settings/codecs.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define SELECT_SUFFIX ".select"
#define ASCII_CODESET "ISO-8859-1"

struct loaded_copybook {
    struct copybook *copybook;
    char *select; /* "" if it has none */
};

struct copybook_folder {
    struct loaded_copybook *list;
    size_t count;
    struct settings settings[2]; /* as they were given, and for a file of ASCII text */
    struct codec *codecs[2];
};

static int is_visible(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && !(dot && strcmp(dot, SELECT_SUFFIX) == 0);
}

static int load(struct copybook_folder *folder, const char *directory, const char *name)
{
    struct copybook_options options = {0};
    const char *dot = strrchr(name, '.');
    int stem = (int)(dot ? (size_t)(dot - name) : strlen(name));
    struct stat status;
    if (snprintf(options.path, PATH_MAX, "%s/%s", directory, name) >= PATH_MAX ||
        stat(options.path, &status) < 0 || !S_ISREG(status.st_mode)) {
        return 0;
    }
    if (snprintf(options.select, PATH_MAX, "%s/%.*s" SELECT_SUFFIX, directory, stem, name) >=
            PATH_MAX ||
        stat(options.select, &status) < 0 || !S_ISREG(status.st_mode)) {
        options.select[0] = '\0';
    }
    struct loaded_copybook *loaded = &folder->list[folder->count];
    struct problem problem;
    if (select_load(&options, &loaded->copybook, &problem) < 0) {
        cli_error("warning: not tried: %s", problem.text);
        return 0;
    }
    folder->count++;
    return (loaded->select = strdup(options.select)) ? 0 : -ENOMEM;
}

/* Rules find a file from where they lie themselves, so they get its full path. */
static int load_all(struct copybook_folder *folder, const char *path, struct problem *problem)
{
    AUTO_FREE char *directory = realpath(path, NULL);
    AUTO_FREE struct dirent **entries = NULL;
    int count = directory ? scandir(directory, &entries, is_visible, alphasort) : -1;
    if (count < 0) {
        return problem_system(problem, errno, "%s", path);
    }
    folder->list = calloc((size_t)count + 1, sizeof *folder->list);
    int result = folder->list ? 0 : -ENOMEM;
    for (int i = 0; i < count; i++) {
        result = result < 0 ? result : load(folder, directory, entries[i]->d_name);
        free(entries[i]);
    }
    if (result < 0) {
        return problem_system(problem, -result, "%s", path);
    }
    return folder->count ? 0 : problem_set(problem, EINVAL, "%s holds no copybook", path);
}

int copybook_folder_create(const char *path, const struct settings *settings,
                           struct copybook_folder **folder, struct problem *problem)
{
    struct copybook_folder *made = calloc(1, sizeof *made);
    if (!made) {
        return problem_system(problem, ENOMEM, "%s", path);
    }
    made->settings[0] = (struct settings){.codeset = settings->codeset,
                                          .table = settings->table,
                                          .kanji = settings->kanji,
                                          .record.recfm = RECFM_V,
                                          .copybook = settings->copybook};
    made->settings[1] = (struct settings){
        .codeset.stored = ASCII_CODESET, .record.recfm = RECFM_V, .copybook = settings->copybook};
    int result = load_all(made, path, problem);
    for (size_t i = 0; result == 0 && i < COUNT_OF(made->codecs); i++) {
        result = codec_create(&made->settings[i], &made->codecs[i], problem);
    }
    if (result < 0) {
        copybook_folder_destroy(made);
        return result;
    }
    *folder = made;
    return 0;
}

void copybook_folder_destroy(struct copybook_folder *folder)
{
    if (!folder) {
        return;
    }
    for (size_t i = 0; i < folder->count; i++) {
        copybook_destroy(folder->list[i].copybook);
        free(folder->list[i].select);
    }
    for (size_t i = 0; i < COUNT_OF(folder->codecs); i++) {
        codec_destroy(folder->codecs[i]);
    }
    free(folder->list);
    free(folder);
}

static void add_fit(struct copybook_fits *fits, const struct settings *settings)
{
    if (fits->count++ == 0) {
        fits->settings = *settings;
    }
    const char *name = strrchr(settings->copybook.path, '/') + 1;
    size_t used = strlen(fits->names);
    bool has_room = used + strlen(name) + sizeof ", , ..." <= sizeof fits->names;
    if (!strstr(fits->names, ", ...")) {
        snprintf(fits->names + used, sizeof fits->names - used, "%s%s", used ? ", " : "",
                 has_room ? name : "...");
    }
}

static int try_all(const struct copybook_folder *folder, bool ascii, const struct source *source,
                   const struct verdict *verdict, struct copybook_fits *fits)
{
    struct settings settings = folder->settings[ascii];
    fits->count = 0;
    fits->names[0] = '\0';
    for (size_t i = 0; i < folder->count; i++) {
        const struct loaded_copybook *loaded = &folder->list[i];
        snprintf(settings.copybook.path, PATH_MAX, "%s", loaded->copybook->root.file);
        snprintf(settings.copybook.select, PATH_MAX, "%s", loaded->select);
        int result =
            copybook_fit(loaded->copybook, folder->codecs[ascii], source, verdict, &settings);
        if (result < 0) {
            return result;
        }
        if (result > 0) {
            add_fit(fits, &settings);
        }
    }
    return 0;
}

int copybook_folder_try(const struct copybook_folder *folder, const struct source *source,
                        const struct verdict *verdict, struct copybook_fits *fits)
{
    bool for_ebcdic = folder->codecs[0]->stored_of_ascii[' '] != ' ';
    int result =
        try_all(folder, for_ebcdic && verdict_is_ascii_text(verdict), source, verdict, fits);
    bool may_be_ascii = for_ebcdic && verdict->kind == VERDICT_BINARY;
    return result == 0 && fits->count == 0 && may_be_ascii
               ? try_all(folder, true, source, verdict, fits)
               : result;
}
