xlat_sources += files('check.c', 'codecs.c', 'parse.c', 'tag.c', 'vocabulary.c')
