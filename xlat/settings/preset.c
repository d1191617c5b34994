#include "xlat/settings/preset.h"

#include "xlat/settings/vocabulary.h"

void preset_settings(enum from from, struct settings *settings)
{
    *settings = (struct settings){0};
    setting_put_number(settings, SETTING_DETECT, true);
    setting_put_number(settings, SETTING_CONTAINERS, true);
    if (from == FROM_MAINFRAME) {
        setting_put_number(settings, SETTING_SEQ, SEQ_AUTO);
    } else {
        setting_put_text(settings, SETTING_STORED, VMS_CODESET);
        setting_put_number(settings, SETTING_BLOCKPAD, true);
        setting_put_number(settings, SETTING_OWNEOL, true);
    }
}
