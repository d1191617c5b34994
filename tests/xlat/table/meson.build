unit_tests += [
  {'name': 'table_convxlat', 'sources': files('test_convxlat.c'), 'dependencies': [xlat]},
  {'name': 'table_formats', 'sources': files('test_formats.c'), 'dependencies': [xlat]},
  {'name': 'table_macro', 'sources': files('test_macro.c'), 'dependencies': [xlat]},
  {'name': 'table_pairs', 'sources': files('test_pairs.c'), 'dependencies': [xlat]},
]
