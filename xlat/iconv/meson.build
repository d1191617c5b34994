xlat_sources += files('chain.c', 'step.c')
