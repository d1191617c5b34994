xlat_sources += files('check.c', 'parse.c', 'tag.c', 'vocabulary.c')
