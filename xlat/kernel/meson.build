xlat_sources += files('kernel.c', 'prepare.c', 'scalar.c')
