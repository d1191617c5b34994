unit_tests += [
  {'name': 'container', 'sources': files('test_container.c'), 'dependencies': [xlat]},
]
