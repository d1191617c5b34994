#include "xlat/policy/merge.h"

#include "xlat/base/cleanup.h"
#include "xlat/codeset/codeset.h"
#include "xlat/settings/preset.h"
#include "xlat/settings/tag.h"

#include <string.h>

#define SETTINGS_OF_CODESET (BIT(SETTING_STORED) | BIT(SETTING_TABLE) | BIT(SETTING_TABLE_ORDER))

static void take(struct settings *to, struct origin *origins, const struct settings *from,
                 uint64_t which, struct origin origin)
{
    settings_copy(to, from, which);
    to->given |= which;
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        origins[each] = which & BIT(each) ? origin : origins[each];
    }
}

static void drop(struct merged_settings *merged, uint64_t which)
{
    settings_clear(&merged->settings, which);
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        merged->origins[each] = which & BIT(each) ? (struct origin){0} : merged->origins[each];
    }
}

/* The settings of the layers below that `layer` puts an end to. */
static uint64_t ended_by(const struct settings *layer, enum from from, uint64_t given)
{
    uint64_t ended = 0;
    if (layer->binary) {
        return BIT(SETTING_DETECT);
    }
    if (layer->detect || layer->codeset.stored[0] || layer->table.path[0] ||
        (given & (BIT(SETTING_RECFM) | BIT(SETTING_COPYBOOK)))) {
        ended |= BIT(SETTING_BINARY);
    }
    if (layer->codeset.stored[0] || layer->table.path[0]) {
        ended |= SETTINGS_OF_CODESET;
    }
    if (layer->codeset.stored[0] && !detect_scripts_of(layer->codeset.stored)) {
        ended |= BIT(SETTING_NEWLINE) | (from == FROM_VMS ? 0 : BIT(SETTING_DETECT));
    }
    if (given & BIT(SETTING_COPYBOOK)) {
        ended |= BIT(SETTING_SELECT);
    }
    if (given & SETTINGS_PROFILES) {
        ended |= SETTINGS_PROFILES;
    }
    if (given & BIT(SETTING_RECFM)) {
        ended |= SETTINGS_DETAILS | BIT(SETTING_DETECT);
    }
    return ended;
}

static void take_spares(struct merged_settings *merged, enum recfm recfm)
{
    uint64_t which = merged->spare.given & recfm_details(recfm);
    if (!recfm_is_fixed(recfm)) {
        which &= ~BIT(SETTING_LRECL);
    }
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (which & BIT(each)) {
            take(&merged->settings, merged->origins, &merged->spare, BIT(each),
                 merged->spare_origins[each]);
        }
    }
}

static void lay(struct merged_settings *merged, const struct settings *layer, struct origin origin)
{
    uint64_t given = settings_given(layer);
    drop(merged, ended_by(layer, merged->settings.from, given));
    merged->ebcdic |= layer->detect;
    if (given & BIT(SETTING_RECFM)) {
        take_spares(merged, layer->record.recfm);
    } else if (!(merged->settings.given & BIT(SETTING_RECFM))) {
        take(&merged->spare, merged->spare_origins, layer, given & SETTINGS_DETAILS, origin);
    }
    take(&merged->settings, merged->origins, layer, given, origin);
    /* A rule's copybook knows the length of its records better than the mount does. */
    if ((given & BIT(SETTING_COPYBOOK)) && origin.kind == ORIGIN_RULE &&
        merged->origins[SETTING_LRECL].kind == ORIGIN_MOUNT) {
        drop(merged, BIT(SETTING_LRECL));
    }
}

static bool has_ascii_codeset(const struct settings *settings)
{
    return settings->codeset.stored[0] && !detect_scripts_of(settings->codeset.stored);
}

/* A preset takes the place of any earlier one, and lies just under the layer that names it. */
static void lay_preset(struct merged_settings *merged, const struct settings *layer,
                       struct origin origin)
{
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (merged->origins[each].preset) {
            drop(merged, BIT(each));
        }
    }
    if (has_ascii_codeset(&merged->settings)) {
        drop(merged, BIT(SETTING_STORED));
    }
    struct settings preset;
    preset_settings(layer->from, &preset);
    settings_clear(&preset, settings_given(layer));
    merged->settings.from = layer->from;
    origin.preset = true;
    lay(merged, &preset, origin);
    merged->ebcdic |= (settings_given(layer) & BIT(SETTING_RECFM)) != 0;
}

void merge_layer(struct merged_settings *merged, const struct settings *layer, struct origin origin)
{
    if (layer->from) {
        lay_preset(merged, layer, origin);
    }
    lay(merged, layer, origin);
}

bool merge_is_for_vms(const struct merged_settings *merged)
{
    const struct settings *settings = &merged->settings;
    return settings->table.path[0] ? settings->from == FROM_VMS : has_ascii_codeset(settings);
}

static bool is_from_rule(const struct merged_settings *merged, enum setting setting)
{
    return merged->origins[setting].kind == ORIGIN_RULE && !merged->origins[setting].preset;
}

void merge_member(struct merged_settings *merged, enum from from)
{
    if (merged->settings.binary) {
        return;
    }
    bool vms = from == FROM_VMS;
    struct settings implied = {0};
    if (vms && !(merged->settings.given & BIT(SETTING_OWNEOL))) {
        setting_put_number(&implied, SETTING_OWNEOL, true);
    }
    if (merge_is_for_vms(merged) != vms && !is_from_rule(merged, SETTING_STORED) &&
        !is_from_rule(merged, SETTING_TABLE)) {
        drop(merged, SETTINGS_OF_CODESET | BIT(SETTING_NEWLINE));
        setting_put_text(&implied, SETTING_STORED, vms ? VMS_CODESET : DETECT_CODESET);
    }
    merged->ebcdic = true;
    /* A container gives a member's true end. */
    drop(merged, BIT(SETTING_BLOCKPAD));
    size_t detect_line = merged->origins[SETTING_DETECT].line;
    if (!is_from_rule(merged, SETTING_RECFM) || merged->settings.detect) {
        drop(merged, BIT(SETTING_RECFM) | SETTINGS_DETAILS);
        if (merged->spare_origins[SETTING_CC].kind == ORIGIN_RULE) {
            take(&merged->settings, merged->origins, &merged->spare, BIT(SETTING_CC),
                 merged->spare_origins[SETTING_CC]);
        }
        setting_put_number(&implied, SETTING_DETECT, true);
    }
    take(&merged->settings, merged->origins, &implied, implied.given,
         (struct origin){ORIGIN_CONTAINER, detect_line, .preset = true});
}

int merge_tag(struct merged_settings *merged, const struct settings *tag, struct problem *problem)
{
    uint64_t inherited = 0;
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (!(SETTINGS_OF_FILES & BIT(each)) || strcmp(setting_text(tag, each), TAG_INHERIT) != 0) {
            continue;
        }
        if (!*setting_text(&merged->settings, each)) {
            return problem_set(problem, EINVAL, "neither the mount nor a rule gives it a %s=FILE",
                               vocabulary[each].name);
        }
        inherited |= BIT(each) | (each == SETTING_TABLE ? BIT(SETTING_TABLE_ORDER) : 0);
        if (each == SETTING_COPYBOOK) {
            inherited |= SETTINGS_OF_FIELDS & ~settings_given(tag);
        }
    }
    merged->ebcdic = false;
    drop(merged, SETTINGS_ALL & ~SETTINGS_OF_VIEW & ~inherited);
    struct origin origin = {.kind = ORIGIN_TAG};
    if (tag->from) {
        lay_preset(merged, tag, origin);
        merged->settings.detect = false;
    }
    take(&merged->settings, merged->origins, tag, settings_given(tag) & ~inherited, origin);
    return 0;
}

static void merge_layout(struct merged_settings *merged, const struct layout *layout,
                         enum origin_kind kind)
{
    struct settings found = {
        .given = BIT(SETTING_RECFM),
        .record.recfm = layout->recfm,
        .record.lrecl = layout->lrecl,
        .record.rdw = layout->rdw,
        .record.bdw = layout->bdw,
        .record.cc = layout->cc,
        .record.noprn = layout->noprn && !(merged->settings.given & BIT(SETTING_PRN)),
    };
    /* The mount's strict line end would show the other one's files as a single line. */
    if (merged->settings.codeset.newline && merged->origins[SETTING_NEWLINE].kind == ORIGIN_MOUNT &&
        merged->settings.codeset.newline != layout->newline) {
        found.codeset.newline = layout->newline;
    }
    uint64_t which = settings_given(&found);
    if (merged->origins[SETTING_CC].kind == ORIGIN_RULE) {
        which &= ~BIT(SETTING_CC);
        drop(merged, SETTINGS_DETAILS & ~BIT(SETTING_CC));
    } else {
        drop(merged, SETTINGS_DETAILS);
    }
    take(&merged->settings, merged->origins, &found, which, (struct origin){.kind = kind});
}

void merge_observation(struct merged_settings *merged, const struct observation *observation,
                       enum origin_kind kind)
{
    if (observation->has_layout) {
        merge_layout(merged, &observation->verdict.layout, kind);
    }
    if (observation->as_stored) {
        drop(merged, SETTINGS_OF_CODESET | BIT(SETTING_SHOWN));
        merged->ebcdic = false;
    }
    if (observation->numbered) {
        merged->settings.record.seq = SEQ_HIDE;
        merged->origins[SETTING_SEQ] = (struct origin){.kind = ORIGIN_DETECTION};
    }
}

void merge_binary(struct merged_settings *merged, enum origin_kind kind)
{
    merged->settings.detect = false;
    setting_put_number(&merged->settings, SETTING_BINARY, true);
    merged->origins[SETTING_BINARY] = (struct origin){.kind = kind};
}

static uint64_t meaningless(const struct settings *settings)
{
    bool has_fields = settings->copybook.path[0];
    bool converts = settings->codeset.stored[0] || settings->table.path[0] || has_fields;
    if (settings->binary || (!converts && settings->record.recfm == RECFM_STREAM)) {
        return SETTINGS_ALL;
    }
    uint64_t which = BIT(SETTING_FROM) | BIT(SETTING_DETECT) | BIT(SETTING_CONTAINERS) |
                     record_settings_unused(&settings->record);
    bool cards = settings->record.recfm == RECFM_F && settings->record.lrecl == CARD_LRECL;
    if (settings->record.seq == SEQ_AUTO && !cards) {
        which |= BIT(SETTING_SEQ);
    }
    if (!settings->codeset.stored[0]) {
        which |= BIT(SETTING_NEWLINE);
    }
    if (!settings->codeset.stored[0] || !codeset_kanji_system(settings->codeset.stored)) {
        which |= SETTINGS_PROFILES;
    }
    if (settings->table.path[0] || !strcmp(settings->codeset.shown, "UTF-8")) {
        which |= BIT(SETTING_SHOWN);
    }
    which |= has_fields ? BIT(SETTING_SEQ) | BIT(SETTING_TRIM) | BIT(SETTING_OVERFLOW)
                        : SETTINGS_OF_FIELDS;
    if (settings->record.recfm == RECFM_STREAM && !has_fields) {
        which |=
            BIT(SETTING_TRIM) | BIT(SETTING_EOL) | BIT(SETTING_OVERFLOW) | BIT(SETTING_SALVAGE);
    }
    if (settings->record.trim == (recfm_is_fixed(settings->record.recfm) ? TRIM_YES : TRIM_NO)) {
        which |= BIT(SETTING_TRIM);
    }
    return which;
}

void merge_result(const struct merged_settings *merged, struct settings *settings)
{
    *settings = merged->settings;
    if (merged->ebcdic && !settings->codeset.stored[0] && !settings->table.path[0]) {
        setting_put_text(settings, SETTING_STORED, DETECT_CODESET);
    }
    /* Until detection has found otherwise, as for a new file, a copybook's records are fixed. */
    if (settings->copybook.path[0] && settings->detect && !(settings->given & BIT(SETTING_RECFM))) {
        settings->record.recfm = RECFM_F;
    }
    settings_clear(settings, meaningless(settings));
    settings->given = 0;
}
