unit_tests += {'name': 'source', 'sources': files('test_source.c'), 'dependencies': [xlat]}
