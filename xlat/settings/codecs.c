#include "xlat/settings/codecs.h"

#include "xlat/codeset/codeset.h"
#include "xlat/kanji/kanji_codec.h"
#include "xlat/simd/simd.h"
#include "xlat/table/table_codec.h"

static enum codec_scope scope_of(const struct record_options *record)
{
    enum recfm recfm = record->recfm;
    if (recfm == RECFM_STREAM) {
        return SCOPE_STREAM;
    }
    if (recfm_is_fixed(recfm)) {
        return SCOPE_FIXED_RECORDS;
    }
    bool counted = recfm == RECFM_V || recfm == RECFM_VBS || recfm == RECFM_MF ||
                   (recfm == RECFM_VAR && !record->owneol);
    return counted && !record->cc && !seq_hides(record->seq) && record->trim != TRIM_YES
               ? SCOPE_COUNTED_RECORDS
               : SCOPE_RECORDS;
}

enum codec_scope codec_scope_of(const struct settings *settings)
{
    enum codec_scope scope =
        settings->copybook.path[0] ? SCOPE_RECORDS : scope_of(&settings->record);
    bool is_table = settings->table.path[0];
    bool is_kanji = !is_table && codeset_kanji_system(settings->codeset.stored);
    bool matters = scope == SCOPE_STREAM ||
                   (scope == (is_kanji ? SCOPE_FIXED_RECORDS : SCOPE_COUNTED_RECORDS) && !is_table);
    return matters ? scope : SCOPE_RECORDS;
}

int codec_create(const struct settings *settings, struct codec **codec, struct problem *problem)
{
    *codec = NULL;
    int error = simd_check(problem);
    if (error) {
        return error;
    }
    const struct codeset_options *options = &settings->codeset;
    enum codec_scope scope = codec_scope_of(settings);
    if (settings->table.path[0]) {
        return table_codec_create(&settings->table, options, scope, codec, problem);
    }
    if (codeset_kanji_system(options->stored)) {
        return kanji_codec_create(&settings->kanji, options, scope, codec, problem);
    }
    return codeset_codec_create(options, scope, codec, problem);
}
