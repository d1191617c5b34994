xlat_sources += files('kernel.c', 'scalar.c', 'widening.c')
