unit_tests += [
  {'name': 'record_descriptor', 'sources': files('test_descriptor.c'), 'dependencies': [xlat]},
]
