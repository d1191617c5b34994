xlat_sources += files('system.c')
