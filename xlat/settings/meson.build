xlat_sources += files('check.c', 'parse.c', 'vocabulary.c')
