xlat_sources += files('chain.c', 'detect.c', 'listing.c', 'period.c', 'scripts.c', 'tally.c')
