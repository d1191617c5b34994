unit_tests += [
  {'name': 'kanji_codec', 'sources': files('test_codec.c'), 'dependencies': [xlat]},
  {'name': 'kanji_splits', 'sources': files('test_splits.c'), 'dependencies': [xlat]},
]
