xlat_sources += files('catalog.c', 'compose.c', 'lookup.c', 'source.c', 'unicode.c')
