xlat_sources += files('source.c')
