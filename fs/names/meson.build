naming_sources = files()
