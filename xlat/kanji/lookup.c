#include "xlat/kanji/lookup.h"

#include "xlat/base/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    PLACES_MAX = 5,
    NAME_SIZE = 128,
};

/* Directories, in the order in which they are searched. */
struct search_path {
    char places[PLACES_MAX][PATH_MAX];
    size_t count;
};

static void add_place(struct search_path *path, const char *directory, const char *below)
{
    if (directory && *directory &&
        snprintf(path->places[path->count], PATH_MAX, "%s%s", directory, below) < PATH_MAX) {
        path->count++;
    }
}

/* A file that may be there but cannot be reached counts, so that opening it says why. */
static bool is_found(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? !S_ISDIR(status.st_mode) : errno == ELOOP || errno == EIO;
}

static bool search(const struct search_path *path, const char *name, char found[PATH_MAX])
{
    if (name[0] == '/') {
        return snprintf(found, PATH_MAX, "%s", name) < PATH_MAX;
    }
    for (size_t i = 0; i < path->count; i++) {
        const char *place = path->places[i];
        int length = strcmp(place, ".") == 0 ? snprintf(found, PATH_MAX, "%s", name)
                                             : snprintf(found, PATH_MAX, "%s/%s", place, name);
        if (length < PATH_MAX && is_found(found)) {
            return true;
        }
    }
    return false;
}

static int not_found(const struct search_path *path, const char *origin, const char *kind,
                     const char *name, struct problem *problem)
{
    char list[PROBLEM_TEXT_SIZE] = "";
    for (size_t i = 0, used = 0; i < path->count && used < sizeof list; i++) {
        const char *place =
            strcmp(path->places[i], ".") ? path->places[i] : "the current directory";
        used += (size_t)snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", place);
    }
    return problem_set(problem, ENOENT, "%s: the %s '%.200s' is not found; searched %s", origin,
                       kind, name, list);
}

/* Whether it names the EBCDIC-ISO table that Tru64 installs, and uses by default. */
static bool is_stock_table(const struct kanji_profile *profile, const char *name)
{
    static const char home[] = "/usr/lib/nls/loc/iconv/data/";
    name += strncmp(name, home, strlen(home)) == 0 ? strlen(home) : 0;
    return !strcmp(name,
                   profile->direction == KANJI_FROM_HOST ? "ebcdic_kana.tbl" : "kana_ebcdic.tbl");
}

static int find_tables(struct kanji_profile *profile, const struct search_path *path,
                       struct problem *problem)
{
    for (enum kanji_mode mode = 0; mode < KANJI_MODE_COUNT; mode++) {
        char *table = profile->table[mode];
        char found[PATH_MAX];
        if (!*table) {
            continue;
        }
        const char *origin = profile->origin[kanji_item_of(KANJI_ITEM_UDC_TABLE, mode)];
        bool has_path = search(path, table, found);
        if (mode == KANJI_MODE_EBCDIC && is_stock_table(profile, table) &&
            !(has_path && is_found(found))) {
            kanji_profile_warn(profile,
                               "%s: '%s' is not found; the built-in table stands in for it", origin,
                               table);
            *found = '\0';
        } else if (!has_path) {
            return not_found(path, origin, "table", table, problem);
        }
        memcpy(table, found, strlen(found) + 1);
    }
    return 0;
}

/* Writes "BEFOREfrom_to_AFTER", as the names of profiles and variables are built. */
static void spell(const struct kanji_profile *profile, const char *before, const char *after,
                  char name[NAME_SIZE])
{
    const char *host = profile->system->name;
    const char *open = profile->charset->keyword;
    bool from_host = profile->direction == KANJI_FROM_HOST;
    snprintf(name, NAME_SIZE, "%s%s_%s_%s", before, from_host ? host : open,
             from_host ? open : host, after);
}

/* Writes the name of a variable, and returns its value; NULL if it is unset or empty. */
static const char *variable(const struct kanji_profile *profile, const char *item,
                            char name[NAME_SIZE])
{
    spell(profile, "", item, name);
    for (char *letter = name; *letter; letter++) {
        *letter = (char)toupper((unsigned char)*letter);
    }
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static void warn_of_unknown_variables(const struct kanji_profile *profile)
{
    char prefix[NAME_SIZE];
    variable(profile, "", prefix);
    size_t length = strlen(prefix);
    for (char **entry = environ; entry && *entry; entry++) {
        if (strncmp(*entry, prefix, length) != 0) {
            continue;
        }
        char typed[NAME_SIZE];
        snprintf(typed, sizeof typed, "%.*s", (int)strcspn(*entry + length, "="), *entry + length);
        struct suggestion nearest = {.typed = typed};
        suggestion_offer(&nearest, "PROFILE");
        for (enum kanji_item item = 0; item < KANJI_ITEM_COUNT; item++) {
            suggestion_offer(&nearest, kanji_item_variable(item));
        }
        if (strcmp(typed, nearest.best) != 0) {
            kanji_profile_warn(profile, "%s%s: unknown variable, ignored; did you mean %s%s?",
                               prefix, typed, prefix, nearest.best);
        }
    }
}

static int read_profile(struct kanji_profile *profile, const struct search_path *path,
                        struct problem *problem)
{
    char name[NAME_SIZE];
    char found[PATH_MAX];
    const char *given = variable(profile, "PROFILE", name);
    if (!given) {
        spell(profile, ".", "profile", name);
        return search(path, name, found) ? kanji_profile_read(profile, found, problem) : 0;
    }
    if (!search(path, given, found)) {
        return not_found(path, name, "profile", given, problem);
    }
    int result = kanji_profile_read(profile, found, problem);
    if (result < 0 && result != -EINVAL) {
        problem_prefix(problem, "%s", name);
    }
    return result;
}

int kanji_lookup_environment(struct kanji_profile *profile, struct problem *problem)
{
    struct search_path path = {.count = 0};
    add_place(&path, ".", "");
    add_place(&path, getenv("HOME"), "");
    add_place(&path, getenv("LOCPATH"), "/iconv/data");
    add_place(&path, "/usr/lib/nls/loc", "/iconv/data");
    add_place(&path, "/usr/i18n/lib/nls/loc", "/iconv/data");

    warn_of_unknown_variables(profile);
    int result = read_profile(profile, &path, problem);
    for (enum kanji_item item = 0; result == 0 && item < KANJI_ITEM_COUNT; item++) {
        char name[NAME_SIZE];
        const char *value = variable(profile, kanji_item_variable(item), name);
        result = value ? kanji_profile_set(profile, item, value, name, problem) : 0;
    }
    if (result == 0) {
        result = find_tables(profile, &path, problem);
    }
    return result < 0 ? result : kanji_profile_check(profile, problem);
}

int kanji_lookup_file(struct kanji_profile *profile, const char *path, struct problem *problem)
{
    if (!*path) {
        return 0;
    }
    struct search_path beside = {.places = {"."}, .count = 1};
    const char *slash = strrchr(path, '/');
    if (slash) {
        snprintf(beside.places[0], PATH_MAX, "%.*s", (int)(slash - path) + (slash == path), path);
    }
    int result = kanji_profile_read(profile, path, problem);
    if (result == 0) {
        result = find_tables(profile, &beside, problem);
    }
    return result < 0 ? result : kanji_profile_check(profile, problem);
}
