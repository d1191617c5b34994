#include "xlat/policy/format_cache.h"

#include "xlat/base/cleanup.h"
#include "xlat/base/textfile.h"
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

/* A format, a codec or a copybook, and a digest of the files that were read to make it. */
struct cached {
    void *thing;
    struct digest files;
};

void format_cache_init(struct format_cache *cache)
{
    *cache = (struct format_cache){.lock = PTHREAD_MUTEX_INITIALIZER};
}

static void release_format(void *value)
{
    format_destroy(((struct cached *)value)->thing);
}

static void release_codec(void *value)
{
    codec_destroy(((struct cached *)value)->thing);
}

static void release_copybook(void *value)
{
    copybook_destroy(((struct cached *)value)->thing);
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

static bool fetch(const struct dictionary *dictionary, const char *key, struct cached *cached)
{
    const struct cached *found = dictionary_find(dictionary, key, strlen(key));
    *cached = found ? *found : (struct cached){0};
    return found;
}

static int keep(struct dictionary *dictionary, const char *key, struct cached cached,
                struct problem *problem)
{
    int result = dictionary_add(dictionary, key, strlen(key), &cached, sizeof cached);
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
                      enum cache_client client, struct cached *found, struct problem *problem)
{
    struct settings wanted = {0};
    settings_copy(&wanted, settings, SETTINGS_OF_CODEC);
    wanted.given = 0;
    char key[1 + SETTINGS_TEXT_SIZE];
    key[0] = (char)('0' + codec_scope_of(settings));
    settings_print(&wanted, key + 1);
    if (fetch(&cache->codecs, key, found)) {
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
    struct codec *codec = NULL;
    textfile_take_digest();
    int result = codec_create(settings, &codec, problem);
    *found = (struct cached){codec, textfile_take_digest()};
    if (result == 0 && (result = keep(&cache->codecs, key, *found, problem)) < 0) {
        codec_destroy(codec);
    }
    cache->codec_counts[client][large] += result == 0;
    return result;
}

/* Gives NULL for settings that name none. */
static int find_copybook(struct format_cache *cache, const struct settings *settings,
                         struct cached *found, struct problem *problem)
{
    const struct copybook_options *options = &settings->copybook;
    char key[sizeof options->path + sizeof options->select + 32];
    snprintf(key, sizeof key, "%zu %s%s", strlen(options->path), options->path, options->select);
    if (!options->path[0] || fetch(&cache->copybooks, key, found)) {
        return 0;
    }
    if (cache->sealed) {
        return problem_set(problem, EINVAL,
                           "its copybook was not loaded with this select file when the mount "
                           "started; give them together in one rule");
    }
    struct copybook *copybook = NULL;
    textfile_take_digest();
    int result = select_load(options, &copybook, problem);
    *found = (struct cached){copybook, textfile_take_digest()};
    if (result == 0 && (result = keep(&cache->copybooks, key, *found, problem)) < 0) {
        copybook_destroy(copybook);
    }
    return result;
}

static int add_format(struct format_cache *cache, const struct settings *settings, const char *key,
                      enum cache_client client, struct format **format, struct problem *problem)
{
    if (client != CLIENT_OPTIONS && cache->format_counts[client] == CACHE_FORMATS_MAX) {
        return refuse_more(client, CACHE_FORMATS_MAX, "formats", problem);
    }
    struct cached codec = {0};
    struct cached copybook = {0};
    int result = settings_check(settings, problem);
    result = result < 0 ? result : find_codec(cache, settings, client, &codec, problem);
    result = result < 0 ? result : find_copybook(cache, settings, &copybook, problem);
    result = result < 0
                 ? result
                 : format_create_sharing(settings, codec.thing, copybook.thing, format, problem);
    if (result != 0) {
        return result;
    }
    (*format)->fingerprint = digest_with(digest_with(codec.files, key, strlen(key)),
                                         &copybook.files, sizeof copybook.files);
    if ((result = keep(&cache->formats, key, (struct cached){.thing = *format}, problem)) < 0) {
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
    struct cached cached;
    struct format *found = fetch(&cache->formats, key, &cached) ? cached.thing : NULL;
    int result = found ? 0 : add_format(cache, settings, key, client, &found, problem);
    pthread_mutex_unlock(&cache->lock);
    *format = result == 0 ? found : NULL;
    return result;
}

int format_cache_preload(struct format_cache *cache, const struct settings *settings,
                         struct problem *problem)
{
    struct cached codec;
    pthread_mutex_lock(&cache->lock);
    int result = find_codec(cache, settings, CLIENT_OPTIONS, &codec, problem);
    pthread_mutex_unlock(&cache->lock);
    return result;
}
