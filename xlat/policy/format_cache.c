#include "xlat/policy/format_cache.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"
#include "xlat/copybook/select.h"
#include "xlat/settings/codecs.h"
#include "xlat/settings/vocabulary.h"
#include "xlat/table/table.h"

#include <stdio.h>
#include <string.h>

#define SETTINGS_OF_CODEC                                                                \
    (BIT(SETTING_STORED) | BIT(SETTING_SHOWN) | BIT(SETTING_TABLE) | SETTINGS_PROFILES | \
     BIT(SETTING_TABLE_ORDER) | BIT(SETTING_NEWLINE) | BIT(SETTING_UNMAPPABLE))

void format_cache_init(struct format_cache *cache)
{
    *cache = (struct format_cache){.lock = PTHREAD_MUTEX_INITIALIZER};
}

static void release_format(void *value)
{
    format_destroy(*(void **)value);
}

static void release_codec(void *value)
{
    codec_destroy(*(void **)value);
}

static void release_copybook(void *value)
{
    copybook_destroy(*(void **)value);
}

void format_cache_finish(struct format_cache *cache)
{
    dictionary_clear(&cache->formats, release_format);
    dictionary_clear(&cache->codecs, release_codec);
    dictionary_clear(&cache->copybooks, release_copybook);
    pthread_mutex_destroy(&cache->lock);
}

bool codec_reads_files(const struct settings *settings)
{
    return settings->kanji.profile[0] || settings->kanji.write_profile[0] ||
           (settings->table.path[0] && !table_is_builtin(settings->table.path));
}

static void *fetch(const struct dictionary *dictionary, const char *key)
{
    void **found = dictionary_find(dictionary, key, strlen(key));
    return found ? *found : NULL;
}

static int keep(struct dictionary *dictionary, const char *key, void *thing,
                struct problem *problem)
{
    int result = dictionary_add(dictionary, key, strlen(key), &thing, sizeof thing);
    return result < 0 ? problem_system(problem, -result, "%.200s", key) : 0;
}

static int refuse_more(enum cache_client client, int limit, const char *things,
                       struct problem *problem)
{
    return problem_set(problem, ENOSPC,
                       "this mount already holds %d %s for %s, which is the limit; give these "
                       "settings in a rule, or mount again",
                       limit, things, client == CLIENT_TAGS ? "tags" : "detected files");
}

static bool is_multibyte(const char *codeset)
{
    int32_t points[256];
    return *codeset && codeset_single_byte(codeset, points, NULL) < 0;
}

static int find_codec(struct format_cache *cache, const struct settings *settings,
                      enum cache_client client, struct codec **codec, struct problem *problem)
{
    bool stream = settings->record.recfm == RECFM_STREAM && !settings->copybook.path[0];
    struct settings wanted = {.record.recfm = stream ? RECFM_STREAM : RECFM_V};
    settings_copy(&wanted, settings, SETTINGS_OF_CODEC);
    wanted.given = 0;
    char key[SETTINGS_TEXT_SIZE];
    settings_print(&wanted, key);
    if ((*codec = fetch(&cache->codecs, key))) {
        return 0;
    }
    if (cache->sealed && codec_reads_files(settings)) {
        return problem_set(problem, EINVAL,
                           "its table or profile was not loaded for these settings when the mount "
                           "started; give them together in one rule");
    }
    bool large = is_multibyte(settings->codeset.stored) || is_multibyte(settings->codeset.shown);
    int limit = large ? CACHE_LARGE_CODECS_MAX : CACHE_CODECS_MAX;
    if (client != CLIENT_OPTIONS && cache->codec_counts[client][large] == limit) {
        return refuse_more(client, limit, large ? "multibyte conversions" : "conversions", problem);
    }
    int result = codec_create(settings, codec, problem);
    if (result == 0 && (result = keep(&cache->codecs, key, *codec, problem)) < 0) {
        codec_destroy(*codec);
    }
    cache->codec_counts[client][large] += result == 0;
    return result;
}

/* Gives NULL for settings that name none. */
static int find_copybook(struct format_cache *cache, const struct settings *settings,
                         struct copybook **copybook, struct problem *problem)
{
    const struct copybook_options *options = &settings->copybook;
    char key[sizeof options->path + sizeof options->select + 32];
    snprintf(key, sizeof key, "%zu %s%s", strlen(options->path), options->path, options->select);
    if (!options->path[0] || (*copybook = fetch(&cache->copybooks, key))) {
        return 0;
    }
    if (cache->sealed) {
        return problem_set(problem, EINVAL,
                           "its copybook was not loaded with this select file when the mount "
                           "started; give them together in one rule");
    }
    int result = select_load(options, copybook, problem);
    if (result == 0 && (result = keep(&cache->copybooks, key, *copybook, problem)) < 0) {
        copybook_destroy(*copybook);
    }
    return result;
}

static int add_format(struct format_cache *cache, const struct settings *settings, const char *key,
                      enum cache_client client, struct format **format, struct problem *problem)
{
    if (client != CLIENT_OPTIONS && cache->format_counts[client] == CACHE_FORMATS_MAX) {
        return refuse_more(client, CACHE_FORMATS_MAX, "formats", problem);
    }
    struct codec *codec = NULL;
    struct copybook *copybook = NULL;
    int result = settings_check(settings, problem);
    result = result < 0 ? result : find_codec(cache, settings, client, &codec, problem);
    result = result < 0 ? result : find_copybook(cache, settings, &copybook, problem);
    result = result < 0 ? result
                        : format_create_with_copybook(settings, codec, copybook, format, problem);
    if (result == 0 && (result = keep(&cache->formats, key, *format, problem)) < 0) {
        format_destroy(*format);
    }
    cache->format_counts[client] += result == 0;
    return result;
}

int format_cache_find(struct format_cache *cache, const struct settings *settings,
                      enum cache_client client, const struct format **format,
                      struct problem *problem)
{
    char key[SETTINGS_TEXT_SIZE];
    settings_print(settings, key);
    pthread_mutex_lock(&cache->lock);
    struct format *found = fetch(&cache->formats, key);
    int result = found ? 0 : add_format(cache, settings, key, client, &found, problem);
    pthread_mutex_unlock(&cache->lock);
    *format = result == 0 ? found : NULL;
    return result;
}

int format_cache_preload(struct format_cache *cache, const struct settings *settings,
                         struct problem *problem)
{
    struct codec *codec = NULL;
    pthread_mutex_lock(&cache->lock);
    int result = find_codec(cache, settings, CLIENT_OPTIONS, &codec, problem);
    pthread_mutex_unlock(&cache->lock);
    return result;
}
