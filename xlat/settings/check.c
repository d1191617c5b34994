/* Finds the settings that contradict each other, or that leave out what they need. */
#include "xlat/settings/vocabulary.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"
#include "xlat/record/descriptor.h"

#include <strings.h>

static const struct contradiction {
    enum setting setting;
    uint64_t others;
    const char *why;
} contradictions[] = {
    {SETTING_BINARY,
     SETTINGS_ALL & ~(SETTINGS_OF_VIEW | SETTINGS_OF_RMS | BIT(SETTING_FROM) |
                      BIT(SETTING_CONTAINERS) | BIT(SETTING_BINARY)),
     "binary (CCSID 65535) leaves files untouched"},
    {SETTING_TABLE, BIT(SETTING_STORED) | BIT(SETTING_SHOWN) | SETTINGS_PROFILES,
     "a table takes the place of both code sets"},
    {SETTING_TABLE, BIT(SETTING_NEWLINE), "a table maps the line ends itself"},
};

uint64_t recfm_details(enum recfm recfm)
{
    switch (recfm) {
    case RECFM_STREAM:
        return 0;
    case RECFM_V:
    case RECFM_VBS:
        return SETTINGS_DETAILS;
    case RECFM_VFC:
        return BIT(SETTING_LRECL) | BIT(SETTING_BLKSIZE);
    default:
        return BIT(SETTING_LRECL) | BIT(SETTING_BLKSIZE) | BIT(SETTING_CC);
    }
}

uint64_t record_settings_unused(const struct record_options *record)
{
    static const uint64_t of_rms[] = {
        [RECFM_VAR] = BIT(SETTING_BLOCKPAD) | BIT(SETTING_OWNEOL),
        [RECFM_VFC] = SETTINGS_OF_RMS,
        [RECFM_FIX] = BIT(SETTING_BLOCKPAD),
        [RECFM_STM] = BIT(SETTING_BLOCKPAD) | BIT(SETTING_OWNEOL),
        [RECFM_STMCR] = BIT(SETTING_BLOCKPAD),
    };
    enum recfm recfm = record->recfm;
    uint64_t used = recfm_details(recfm) | (recfm < COUNT_OF(of_rms) ? of_rms[recfm] : 0);
    if (recfm != RECFM_STREAM && !(record->cc && (used & BIT(SETTING_CC)))) {
        used |= BIT(SETTING_SEQ);
    }
    return (SETTINGS_DETAILS | SETTINGS_OF_RMS | BIT(SETTING_SEQ)) & ~used;
}

const char *kanji_view_name(const char *name)
{
    static const char *const views[] = {"deckanji", "sdeckanji"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        if (!strcasecmp(name, views[i])) {
            return views[i];
        }
    }
    return NULL;
}

static enum setting first_of(uint64_t which)
{
    return (enum setting)__builtin_ctzll(which);
}

static int contradict(const struct settings *settings, enum setting setting, uint64_t others,
                      const char *why, struct problem *problem)
{
    char one[SETTING_TEXT_SIZE];
    char other[SETTING_TEXT_SIZE];
    return problem_set(problem, EINVAL, "'%.200s' contradicts '%.200s': %s; keep one of them",
                       setting_print(settings, setting, one),
                       setting_print(settings, first_of(others), other), why);
}

static int lack(const struct settings *settings, uint64_t which, const char *needed,
                struct problem *problem)
{
    char item[SETTING_TEXT_SIZE];
    return problem_set(problem, EINVAL, "'%.200s' needs %s",
                       setting_print(settings, first_of(which), item), needed);
}

static int check_lengths(const struct settings *settings, struct problem *problem)
{
    size_t lrecl = settings->record.lrecl;
    size_t blksize = settings->record.blksize;
    bool described = settings->record.recfm == RECFM_V || settings->record.recfm == RECFM_VBS;
    size_t overhead = described ? DESCRIPTOR_SIZE : 0;
    size_t least = overhead + (settings->record.cc ? 1 : seq_width(settings->record.seq)) + 1;
    if (lrecl && (lrecl < least || lrecl > RECORD_SIZE_MAX + overhead)) {
        return problem_set(problem, EINVAL, "'lrecl=%zu' is out of range; give %zu to %zu%s", lrecl,
                           least, RECORD_SIZE_MAX + overhead,
                           described ? ", which counts the 4 bytes of the descriptor" : "");
    }
    size_t least_block = overhead + (settings->record.recfm == RECFM_V && lrecl ? lrecl : least);
    if (blksize && described && blksize < least_block) {
        return problem_set(problem, EINVAL,
                           "'blksize=%zu' cannot hold a record and the block's descriptor; "
                           "give %zu or more",
                           blksize, least_block);
    }
    if (lrecl && settings->record.recfm == RECFM_F && blksize % lrecl != 0) {
        return problem_set(problem, EINVAL,
                           "'blksize=%zu' is no multiple of 'lrecl=%zu'; check both, or leave out "
                           "blksize, which fixed records do not need",
                           blksize, lrecl);
    }
    return 0;
}

int settings_check_layer(const struct settings *settings, struct problem *problem)
{
    uint64_t in_force = settings_in_force(settings);
    for (size_t i = 0; i < COUNT_OF(contradictions); i++) {
        const struct contradiction *each = &contradictions[i];
        if ((in_force & BIT(each->setting)) && (in_force & each->others)) {
            return contradict(settings, each->setting, in_force & each->others, each->why, problem);
        }
    }
    if (seq_hides(settings->record.seq) && settings->record.cc) {
        return contradict(settings, SETTING_SEQ, BIT(SETTING_CC),
                          "a listing has no sequence numbers", problem);
    }
    if (settings->copybook.path[0] && seq_hides(settings->record.seq)) {
        return contradict(settings, SETTING_COPYBOOK, BIT(SETTING_SEQ),
                          "a copybook describes every byte of a record", problem);
    }
    if (settings->copybook.path[0] && settings->record.overflow) {
        return contradict(settings, SETTING_COPYBOOK, BIT(SETTING_OVERFLOW),
                          "a value that does not fit is always refused", problem);
    }
    if (settings->record.rdw == RDW_FTP && settings->record.bdw) {
        return contradict(settings, SETTING_RDW, BIT(SETTING_BDW),
                          "FTP's block mode has no block descriptors", problem);
    }
    if (settings->table.order && !settings->table.path[0]) {
        return lack(settings, BIT(SETTING_TABLE_ORDER), "table=FILE beside it", problem);
    }
    if ((in_force & SETTINGS_PROFILES) && settings->codeset.stored[0] &&
        !codeset_kanji_system(settings->codeset.stored)) {
        return contradict(settings, SETTING_STORED, in_force & SETTINGS_PROFILES,
                          "only a Kanji system, such as ibmkanji, takes a profile", problem);
    }
    if (settings->codeset.stored[0] && !codeset_kanji_system(settings->codeset.stored) &&
        kanji_view_name(settings->codeset.shown)) {
        return problem_set(problem, EINVAL,
                           "there is no conversion between %s and %s, which only a Kanji system "
                           "such as ibmkanji converts to; choose shown=UTF-8 or EUC-JP",
                           settings->codeset.stored, settings->codeset.shown);
    }
    if (!(settings_given(settings) & BIT(SETTING_RECFM))) {
        return 0;
    }
    uint64_t foreign = in_force & SETTINGS_DETAILS & ~recfm_details(settings->record.recfm);
    if (foreign) {
        return contradict(settings, SETTING_RECFM, foreign, "that format has no such detail",
                          problem);
    }
    return check_lengths(settings, problem);
}

int settings_check(const struct settings *settings, struct problem *problem)
{
    int result = settings_check_layer(settings, problem);
    if (result < 0) {
        return result;
    }
    uint64_t in_force = settings_in_force(settings);
    if (recfm_is_fixed(settings->record.recfm) && !settings->record.lrecl &&
        !settings->copybook.path[0]) {
        return lack(settings, BIT(SETTING_RECFM), "the record length, as in lrecl=80", problem);
    }
    if ((in_force & SETTINGS_PROFILES) && !settings->codeset.stored[0]) {
        return lack(settings, in_force & SETTINGS_PROFILES, "stored=ibmkanji", problem);
    }
    /* Detection brings a code set and a record format of its own, and `binary` needs neither. */
    if (settings->detect || settings->from || settings->binary) {
        return 0;
    }
    if ((in_force & SETTINGS_OF_FIELDS) && !settings->copybook.path[0]) {
        return lack(settings, in_force & SETTINGS_OF_FIELDS, "copybook=FILE", problem);
    }
    if (settings->codeset.newline && !settings->codeset.stored[0]) {
        return lack(settings, BIT(SETTING_NEWLINE), "a code set, as in stored=IBM-1047", problem);
    }
    uint64_t of_records = SETTINGS_DETAILS | (settings->copybook.path[0] ? 0 : BIT(SETTING_EOL)) |
                          (settings->record.trim == TRIM_YES ? BIT(SETTING_TRIM) : 0) |
                          (seq_hides(settings->record.seq) ? BIT(SETTING_SEQ) : 0);
    if (settings->record.recfm == RECFM_STREAM && (in_force & of_records)) {
        return lack(settings, in_force & of_records,
                    "a record format, such as recfm=fb or recfm=vb", problem);
    }
    return 0;
}
