foreach name : ['names', 'examples', 'against_icu', 'properties']
  unit_tests += {
    'name': 'codeset_' + name,
    'sources': files('support.c', 'test_' + name + '.c'),
    'dependencies': [xlat],
  }
endforeach
