#include "xlat/policy/merge.h"

#include "xlat/base/cleanup.h"
#include "xlat/kanji/kanji_codec.h"
#include "xlat/settings/tag.h"

#include <string.h>

static void take(struct settings *to, struct origin *origins, const struct settings *from,
                 uint32_t which, struct origin origin)
{
    settings_copy(to, from, which);
    to->given |= which;
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        origins[each] = which & BIT(each) ? origin : origins[each];
    }
}

static void drop(struct blend *blend, uint32_t which)
{
    settings_clear(&blend->settings, which);
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        blend->origins[each] = which & BIT(each) ? (struct origin){0} : blend->origins[each];
    }
}

/* The settings of the layers below that `layer` puts an end to. */
static uint32_t ended_by(const struct settings *layer, uint32_t given)
{
    uint32_t ended = 0;
    if (layer->binary) {
        return BIT(SETTING_DETECT);
    }
    if (layer->detect || layer->stored[0] || layer->table[0] || (given & BIT(SETTING_RECFM))) {
        ended |= BIT(SETTING_BINARY);
    }
    if (layer->stored[0] || layer->table[0]) {
        ended |= BIT(SETTING_STORED) | BIT(SETTING_TABLE) | BIT(SETTING_TABLE_ORDER);
    }
    if (layer->stored[0] && !detect_scripts_of(layer->stored)) {
        ended |= BIT(SETTING_NEWLINE) | BIT(SETTING_DETECT);
    }
    if (given & SETTINGS_PROFILES) {
        ended |= SETTINGS_PROFILES;
    }
    if (given & BIT(SETTING_RECFM)) {
        ended |= SETTINGS_DETAILS | BIT(SETTING_DETECT);
    }
    return ended;
}

static void take_spares(struct blend *blend, enum recfm recfm)
{
    uint32_t which = blend->spare.given & recfm_details(recfm);
    if (!recfm_is_fixed(recfm)) {
        which &= ~BIT(SETTING_LRECL);
    }
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (which & BIT(each)) {
            take(&blend->settings, blend->origins, &blend->spare, BIT(each),
                 blend->spare_origins[each]);
        }
    }
}

void blend_add(struct blend *blend, const struct settings *layer, struct origin origin)
{
    uint32_t given = settings_given(layer);
    drop(blend, ended_by(layer, given));
    blend->ebcdic |= layer->detect;
    if (given & BIT(SETTING_RECFM)) {
        take_spares(blend, layer->recfm);
    } else if (!(blend->settings.given & BIT(SETTING_RECFM))) {
        take(&blend->spare, blend->spare_origins, layer, given & SETTINGS_DETAILS, origin);
    }
    take(&blend->settings, blend->origins, layer, given, origin);
}

int blend_add_tag(struct blend *blend, const struct settings *tag, struct problem *problem)
{
    uint32_t inherited = 0;
    for (enum setting each = 0; each < SETTING_COUNT; each++) {
        if (!(SETTINGS_OF_FILES & BIT(each)) || strcmp(setting_text(tag, each), TAG_INHERIT) != 0) {
            continue;
        }
        if (!*setting_text(&blend->settings, each)) {
            return problem_set(problem, EINVAL, "neither the mount nor a rule gives it a %s=FILE",
                               vocabulary[each].name);
        }
        inherited |= BIT(each) | (each == SETTING_TABLE ? BIT(SETTING_TABLE_ORDER) : 0);
    }
    blend->ebcdic = false;
    drop(blend, SETTINGS_ALL & ~(uint32_t)SETTINGS_OF_VIEW & ~inherited);
    take(&blend->settings, blend->origins, tag, settings_given(tag) & ~inherited,
         (struct origin){.source = SOURCE_TAG});
    return 0;
}

void blend_add_layout(struct blend *blend, const struct layout *layout)
{
    struct settings found = {
        .given = BIT(SETTING_RECFM),
        .recfm = layout->recfm,
        .lrecl = layout->lrecl,
        .rdw = layout->rdw,
        .bdw = layout->bdw,
        .asa = layout->asa,
    };
    /* The mount's strict line end would show the other one's files as a single line. */
    if (blend->settings.newline && blend->origins[SETTING_NEWLINE].source == SOURCE_MOUNT &&
        blend->settings.newline != layout->newline) {
        found.newline = layout->newline;
    }
    uint32_t which = settings_given(&found);
    if (blend->origins[SETTING_CC].source == SOURCE_RULE) {
        which &= ~BIT(SETTING_CC);
        drop(blend, SETTINGS_DETAILS & ~BIT(SETTING_CC));
    } else {
        drop(blend, SETTINGS_DETAILS);
    }
    take(&blend->settings, blend->origins, &found, which,
         (struct origin){.source = SOURCE_DETECTION});
}

void blend_add_binary(struct blend *blend, enum source source)
{
    blend->settings.detect = false;
    setting_put_number(&blend->settings, SETTING_BINARY, true);
    blend->origins[SETTING_BINARY] = (struct origin){.source = source};
}

static uint32_t meaningless(const struct settings *settings)
{
    bool converts = settings->stored[0] || settings->table[0];
    if (settings->binary || (!converts && settings->recfm == RECFM_STREAM)) {
        return SETTINGS_ALL;
    }
    uint32_t which = BIT(SETTING_DETECT) | (SETTINGS_DETAILS & ~recfm_details(settings->recfm));
    if (!settings->stored[0]) {
        which |= BIT(SETTING_NEWLINE);
    }
    if (!settings->stored[0] || !kanji_system_name(settings->stored)) {
        which |= SETTINGS_PROFILES;
    }
    if (settings->table[0] || !strcmp(settings->shown, "UTF-8")) {
        which |= BIT(SETTING_SHOWN);
    }
    if (settings->recfm == RECFM_STREAM) {
        which |=
            BIT(SETTING_TRIM) | BIT(SETTING_EOL) | BIT(SETTING_OVERFLOW) | BIT(SETTING_SALVAGE);
    }
    if (settings->trim == (recfm_is_fixed(settings->recfm) ? TRIM_YES : TRIM_NO)) {
        which |= BIT(SETTING_TRIM);
    }
    return which;
}

void blend_resolve(const struct blend *blend, struct settings *settings)
{
    *settings = blend->settings;
    if (blend->ebcdic && !settings->stored[0] && !settings->table[0]) {
        setting_put_text(settings, SETTING_STORED, DETECT_CODESET);
    }
    settings_clear(settings, meaningless(settings));
    settings->given = 0;
}
