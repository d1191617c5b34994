xlat_sources += files('escape.c', 'io.c', 'problem.c', 'suggest.c', 'textfile.c')
