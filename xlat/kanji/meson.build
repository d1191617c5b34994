xlat_sources += files()
