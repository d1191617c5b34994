/* What `from=` stands for among the settings. The mount adds its own options for names. */
#pragma once

#include "xlat/settings/settings.h"

/* What text from VMS is converted with, unless `stored` says otherwise. */
#define VMS_CODESET "DEC-MCS"

void preset_settings(enum from from, struct settings *settings);
