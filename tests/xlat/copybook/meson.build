unit_tests += [
  {'name': 'copybook_numbers', 'sources': files('test_numbers.c'), 'dependencies': [xlat]},
  {'name': 'copybook_round_trip', 'sources': files('test_round_trip.c'), 'dependencies': [xlat]},
]
