xlat_sources += files('format.c')
