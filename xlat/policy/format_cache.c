#include "xlat/policy/format_cache.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"
#include "xlat/settings/vocabulary.h"
#include "xlat/table/table.h"

#include <string.h>

enum {
    SETTINGS_OF_CODEC = BIT(SETTING_STORED) | BIT(SETTING_SHOWN) | SETTINGS_OF_FILES |
                        BIT(SETTING_TABLE_ORDER) | BIT(SETTING_NEWLINE) | BIT(SETTING_UNMAPPABLE),
};

void shelf_init(struct shelf *shelf)
{
    *shelf = (struct shelf){.lock = PTHREAD_MUTEX_INITIALIZER};
}

static void release_format(void *value)
{
    format_destroy(*(void **)value);
}

static void release_codec(void *value)
{
    codec_destroy(*(void **)value);
}

void shelf_finish(struct shelf *shelf)
{
    memo_clear(&shelf->formats, release_format);
    memo_clear(&shelf->codecs, release_codec);
    pthread_mutex_destroy(&shelf->lock);
}

bool shelf_reads_files(const struct settings *settings)
{
    return settings->profile[0] || settings->write_profile[0] ||
           (settings->table[0] && !table_is_builtin(settings->table));
}

static void *fetch(const struct memo *memo, const char *key)
{
    void **found = memo_find(memo, key, strlen(key));
    return found ? *found : NULL;
}

static int keep(struct memo *memo, const char *key, void *thing, struct problem *problem)
{
    int result = memo_add(memo, key, strlen(key), &thing, sizeof thing);
    return result < 0 ? problem_system(problem, -result, "%.200s", key) : 0;
}

static int refuse_more(enum shelf_client client, int limit, const char *things,
                       struct problem *problem)
{
    return problem_set(problem, ENOSPC,
                       "this mount already holds %d %s for %s, which is the limit; give these "
                       "settings in a rule, or mount again",
                       limit, things, client == SHELF_TAGS ? "tags" : "detected files");
}

static bool is_multibyte(const char *codeset)
{
    int32_t points[256];
    return *codeset && codeset_single_byte(codeset, points, NULL) < 0;
}

static int find_codec(struct shelf *shelf, const struct settings *settings,
                      enum shelf_client client, struct codec **codec, struct problem *problem)
{
    struct settings wanted = {.recfm = settings->recfm == RECFM_STREAM ? RECFM_STREAM : RECFM_V};
    settings_copy(&wanted, settings, SETTINGS_OF_CODEC);
    wanted.given = 0;
    char key[SETTINGS_TEXT_SIZE];
    settings_print(&wanted, key);
    if ((*codec = fetch(&shelf->codecs, key))) {
        return 0;
    }
    if (shelf->sealed && shelf_reads_files(settings)) {
        return problem_set(problem, EINVAL,
                           "its table or profile was not loaded for these settings when the mount "
                           "started; give them together in one rule");
    }
    bool large = is_multibyte(settings->stored) || is_multibyte(settings->shown);
    int limit = large ? SHELF_LARGE_CODECS_MAX : SHELF_CODECS_MAX;
    if (client != SHELF_OPTIONS && shelf->codec_counts[client][large] == limit) {
        return refuse_more(client, limit, large ? "multibyte conversions" : "conversions", problem);
    }
    int result = codec_create(settings, codec, problem);
    if (result == 0 && (result = keep(&shelf->codecs, key, *codec, problem)) < 0) {
        codec_destroy(*codec);
    }
    shelf->codec_counts[client][large] += result == 0;
    return result;
}

static int add_format(struct shelf *shelf, const struct settings *settings, const char *key,
                      enum shelf_client client, struct format **format, struct problem *problem)
{
    if (client != SHELF_OPTIONS && shelf->format_counts[client] == SHELF_FORMATS_MAX) {
        return refuse_more(client, SHELF_FORMATS_MAX, "formats", problem);
    }
    struct codec *codec = NULL;
    int result = settings_check(settings, problem);
    result = result < 0 ? result : find_codec(shelf, settings, client, &codec, problem);
    result = result < 0 ? result : format_create_sharing(settings, codec, format, problem);
    if (result == 0 && (result = keep(&shelf->formats, key, *format, problem)) < 0) {
        format_destroy(*format);
    }
    shelf->format_counts[client] += result == 0;
    return result;
}

int shelf_format(struct shelf *shelf, const struct settings *settings, enum shelf_client client,
                 const struct format **format, struct problem *problem)
{
    char key[SETTINGS_TEXT_SIZE];
    settings_print(settings, key);
    pthread_mutex_lock(&shelf->lock);
    struct format *found = fetch(&shelf->formats, key);
    int result = found ? 0 : add_format(shelf, settings, key, client, &found, problem);
    pthread_mutex_unlock(&shelf->lock);
    *format = result == 0 ? found : NULL;
    return result;
}

int shelf_stock(struct shelf *shelf, const struct settings *settings, struct problem *problem)
{
    struct codec *codec = NULL;
    pthread_mutex_lock(&shelf->lock);
    int result = find_codec(shelf, settings, SHELF_OPTIONS, &codec, problem);
    pthread_mutex_unlock(&shelf->lock);
    return result;
}
