unit_tests += {'name': 'settings', 'sources': files('test_settings.c'), 'dependencies': [xlat]}
