#include "xlat/settings/vocabulary.h"

#include <stdio.h>
#include <string.h>

#define FIELD(member) offsetof(struct settings, member), sizeof(((struct settings *)0)->member)
#define WORD(text, number)                    \
    {                                         \
        .spelling = (text), .value = (number) \
    }
#define WORDS(...) ((const struct word[]){__VA_ARGS__, {0}})
#define FLAG(name, member) name, VALUE_FLAG, FIELD(member), WORDS(WORD(name, 1), WORD("no" name, 0))

_Static_assert(sizeof(enum recfm) == sizeof(unsigned), "enums are read as unsigned");

static const struct word recfm_words[] = {
    WORD("stream", RECFM_STREAM),
    WORD("fb", RECFM_F),
    WORD("f", RECFM_F),
    WORD("fbs", RECFM_F),
    {"fba", RECFM_F, CC_ASA},
    {"fa", RECFM_F, CC_ASA},
    {"fbm", RECFM_F, CC_MACHINE},
    {"fm", RECFM_F, CC_MACHINE},
    WORD("vb", RECFM_V),
    WORD("v", RECFM_V),
    {"vba", RECFM_V, CC_ASA},
    {"va", RECFM_V, CC_ASA},
    {"vbm", RECFM_V, CC_MACHINE},
    {"vm", RECFM_V, CC_MACHINE},
    WORD("vbs", RECFM_VBS),
    WORD("vs", RECFM_VBS),
    WORD("var", RECFM_VAR),
    WORD("vfc", RECFM_VFC),
    WORD("fix", RECFM_FIX),
    WORD("stm", RECFM_STM),
    WORD("stmcr", RECFM_STMCR),
    WORD("mf", RECFM_MF),
    {0},
};

const struct term vocabulary[SETTING_COUNT] = {
    [SETTING_FROM] = {"from", VALUE_WORD, FIELD(from),
                      WORDS(WORD("mainframe", FROM_MAINFRAME), WORD("vms", FROM_VMS))},
    [SETTING_BINARY] = {"binary", VALUE_FLAG, FIELD(binary), WORDS(WORD("binary", true))},
    [SETTING_DETECT] = {FLAG("detect", detect)},
    [SETTING_CONTAINERS] = {FLAG("containers", containers)},
    [SETTING_STORED] = {"stored", VALUE_CODESET, FIELD(codeset.stored), NULL},
    [SETTING_SHOWN] = {"shown", VALUE_CODESET, FIELD(codeset.shown), NULL},
    [SETTING_TABLE] = {"table", VALUE_PATH, FIELD(table.path), NULL},
    [SETTING_TABLE_ORDER] = {"table_order", VALUE_WORD, FIELD(table.order),
                             WORDS(WORD("auto", TABLE_ORDER_AUTO),
                                   WORD("write-first", TABLE_ORDER_WRITE_FIRST),
                                   WORD("read-first", TABLE_ORDER_READ_FIRST))},
    [SETTING_PROFILE] = {"profile", VALUE_PATH, FIELD(kanji.profile), NULL},
    [SETTING_WRITE_PROFILE] = {"write_profile", VALUE_PATH, FIELD(kanji.write_profile), NULL},
    [SETTING_NEWLINE] = {"newline", VALUE_WORD, FIELD(codeset.newline),
                         WORDS(WORD("any", NEWLINE_ANY), WORD("nl", NEWLINE_NL),
                               WORD("lf", NEWLINE_LF))},
    [SETTING_RECFM] = {"recfm", VALUE_WORD, FIELD(record.recfm), recfm_words},
    [SETTING_LRECL] = {"lrecl", VALUE_NUMBER, FIELD(record.lrecl), NULL},
    [SETTING_BLKSIZE] = {"blksize", VALUE_NUMBER, FIELD(record.blksize), NULL},
    [SETTING_RDW] = {"rdw", VALUE_WORD, FIELD(record.rdw),
                     WORDS(WORD("ibm", RDW_IBM), WORD("be-data", RDW_BE_DATA), WORD("le", RDW_LE),
                           WORD("le-data", RDW_LE_DATA), WORD("len4", RDW_LEN4),
                           WORD("ftp", RDW_FTP))},
    [SETTING_BDW] = {FLAG("bdw", record.bdw)},
    [SETTING_CC] = {"cc", VALUE_WORD, FIELD(record.cc),
                    WORDS(WORD("asa", CC_ASA), WORD("machine", CC_MACHINE), WORD("none", CC_NONE))},
    [SETTING_BLOCKPAD] = {FLAG("blockpad", record.blockpad)},
    [SETTING_OWNEOL] = {FLAG("owneol", record.owneol)},
    [SETTING_PRN] = {"prn", VALUE_FLAG, FIELD(record.noprn),
                     WORDS(WORD("prn", 0), WORD("noprn", 1))},
    [SETTING_COPYBOOK] = {"copybook", VALUE_PATH, FIELD(copybook.path), NULL},
    [SETTING_SELECT] = {"select", VALUE_PATH, FIELD(copybook.select), NULL},
    [SETTING_ODO] = {"odo", VALUE_WORD, FIELD(copybook.odo),
                     WORDS(WORD("slide", ODO_SLIDE), WORD("fixed", ODO_FIXED))},
    [SETTING_SIGN] = {"sign", VALUE_WORD, FIELD(copybook.sign),
                      WORDS(WORD("ibm", SIGN_IBM), WORD("microfocus", SIGN_MICROFOCUS),
                            WORD("fujitsu", SIGN_FUJITSU))},
    [SETTING_FLOAT] = {"float", VALUE_WORD, FIELD(copybook.floats),
                       WORDS(WORD("hex", FLOATS_HEX), WORD("ieee", FLOATS_IEEE))},
    [SETTING_AS] = {"as", VALUE_WORD, FIELD(copybook.as),
                    WORDS(WORD("csv", AS_CSV), WORD("tsv", AS_TSV), WORD("jsonl", AS_JSONL))},
    [SETTING_FORMULAS] = {"formulas", VALUE_WORD, FIELD(copybook.formulas),
                          WORDS(WORD("escape", FORMULAS_ESCAPE), WORD("raw", FORMULAS_RAW))},
    [SETTING_SEQ] = {"seq", VALUE_WORD, FIELD(record.seq),
                     WORDS(WORD("show", SEQ_SHOW), WORD("hide", SEQ_HIDE), WORD("auto", SEQ_AUTO),
                           WORD("ibmi", SEQ_IBMI))},
    [SETTING_TRIM] = {"trim", VALUE_SWITCH, FIELD(record.trim),
                      WORDS(WORD("trim", TRIM_YES), WORD("notrim", TRIM_NO))},
    [SETTING_EOL] = {"eol", VALUE_WORD, FIELD(record.eol),
                     WORDS(WORD("lf", EOL_LF), WORD("crlf", EOL_CRLF), WORD("cr", EOL_CR))},
    [SETTING_UNMAPPABLE] = {"unmappable", VALUE_WORD, FIELD(codeset.unmappable),
                            WORDS(WORD("error", UNMAPPABLE_ERROR),
                                  WORD("replace", UNMAPPABLE_REPLACE))},
    [SETTING_OVERFLOW] = {"overflow", VALUE_WORD, FIELD(record.overflow),
                          WORDS(WORD("error", OVERFLOW_ERROR), WORD("wrap", OVERFLOW_WRAP),
                                WORD("truncate", OVERFLOW_TRUNCATE))},
    [SETTING_SALVAGE] = {FLAG("salvage", record.salvage)},
};

const char *setting_text(const struct settings *settings, enum setting setting)
{
    return (const char *)settings + vocabulary[setting].offset;
}

size_t setting_number(const struct settings *settings, enum setting setting)
{
    const void *field = setting_text(settings, setting);
    switch (vocabulary[setting].kind) {
    case VALUE_FLAG:
        return *(const bool *)field;
    case VALUE_NUMBER:
        return *(const size_t *)field;
    default:
        return *(const unsigned *)field;
    }
}

void setting_put_text(struct settings *settings, enum setting setting, const char *text)
{
    memmove((char *)settings + vocabulary[setting].offset, text, strlen(text) + 1);
    settings->given |= BIT(setting);
}

void setting_put_number(struct settings *settings, enum setting setting, size_t number)
{
    void *field = (char *)settings + vocabulary[setting].offset;
    switch (vocabulary[setting].kind) {
    case VALUE_FLAG:
        *(bool *)field = number != 0;
        break;
    case VALUE_NUMBER:
        *(size_t *)field = number;
        break;
    default:
        *(unsigned *)field = (unsigned)number;
    }
    settings->given |= BIT(setting);
}

uint64_t settings_in_force(const struct settings *settings)
{
    uint64_t found = 0;
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (term_is_text(&vocabulary[each]) ? *setting_text(settings, each) != '\0'
                                            : setting_number(settings, each) != 0) {
            found |= BIT(each);
        }
    }
    return found;
}

uint64_t settings_given(const struct settings *settings)
{
    return settings->given | settings_in_force(settings);
}

void settings_copy(struct settings *to, const struct settings *from, uint64_t which)
{
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (which & BIT(each)) {
            memcpy((char *)to + vocabulary[each].offset, setting_text(from, each),
                   vocabulary[each].size);
        }
    }
    to->given = (to->given & ~which) | (from->given & which);
}

void settings_clear(struct settings *settings, uint64_t which)
{
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (which & BIT(each)) {
            memset((char *)settings + vocabulary[each].offset, 0, vocabulary[each].size);
        }
    }
    settings->given &= ~which;
}

static void print_text(const char *name, const char *text, char *out)
{
    /* Quotes keep what the parser would strip from the ends. */
    static const char stripped[] = SPACES "\"'";
    bool quoted = strchr(stripped, text[0]) || strchr(stripped, text[strlen(text) - 1]);
    out += sprintf(out, "%s=%s", name, quoted ? "\"" : "");
    for (; *text; text++) {
        if (*text == ',' || *text == '\\') {
            *out++ = '\\';
        }
        *out++ = *text;
    }
    stpcpy(out, quoted ? "\"" : "");
}

char *setting_print(const struct settings *settings, enum setting setting,
                    char out[SETTING_TEXT_SIZE])
{
    const struct term *term = &vocabulary[setting];
    out[0] = '\0';
    if (term_is_text(term)) {
        if (*setting_text(settings, setting)) {
            print_text(term->name, setting_text(settings, setting), out);
        }
        return out;
    }
    size_t number = setting_number(settings, setting);
    if (!term->words) {
        if (number) {
            snprintf(out, SETTING_TEXT_SIZE, "%s=%zu", term->name, number);
        }
        return out;
    }
    for (const struct word *word = term->words; word->spelling && !out[0]; word++) {
        if (word->value == number) {
            bool bare = term_is_bare(term);
            snprintf(out, SETTING_TEXT_SIZE, "%s%s%s", bare ? "" : term->name, bare ? "" : "=",
                     word->spelling);
        }
    }
    return out;
}

void settings_print(const struct settings *settings, char out[SETTINGS_TEXT_SIZE])
{
    uint64_t given = settings_given(settings);
    char *end = out;
    *end = '\0';
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        char item[SETTING_TEXT_SIZE];
        if ((given & BIT(each)) && *setting_print(settings, each, item)) {
            end = stpcpy(stpcpy(end, end == out ? "" : ","), item);
        }
    }
}
