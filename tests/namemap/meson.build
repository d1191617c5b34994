unit_tests += [
  {'name': 'name', 'sources': files('test_name.c'), 'dependencies': [namemap]},
  {'name': 'spec', 'sources': files('test_spec.c'), 'dependencies': [namemap]},
]
