xlat_sources += files('source.c', 'window.c')
